"""`simcover.Paper`: a benchmark with published values beside it."""
