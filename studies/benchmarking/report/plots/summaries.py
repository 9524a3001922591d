"""Plots with a point for each method: coverage against its cost, and parameter sweeps."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from ....._runtime.checks import InputError, check_choice
from .....presentation.plots import NARROW_SPREAD, log_ticks, plain_log_labels, spread_error_bars
from .....presentation.style import GREY, given_or_new, prominent_style, reference_line
from .....presentation.text import plot_label
from ...kinds import DecisionKind
from ...scoring.result_tables import ResultTables, kind_of_result
from ..featuring import featured_baselines
from ..wording import marks_of
from .methods import plotted_methods, require_intervals

AXIS_LABELS = {
    "penalised_width": "penalised width",
    "calibrated_width": "calibrated width",
    "stretch": "inflation factor",
    "score": "score",
    "coverage": "mean coverage",
    "lowest_coverage": "lowest coverage",
    "relative_bias": "mean relative bias",
    "width": "mean half-width / ideal",
    "relative_size": "sample size / needed",
    "sample_size": "mean sample size",
}


def plot_coverage_against_width(
    result: ResultTables,
    *,
    estimators: Sequence[str] | None = None,
    ax: Axes | None = None,
    worst: bool = False,
) -> Axes:
    """Draw each method's coverage against its cost, and the frontier.

    The cost is the mean relative width; for a sequential procedure, the sample size. No ranked
    method is both cheaper and better covering than one on the frontier.

    Parameters
    ----------
    result : BenchmarkResult
        From `simcover.benchmark` or `simcover.load`.
    estimators : sequence of str, optional
        Those in the legend; by default yours and the featured baselines. The others are dots.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default, in a new figure.
    worst : bool, optional
        Show the lowest coverage over the scenarios, in place of the mean.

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
    board = _with_lowest_error(result).dropna(subset=[cost]).set_index("estimator")
    places = board[[cost, coverage]].to_numpy(float)
    errors = 2 * board[[f"{coverage}_se", f"{cost}_se"]].to_numpy(float)
    ax.errorbar(*places.T, *errors.T, fmt=".", color=GREY, markersize=3, elinewidth=0.5)
    for one in plotted_methods(result, estimators):
        look = one.look | {"linestyle": "none", "zorder": one.look.get("zorder", 3)}
        point = board.reindex([one.name])
        ax.plot(point[cost], point[coverage], label=plot_label(one.display_name), **look)
    edge = _frontier(board, cost, coverage)
    ax.step(edge[cost], edge[coverage], where="post", color="black", linewidth=0.7, zorder=1)
    reference_line(ax, result.settings["level"])
    if 0 < 20 * board[cost].min() < board[cost].max():
        ax.set_xscale("log")
        plain_log_labels(ax.xaxis)
    ax.set(xlabel=AXIS_LABELS[cost], ylabel=AXIS_LABELS[coverage])
    ax.legend()
    return ax


def cost_of(result: ResultTables) -> str:
    return next(
        one for one in ("width", "relative_size", "sample_size") if one in result.leaderboard
    )


def axis_labels(result: ResultTables) -> dict[str, str]:
    """Label the columns of the leaderboard that can be plotted."""
    kind = kind_of_result(result)
    if not isinstance(kind, DecisionKind):
        return AXIS_LABELS
    means = {name: kind.measures[name].label for name in (kind.criterion.measure, *kind.columns)}
    return means | {kind.rate.worst_column: f"{kind.rate.extreme} {kind.rate.words}"}


def _with_lowest_error(result: ResultTables) -> pd.DataFrame:
    """The leaderboard, with the standard error of the rate in each method's worst scenario."""
    board, column = result.leaderboard, kind_of_result(result).rate.worst_column
    if column not in board:
        return board
    variance = board[column] * (1 - board[column]) / (result.settings["replications"] - 1)
    return board.assign(**{f"{column}_se": np.sqrt(variance)})


def _frontier(board: pd.DataFrame, cost: str, coverage: str) -> pd.DataFrame:
    ranked = board.dropna(subset=["rank"]).sort_values([cost, coverage], ascending=[True, False])
    return ranked.loc[ranked[coverage] > ranked[coverage].cummax().shift(fill_value=-1)]


def plot_sweep(
    result: ResultTables, *, measure: str = "calibrated_width", ax: Axes | None = None
) -> Axes:
    """Draw a column of the leaderboard against the parameter of a `sweep`.

    A sweep over two parameters has a line for each value of the second. The best featured baseline
    is a horizontal line.

    Parameters
    ----------
    result : BenchmarkResult
        From `simcover.benchmark` or `simcover.load`.
    measure : str, optional
        Such as "penalised_width", "lowest_coverage", "width" or "score".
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
    labels, rate = axis_labels(result), kind_of_result(result).rate
    check_choice("measure", measure, [one for one in labels if one in rows])
    ax = given_or_new(ax)
    rows = rows.assign(x=_places(ax, rows["setting"])).sort_values("x", kind="stable")
    families = result.methods["family"].unique().tolist()
    for place, family in enumerate(filter(None, families)):
        finite: Any = rows.loc[rows["family"] == family].replace(np.inf, np.nan)
        label = " ".join([family, *marks_of(result, finite["estimator"])])
        look = prominent_style(place) | {"elinewidth": 0.6, "label": plot_label(label)}
        ax.errorbar(finite["x"], finite[measure], 2 * finite[f"{measure}_se"], **look)
    spread_error_bars(ax, within=NARROW_SPREAD)
    for name in featured_baselines(result)[:1]:
        [one] = plotted_methods(result, [name])
        value = result.leaderboard.set_index("estimator")[measure][one.name]
        ax.axhline(value, label=plot_label(one.display_name), **one.look).set_marker("")
    if measure in (rate.measure, rate.worst_column):
        reference_line(ax, rate.as_coverage(result.settings["level"]))
    parameters = plot_label(", ".join(rows["parameter"].unique()))
    ax.set(xlabel=parameters, ylabel=labels[measure])
    return ax


def swept_rows(result: ResultTables) -> pd.DataFrame:
    swept = result.methods.loc[result.methods["family"] != ""].drop(columns="style")
    return swept.merge(_with_lowest_error(result), on="estimator")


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
