"""Plotting functions. Each draws on the Axes given as `ax`, and changes no matplotlib setting."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .basic import plot_agreement, plot_coverage, plot_intervals

if TYPE_CHECKING:
    from .benchmark_plots import (
        plot_coverage_against_length,
        plot_coverage_against_width,
        plot_coverage_function,
        plot_nested_loop,
        plot_zip,
    )
    from .snapshots import plot_snapshot

__all__ = [
    "plot_agreement",
    "plot_coverage",
    "plot_coverage_against_length",
    "plot_coverage_against_width",
    "plot_coverage_function",
    "plot_intervals",
    "plot_nested_loop",
    "plot_snapshot",
    "plot_zip",
]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that drawing a paper's figures does not wait for pandas and joblib.
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(
        import_module(".snapshots" if name == "plot_snapshot" else ".benchmark_plots", __name__),
        name,
    )
