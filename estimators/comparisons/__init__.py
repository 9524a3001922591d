"""Comparing several systems."""
