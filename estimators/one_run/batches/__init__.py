"""Batch means, and methods that overlap or correct them."""
