"""Intervals for a quantile of one correlated run."""
