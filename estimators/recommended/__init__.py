"""simcover's own intervals for one correlated run."""
