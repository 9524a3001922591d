"""The diagnostic figure of `simcover analyze`."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np
from matplotlib.axes import Axes

from ..._runtime.checks import InputError
from ...estimators.core.interval import quietly
from ...estimators.core.series import Series
from ...estimators.one_run.spectrum.spectral import autocovariances
from ...estimators.registry import METHODS
from ...presentation.plots import plot_intervals
from ...presentation.style import (
    GREY,
    TWO_COLUMNS,
    journal_figure,
    reference_line,
    render,
    series_style,
)
from ...presentation.text import plot_label
from ..results import Analysis

MAX_ROWS = 30
_POINTS = 2000
_FOR_A_RUN = "mean_interval", "batch_means_5", "batch_means_20", "geyer", "heidelberger_welch", "t"


def diagnostics(analyses: Sequence[Analysis]) -> dict[str, bytes]:
    """A row for each series: its trace with the cut, its autocorrelation, and several intervals."""
    with journal_figure(TWO_COLUMNS, 0.2 + 1.7 * len(analyses)) as figure:
        grid = figure.subplots(len(analyses), 3, squeeze=False, width_ratios=[1.6, 1, 1])
        for analysis, (trace, correlation, intervals) in zip(analyses, grid, strict=True):
            cut = 0 if analysis.assumed == "runs" else analysis.removed
            x = _plotted_values(analysis)
            _trace(trace, analysis, x, cut)
            _autocorrelation(correlation, x[cut:])
            _intervals(intervals, analysis, x[cut:])
        return render(figure)


def _plotted_values(analysis: Analysis) -> np.ndarray:
    """A ratio's numerators alone would hide its denominators, so it is shown linearised."""
    if analysis.runs is None or analysis.runs.denominators is None:
        return analysis.values
    linearised = analysis._subject.estimand.linearised(analysis.runs)
    return linearised.means() if analysis.assumed == "runs" else linearised.values


def _trace(ax: Axes, analysis: Analysis, x: np.ndarray, cut: int) -> None:
    colour = series_style(0)["color"]
    if len(x) <= _POINTS:
        ax.plot(
            np.arange(1, len(x) + 1),
            x,
            "-" if analysis.assumed == "long-run" else ".",
            color=colour,
            lw=0.5,
        )
    else:  # the envelope looks the same as millions of segments would
        starts = np.linspace(0, len(x), _POINTS, endpoint=False).astype(int)
        ax.fill_between(
            starts + 1,
            np.minimum.reduceat(x, starts),
            np.maximum.reduceat(x, starts),
            color=colour,
            lw=0.3,
        )
    if cut:
        ax.axvline(cut + 0.5, color=series_style(1)["color"], label=f"first {cut:,} removed")
        ax.legend(frameon=True, edgecolor="none", loc="lower right")
    estimand = analysis._subject.estimand
    if estimand.is_mean and not estimand.is_proportion:
        ax.axhline(analysis.estimate, color="black", linewidth=0.6)
    if estimand.needs_denominators:
        ax.set_ylabel("linearised ratio")
    ax.set_title(plot_label(analysis.column), loc="left")
    ax.set_xlabel("run" if analysis.assumed == "runs" else "observation")


def _autocorrelation(ax: Axes, x: np.ndarray) -> None:
    covariances = autocovariances(Series.of(x, minimum=2, method="a plot").standardised())[0]
    correlations = covariances / (covariances[0] or 1)
    last = min(len(x) // 2, max(20, 2 * int(np.argmax(correlations < 0.05))))
    lags = np.unique(np.linspace(0, last, _POINTS).astype(int))
    ax.plot(lags, correlations[lags], color=series_style(0)["color"])
    ax.axhspan(-2 / np.sqrt(len(x)), 2 / np.sqrt(len(x)), color=GREY, alpha=0.2, linewidth=0)
    reference_line(ax, 0)
    ax.set(xlabel="lag", ylabel="autocorrelation")


def _other_methods(analysis: Analysis) -> tuple[str, ...]:
    """The methods to show beside the answer. They all estimate a plain mean."""
    if not analysis._subject.estimand.is_plain_mean:
        return ()
    return _FOR_A_RUN if analysis.assumed == "long-run" else ("t", "willink")


def _intervals(ax: Axes, analysis: Analysis, x: np.ndarray) -> None:
    rows = {analysis.method: (analysis.estimate, analysis.low, analysis.high)}
    for name in _other_methods(analysis):
        with suppress(InputError), quietly():  # the run may be too short for it
            found = METHODS[name].function(x, level=analysis.level)
            rows.setdefault(name, (found.estimate, found.low, found.high))
    ends = np.array(list(rows.values()))
    ends = np.nan_to_num(ends, neginf=x.min(), posinf=x.max())
    plot_intervals(list(rows), *ends.T, highlight=np.arange(len(rows)) == 0, ax=ax)
    ax.locator_params(axis="x", nbins=2)
    ax.set_xlabel(f"{100 * analysis.level:g}% interval")
