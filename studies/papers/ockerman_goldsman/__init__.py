"""Ockerman and Goldsman's paper: its study, published numbers and figures."""
