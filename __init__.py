"""Measure how often confidence intervals from simulation output cover the truth."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ._runtime.checks import InputError
from ._runtime.version import __version__ as __version__

if TYPE_CHECKING:
    from .analysis import analyze, compare
    from .analysis.reading import read
    from .estimators.auto.arrays import confidence_interval
    from .studies.any_paper.paper import Paper
    from .studies.benchmarking import benchmark, load
    from .studies.reproduction.reproduce import reproduce

__all__ = [
    "InputError",
    "Paper",
    "analyze",
    "benchmark",
    "compare",
    "confidence_interval",
    "load",
    "read",
    "reproduce",
]

# Loaded on first use, so that `simcover --help` does not wait for numba and pandas.
_HOMES = {
    "analyze": ".analysis",
    "compare": ".analysis",
    "confidence_interval": ".estimators.auto.arrays",
    "benchmark": ".studies.benchmarking",
    "load": ".studies.benchmarking",
    "read": ".analysis.reading",
    "Paper": ".studies.any_paper.paper",
    "reproduce": ".studies.reproduction.reproduce",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOMES[name], __name__), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *_HOMES})
