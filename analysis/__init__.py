"""Intervals for your own simulation output, and which of several systems is best."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .intervals import analyze
    from .results import Analysis, Ranking
    from .systems import compare

__all__ = ["Analysis", "Ranking", "analyze", "compare"]

# Loaded on first use, so that reading a file does not wait for numba.
_HOMES = {"Analysis": "results", "Ranking": "results", "analyze": "intervals", "compare": "systems"}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_HOMES[name]}", __name__), name)
