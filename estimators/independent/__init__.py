"""Intervals for independent replications."""
