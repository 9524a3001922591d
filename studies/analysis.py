"""The released import path of `simcover.analysis`."""

from ..analysis import Analysis, Ranking, analyze, compare

__all__ = ["Analysis", "Ranking", "analyze", "compare"]
