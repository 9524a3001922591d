"""Plots of a benchmark. `estimators` defaults to yours and the leading baselines."""

from .by_scenario import plot_coverage_against_length, plot_nested_loop
from .focus import plot_coverage_function, plot_zip
from .summaries import plot_coverage_against_width, plot_sweep

__all__ = [
    "plot_coverage_against_length",
    "plot_coverage_against_width",
    "plot_coverage_function",
    "plot_nested_loop",
    "plot_sweep",
    "plot_zip",
]
