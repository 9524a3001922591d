"""Rank estimators against the baselines, on processes whose truth is known."""

from .benchmark import benchmark
from .exporting import export_paths
from .methods import Method, sweep, vectorised
from .result import BenchmarkResult, load
from .running.precomputed import from_table
from .scenario import Scenario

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
