"""Rank estimators against the baselines, on processes whose truth is known."""

from .methods import Method, vectorised
from .result import BenchmarkResult
from .study import benchmark
from .suites import Scenario

__all__ = ["BenchmarkResult", "Method", "Scenario", "benchmark", "vectorised"]
