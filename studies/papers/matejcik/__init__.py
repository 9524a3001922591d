"""Matejcik's paper: its study, published numbers and figures."""
