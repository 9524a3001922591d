"""Plotting functions. Each draws on the Axes given as `ax`, and changes no matplotlib setting."""

from ..exploration.plots import plot_snapshot
from ..presentation.options import FigureStyle
from ..presentation.plots import plot_agreement, plot_coverage, plot_intervals
from .benchmarking.report.plots.by_scenario import plot_coverage_against_length, plot_nested_loop
from .benchmarking.report.plots.focus import plot_coverage_function, plot_zip
from .benchmarking.report.plots.summaries import plot_coverage_against_width, plot_sweep

__all__ = [
    "FigureStyle",
    "plot_agreement",
    "plot_coverage",
    "plot_coverage_against_length",
    "plot_coverage_against_width",
    "plot_coverage_function",
    "plot_intervals",
    "plot_nested_loop",
    "plot_snapshot",
    "plot_sweep",
    "plot_zip",
]
