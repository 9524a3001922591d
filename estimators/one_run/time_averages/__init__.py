"""Intervals for the time average of a step function."""
