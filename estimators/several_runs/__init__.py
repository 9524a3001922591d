"""Intervals from several independent runs."""
