"""Intervals for your own simulation output, and which of several systems is best."""

from .intervals import Analysis, analyze
from .systems import Ranking, compare

__all__ = ["Analysis", "Ranking", "analyze", "compare"]
