"""Intervals for your own simulation output, and which of several systems is best."""

import sys
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .analyze import analyze
    from .compare import compare
    from .results import Analysis, Ranking

__all__ = ["Analysis", "Ranking", "analyze", "compare"]

# Loaded on first use, so that reading a file does not wait for numba.
_HOMES = {"Analysis": "results", "Ranking": "results", "analyze": "analyze", "compare": "compare"}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_HOMES[name]}", __name__), name)


class _Package(ModuleType):
    """Importing the module `analyze` would otherwise hide the function of that name."""

    def __setattr__(self, name: str, value: Any) -> None:
        if name not in _HOMES or not isinstance(value, ModuleType):
            super().__setattr__(name, value)


sys.modules[__name__].__class__ = _Package
