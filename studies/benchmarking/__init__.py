"""Rank estimators against the baselines, on processes whose truth is known."""

from .exporting import export_paths
from .loading import load
from .methods import Method, sweep, vectorised
from .result import BenchmarkResult
from .scenario import Scenario
from .study import benchmark
from .tabled import from_table

__all__ = [
    "BenchmarkResult",
    "Method",
    "Scenario",
    "benchmark",
    "export_paths",
    "from_table",
    "load",
    "sweep",
    "vectorised",
]
