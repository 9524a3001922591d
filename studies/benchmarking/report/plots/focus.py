"""Plots of the suite's focus scenario."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from ....._runtime.checks import InputError
from .....presentation.plots import NARROW_SPREAD, plot_coverage, spread_error_bars
from .....presentation.style import GREY, given_or_new, reference_line
from ...scoring.intervals import covers
from ...scoring.result_tables import ResultTables
from ...scoring.scorer import ZIP_REPLICATIONS
from .methods import plotted_methods, require_intervals, require_stored, wrapped

_COLOURS = {"covers": "#9ECAE9", "misses": "#A63A00"}


def plot_coverage_function(
    result: ResultTables, *, estimators: Sequence[str] | None = None, ax: Axes | None = None
) -> Axes:
    """Draw Schruben's plot of true against nominal coverage, in the focus scenario.

    Parameters
    ----------
    result : BenchmarkResult
        From `simcover.benchmark` or `simcover.load`.
    estimators : sequence of str, optional
        By default yours and the featured baselines.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default, in a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Examples
    --------
    >>> import simcover
    >>> from matplotlib.figure import Figure
    >>> from simcover.processes import Normal
    >>> from simcover.studies.benchmarking import Scenario
    >>> from simcover.studies.figures import plot_coverage_function
    >>> suite = [Scenario(Normal(), n, label="normal") for n in (10, 40)]
    >>> result = simcover.benchmark(suite=suite, baselines=["t"], replications=50, cores=1)
    >>> plot_coverage_function(result, ax=Figure().subplots()).get_xlabel()
    'nominal level'
    """
    require_stored(result, "coverage_function")
    points = result.coverage_function
    if points.empty:
        raise InputError("only intervals on a sample of fixed size have a coverage function")
    ax = given_or_new(ax)
    for one in plotted_methods(result, estimators):
        found = points.loc[points["estimator"] == one.name]
        line = found["level"], found["coverage"], found["se"]
        plot_coverage(*line, label=one.display_name, style=one.look, ax=ax)
    spread_error_bars(ax, within=NARROW_SPREAD)
    ax.plot([0.5, 1], [0.5, 1], color=GREY, linewidth=0.7, linestyle=(0, (4, 2)), zorder=0)
    ax.set(title=wrapped(focus_of(result)["display_name"], 48), xlabel="nominal level")
    ax.legend()
    return ax


def plot_zip(result: ResultTables, estimator: str, *, ax: Axes | None = None) -> Axes:
    """Draw the focus scenario's first intervals, ranked by how near each came to missing.

    Misses are dark, and should begin at the dashed line. Failures are a hatched band on top.

    Parameters
    ----------
    result : BenchmarkResult
        From `simcover.benchmark` or `simcover.load`.
    estimator : str
        Its name in the scores.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default, in a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Examples
    --------
    >>> import simcover
    >>> from matplotlib.figure import Figure
    >>> from simcover.processes import Normal
    >>> from simcover.studies.benchmarking import Scenario
    >>> from simcover.studies.figures import plot_zip
    >>> suite = [Scenario(Normal(), n, label="normal") for n in (10, 40)]
    >>> result = simcover.benchmark(suite=suite, baselines=["t"], replications=50, cores=1)
    >>> plot_zip(result, "t", ax=Figure().subplots()).get_title()
    "Student's t"
    """
    require_intervals(result)
    require_stored(result, "intervals")
    [method] = plotted_methods(result, [estimator])
    rows = zip_rows(result, estimator)
    truth = focus_of(result)["truth"]
    ax = given_or_new(ax)
    answered = rows.loc[rows["outcome"] != "failed"]
    _draw_intervals(ax, answered, truth)
    if len(answered) < len(rows):
        start = len(answered) / len(rows)
        ax.axhspan(start, 1, facecolor="none", edgecolor=GREY, hatch="////", linewidth=0.4)
        _name_band(ax, start)
    ax.axvline(truth, color="black", linewidth=0.6)
    reference_line(ax, result.settings["level"])
    title = wrapped(method.display_name, 24)
    ax.set(title=title, xlabel="interval", ylabel="proportion of replications", ylim=(0, 1.01))
    if estimator in result.settings["estimators"]:
        ax.title.set_fontweight("bold")
    return ax


def _draw_intervals(ax: Axes, answered: pd.DataFrame, truth: float) -> None:
    """An infinite end runs off the plot, whose limits the finite ones set."""
    ends = answered[["low", "high"]].to_numpy(float)
    finite = np.append(ends[np.isfinite(ends)], truth)
    far = 100 * (np.ptp(finite) or 1)
    x = ends.clip(truth - far, truth + far)
    y = answered[["share", "share"]].to_numpy(float)
    colours = answered["outcome"].map(_COLOURS).tolist()
    lines = LineCollection(list(np.stack([x, y], axis=-1)), colors=colours, linewidth=0.6)
    ax.add_collection(lines, autolim=False)
    ax.update_datalim([(finite.min(), 0), (finite.max(), 1)])
    ax.autoscale(axis="x")


def _name_band(ax: Axes, start: float) -> None:
    box = {"facecolor": "white", "edgecolor": "none", "pad": 1}
    words = f"{1 - start:.1%} failed"
    ax.text(0.97, 0.99, words, transform=ax.transAxes, ha="right", va="top", bbox=box)


def zip_rows(result: ResultTables, estimator: str) -> pd.DataFrame:
    """A row for every replication of the zip plot, in its order, with the failures last."""
    truth = focus_of(result)["truth"]
    numbers = pd.RangeIndex(min(ZIP_REPLICATIONS, result.settings["replications"]))
    own = result.intervals.loc[result.intervals["estimator"] == estimator].set_index("replication")
    rows = own.reindex(numbers.rename("replication")).assign(estimator=estimator).reset_index()
    estimate, low, high = rows[["estimate", "low", "high"]].to_numpy(float).T
    covered = covers(low, high, truth)
    rows["outcome"] = np.select([np.isnan(low), covered], ["failed", "covers"], "misses")
    centre = estimate.clip(low, high)
    half_width = np.abs(np.where(truth > centre, high, low) - centre)
    order = np.argsort(np.abs(truth - centre) / np.maximum(half_width, 1e-200), kind="stable")
    return rows.iloc[order].assign(share=(numbers + 1) / len(numbers))


def focus_of(result: ResultTables) -> dict[Any, Any]:
    return result.scenarios.loc[result.scenarios["focus"]].to_dict("records")[0]
