"""Plots of a benchmark. `estimators` defaults to yours and the leading baselines."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from ..._runtime.checks import choice
from ...presentation.plots import log_ticks, plot_coverage
from ...presentation.style import GREY, given_or_new, reference_line, series_style
from ...presentation.text import plot_label
from .findings import Findings
from .layout import featured


def _measure(result: Findings, measure: str, estimator: str) -> pd.DataFrame:
    scores = result.scores
    choice("an estimator", estimator, scores["estimator"].unique().tolist())
    return scores.loc[(scores["measure"] == measure) & (scores["estimator"] == estimator)]


def plot_coverage_against_width(
    result: Findings, *, estimators: Sequence[str] | None = None, ax: Axes | None = None
) -> Axes:
    """Means over the scenarios; other estimators are grey, and numbered by rank.

    For sequential procedures the sample size takes the place of the width.
    """
    ax, names, board = given_or_new(ax), list(estimators or featured(result)), result.leaderboard
    cost, title = (
        ("width", "mean half-width / ideal")
        if "width" in board
        else ("sample_size", "mean sample size")
    )
    rows = {row["estimator"]: row for row in board.dropna(subset=[cost]).to_dict("records")}
    taken, room = [], 0.04 * np.ptp(board[[cost, "coverage"]].fillna(0).to_numpy(), axis=0)
    for name in [
        *(name for name in names if name in rows),
        *(name for name in rows if name not in names),
    ]:
        row, shown = rows[name], name in names
        place, errors = (
            (row[cost], row["coverage"]),
            (2 * row["coverage_se"], 2 * row[f"{cost}_se"]),
        )
        grey: dict[str, Any] = {"color": GREY, "marker": "."}
        style = series_style(names.index(name)) if shown else grey
        style |= {"linestyle": "none", "markersize": 5, "elinewidth": 0.6, "zorder": 2 + shown}
        ax.errorbar(*place, *errors, label=plot_label(name) if shown else None, **style)
        crowded = any((np.abs(np.subtract(place, other)) < room).all() for other in taken)
        taken += [place] * (shown or not crowded)
        if not (shown or crowded):
            unranked = pd.isna(row["rank"])
            ax.annotate(
                plot_label(name) if unranked else str(row["rank"]),
                place,
                (-3 if unranked else 3, -3),
                ha="right" if unranked else "left",
                textcoords="offset points",
                fontsize=5.5,
                color=GREY,
            )
    reference_line(ax, result.settings["level"])
    if rows and 0 < 20 * board[cost].min() < board[cost].max():
        ax.set_xscale("log")
    ax.set(xlabel=title, ylabel="mean coverage")
    if set(names) & rows.keys():
        ax.legend()
    return ax


def plot_coverage_against_length(
    result: Findings,
    process: str,
    *,
    estimators: Sequence[str] | None = None,
    ax: Axes | None = None,
) -> Axes:
    """For one `process` of the scores; for sequential procedures, against the precision."""
    ax, scores = given_or_new(ax), result.scores
    choice("process", process, scores["process"].unique().tolist())
    factor = "precision" if result.focus.precision else "n"
    for index, name in enumerate(estimators or featured(result)):
        found = _measure(result, "coverage", name)
        found = found.loc[found["process"] == process].sort_values(factor)
        plot_coverage(found[factor], found["value"], found["se"], label=name, style=index, ax=ax)
    reference_line(ax, result.settings["level"])
    log_ticks(ax, sorted(set(scores.loc[scores["process"] == process, factor])))
    ax.set(
        title=plot_label(process), xlabel="run length" if factor == "n" else "relative precision"
    )
    return ax


def plot_coverage_function(
    result: Findings, *, estimators: Sequence[str] | None = None, ax: Axes | None = None
) -> Axes:
    """Schruben's plot of true against nominal coverage, in the suite's focus scenario."""
    ax, points = given_or_new(ax), result.coverage_function
    for index, name in enumerate(estimators or featured(result)):
        found = points.loc[points["estimator"] == name]
        plot_coverage(
            found["level"], found["coverage"], found["se"], label=name, style=index, ax=ax
        )
    ax.plot([0.5, 1], [0.5, 1], color=GREY, linewidth=0.7, linestyle=(0, (4, 2)), zorder=0)
    ax.set(title=plot_label(result.focus.name), xlabel="nominal level")
    ax.legend()
    return ax


def plot_zip(result: Findings, estimator: str, *, ax: Axes | None = None) -> Axes:
    """The focus scenario's intervals, ranked by how near each came to missing; misses are dark."""
    ax, truth = given_or_new(ax), result.focus.truth
    choice("an estimator", estimator, result.scores["estimator"].unique().tolist())
    found = result.intervals.loc[result.intervals["estimator"] == estimator]
    estimate, low, high = found[["estimate", "low", "high"]].to_numpy(float).T
    arm = np.abs(np.where(truth > estimate, high, low) - estimate)
    order = np.argsort(np.abs(truth - estimate) / np.maximum(arm, 1e-200), kind="stable")
    low, high = low[order], high[order]
    colours = np.where((low <= truth) & (truth <= high), "#9ECAE9", "#A63A00").tolist()
    ax.hlines(
        (np.arange(len(order)) + 1) / max(1, len(order)), low, high, colors=colours, linewidth=0.5
    )
    ax.axvline(truth, color="black", linewidth=0.6)
    reference_line(ax, result.settings["level"])
    ax.set(
        title=plot_label(estimator),
        xlabel="interval",
        ylabel="share of replications",
        ylim=(0, 1.01),
    )
    return ax


def plot_nested_loop(
    result: Findings,
    *,
    measure: str = "coverage",
    estimators: Sequence[str] | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Every scenario in a row, process by process; the design need not be a full grid."""
    ax, scores = given_or_new(ax), result.scores
    choice("measure", measure, scores["measure"].unique().tolist())
    design = scores.drop_duplicates("scenario")
    groups = {
        process: group["scenario"].tolist()
        for process, group in design.groupby("process", sort=False)
    }
    order = [scenario for group in groups.values() for scenario in group]
    for index, name in enumerate(estimators or featured(result)):
        found = _measure(result, measure, name).set_index("scenario").reindex(order)
        style = series_style(index) | {
            "markersize": 2.5,
            "linewidth": 0.7,
            "drawstyle": "steps-mid",
        }
        ax.errorbar(
            range(len(order)),
            found["value"],
            2 * found["se"],
            elinewidth=0.4,
            label=plot_label(name),
            **style,
        )
    edges = np.cumsum([0, *map(len, groups.values())]) - 0.5
    for left, right in zip(edges[:-1:2], edges[1::2], strict=True):
        ax.axvspan(left, right, color="#F1F1F1", linewidth=0, zorder=-1)
    labels = [plot_label(str(process)) for process in groups]
    ax.set_xticks(
        (edges[1:] + edges[:-1]) / 2, labels, rotation=30, ha="right", rotation_mode="anchor"
    )
    if measure == "coverage":
        reference_line(ax, result.settings["level"])
    ax.set(xlim=(edges[0], edges[-1]), ylabel=measure.replace("_", " "))
    return ax
