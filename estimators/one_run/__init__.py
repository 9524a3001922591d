"""Intervals for the mean of one correlated run, from the literature."""
