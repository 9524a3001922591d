"""Intervals for a ratio of totals."""
