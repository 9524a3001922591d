"""Intervals for a ratio of totals over independent pairs."""
