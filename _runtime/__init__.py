"""Storage, workers, fingerprints, compilation and interruptions. Nothing here is public."""
