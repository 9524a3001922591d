"""Flegal and Jones's paper, written with the public interface alone."""
