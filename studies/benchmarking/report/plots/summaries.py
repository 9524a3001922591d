"""Plots with a point for each method: coverage against its cost, and parameter sweeps."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import ConnectionPatch
from matplotlib.transforms import offset_copy

from ....._runtime.checks import InputError, check_choice
from .....presentation.plots import log_ticks, plain_log_labels
from .....presentation.style import GREY, given_or_new, reference_line
from .....presentation.text import plot_label
from ...scoring.result_tables import ResultTables
from ..wording import featured
from .methods import PlottedMethod, plotted_methods, require_intervals, wrapped

AXIS_LABELS = {
    "calibrated_width": "calibrated width",
    "stretch": "inflation factor",
    "score": "score",
    "coverage": "mean coverage",
    "lowest_coverage": "lowest coverage",
    "width": "mean half-width / ideal",
    "relative_size": "sample size / needed",
    "sample_size": "mean sample size",
}
_LIGHT_GREY = "#BBBBBB"
_NARROW_INCHES = 4.5


def plot_coverage_against_width(
    result: ResultTables,
    *,
    estimators: Sequence[str] | None = None,
    ax: Axes | None = None,
    worst: bool = False,
) -> Axes:
    """Draw each method's coverage against its cost, with its name and the frontier.

    The cost is the mean relative width; for a sequential procedure, the sample size. No ranked
    method is both cheaper and better covering than one on the frontier.

    Parameters
    ----------
    result : BenchmarkResult
        From `simcover.benchmark` or `simcover.load`.
    estimators : sequence of str, optional
        Those in colour; by default yours and the leading baselines.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default, in a new figure.
    worst : bool, optional
        Show the lowest coverage over the scenarios, in place of the mean.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on. The names stand to their right, so use a constrained layout.

    Examples
    --------
    >>> import simcover
    >>> from matplotlib.figure import Figure
    >>> from simcover.processes import Normal
    >>> from simcover.studies.benchmarking import Scenario
    >>> from simcover.studies.figures import plot_coverage_against_width
    >>> suite = [Scenario(Normal(), n, label="normal") for n in (10, 40)]
    >>> result = simcover.benchmark(suite=suite, baselines=["t"], replications=50, cores=1)
    >>> plot_coverage_against_width(result, worst=True, ax=Figure().subplots()).get_ylabel()
    'lowest coverage'
    """
    require_intervals(result)
    ax = given_or_new(ax)
    cost = cost_of(result)
    coverage = "lowest_coverage" if worst else "coverage"
    board = with_lowest_error(result).dropna(subset=[cost]).sort_values(coverage, kind="stable")
    points = _points(result, board, estimators)
    places = board[[cost, coverage]].to_numpy(float)
    errors = 2 * board[[f"{coverage}_se", f"{cost}_se"]].to_numpy(float)
    ax.errorbar(*places.T, *errors.T, fmt="none", ecolor=GREY, elinewidth=0.5)
    for point, place in zip(points, places, strict=True):
        ax.plot(*place, **point.look)
    _name_points(ax, points, places)
    edge = frontier(board, cost, coverage)
    ax.step(edge[cost], edge[coverage], where="post", color="black", linewidth=0.7, zorder=1)
    reference_line(ax, result.settings["level"])
    if 0 < 20 * board[cost].min() < board[cost].max():
        ax.set_xscale("log")
        plain_log_labels(ax.xaxis)
    ax.set(xlabel=AXIS_LABELS[cost], ylabel=AXIS_LABELS[coverage])
    return ax


def cost_of(result: ResultTables) -> str:
    return next(
        one for one in ("width", "relative_size", "sample_size") if one in result.leaderboard
    )


def with_lowest_error(result: ResultTables) -> pd.DataFrame:
    """The leaderboard, with the standard error of coverage in each method's worst scenario."""
    board = result.leaderboard
    if "lowest_coverage" not in board:
        return board
    lowest = board["lowest_coverage"]
    variance = lowest * (1 - lowest) / (result.settings["replications"] - 1)
    return board.assign(lowest_coverage_se=np.sqrt(variance))


def frontier(board: pd.DataFrame, cost: str, coverage: str) -> pd.DataFrame:
    ranked = board.dropna(subset=["rank"]).sort_values([cost, coverage], ascending=[True, False])
    return ranked.loc[ranked[coverage] > ranked[coverage].cummax().shift(fill_value=-1)]


def name_width(inches: float) -> int:
    """Return the number of characters in a line of a method's name."""
    return 20 if inches < _NARROW_INCHES else 40


def _points(
    result: ResultTables, board: pd.DataFrame, asked: Sequence[str] | None
) -> list[PlottedMethod]:
    """Style the points: small and grey unless asked for, and in brackets if unranked."""
    coloured = {one.name for one in plotted_methods(result, asked)}
    unranked = set(board.loc[board["rank"].isna(), "estimator"])
    points = []
    for one in plotted_methods(result, board["estimator"].tolist()) if len(board) else []:
        look = one.look | {"linestyle": "none", "markersize": 5, "zorder": 4}
        if one.name not in coloured:
            look |= {"color": GREY, "markersize": 3, "zorder": 3}
        name = f"({one.display_name})" if one.name in unranked else one.display_name
        points.append(PlottedMethod(one.name, name, look))
    return points


def _name_points(ax: Axes, points: Sequence[PlottedMethod], places: np.ndarray) -> None:
    """Write the names in a column, in the points' vertical order, so that none overlap."""
    width = name_width(ax.figure.bbox.width / ax.figure.dpi)
    labels = [wrapped(point.display_name, width) for point in points]
    room = np.array([label.count("\n") + 1.2 for label in labels])
    heights = (room.cumsum() - room / 2) / room.sum()
    figure = ax.get_figure(root=True)
    for_marker = offset_copy(ax.transAxes, figure, x=6, units="points")
    for_name = offset_copy(ax.transAxes, figure, x=12, units="points")
    for point, label, place, height in zip(points, labels, places, heights, strict=True):
        ends = tuple(place), (1, height), ax.transData, ax.transAxes
        ax.add_artist(ConnectionPatch(*ends, color=_LIGHT_GREY, linewidth=0.4, in_layout=False))
        marker = Line2D([1], [height], transform=for_marker, clip_on=False, **point.look)
        ax.add_artist(marker).set_in_layout(False)
        colour = GREY if point.look["color"] == GREY else "black"
        ax.text(1, height, label, transform=for_name, va="center", color=colour)


def plot_sweep(
    result: ResultTables, *, measure: str = "calibrated_width", ax: Axes | None = None
) -> Axes:
    """Draw a column of the leaderboard against the parameter of a `sweep`.

    The best baseline is a horizontal line.

    Parameters
    ----------
    result : BenchmarkResult
        From `simcover.benchmark` or `simcover.load`.
    measure : str, optional
        Such as "coverage", "lowest_coverage", "width" or "score".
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
    >>> from simcover.estimators import batch_means
    >>> from simcover.processes import AR1
    >>> from simcover.studies.benchmarking import Scenario, sweep
    >>> from simcover.studies.figures import plot_sweep
    >>> swept = sweep(batch_means, batches=[5, 20])
    >>> suite = Scenario(AR1(0.5), 200)
    >>> result = simcover.benchmark(swept, suite=suite, baselines=[], replications=50, cores=1)
    >>> plot_sweep(result, ax=Figure().subplots()).get_xlabel()
    'batches'
    """
    rows = swept_rows(result)
    if rows.empty:
        raise InputError("this benchmark has no sweep")
    check_choice("measure", measure, [one for one in AXIS_LABELS if one in rows])
    ax = given_or_new(ax)
    rows = rows.assign(x=_places(ax, rows["setting"])).sort_values("x", kind="stable")
    for family, members in rows.groupby("family", sort=False):
        finite: Any = members.replace(np.inf, np.nan)
        look = plotted_methods(result, [members["estimator"].iloc[0]])[0].look
        errors = 2 * finite[f"{measure}_se"]
        label = plot_label(str(family))
        ax.errorbar(finite["x"], finite[measure], errors, elinewidth=0.6, label=label, **look)
    chosen_baselines = [
        name for name in featured(result) if name not in result.settings["estimators"]
    ]
    for one in plotted_methods(result, chosen_baselines[:1]) if chosen_baselines else []:
        value = result.leaderboard.set_index("estimator")[measure][one.name]
        ax.axhline(value, label=plot_label(one.display_name), **one.look).set_marker("")
    if measure.endswith("coverage"):
        reference_line(ax, result.settings["level"])
    parameters = plot_label(", ".join(rows["parameter"].unique()))
    ax.set(xlabel=parameters, ylabel=AXIS_LABELS[measure])
    return ax


def swept_rows(result: ResultTables) -> pd.DataFrame:
    swept = result.methods.loc[result.methods["family"] != ""].drop(columns="style")
    return swept.merge(with_lowest_error(result), on="estimator")


def _places(ax: Axes, settings: pd.Series) -> np.ndarray:
    """Place numeric settings at their values, and any others in the order given."""
    numbers = np.asarray(pd.to_numeric(settings, errors="coerce"), float)
    if not np.isfinite(numbers).all():
        codes, texts = pd.factorize(settings)
        ax.set_xticks(range(len(texts)), [plot_label(text) for text in texts])
        return codes
    if 0 < 4 * numbers.min() <= numbers.max() and len(set(numbers)) <= 8:
        log_ticks(ax, sorted(set(numbers)))
    return numbers
