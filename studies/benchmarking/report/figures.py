"""The figures of a benchmark's report, each with its caption and its data."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from ....presentation.options import ONE_COLUMN, TWO_COLUMNS, Drawing, FigureStyle
from ....presentation.plots import plain_log_labels
from ....presentation.style import journal_figure, journal_panels, legend_above, render
from ..scoring.result_tables import ResultTables
from ..scoring.scorer import CURVE_REPLICATIONS
from .plots.by_scenario import draw_nested_loop, plot_coverage_against_length
from .plots.focus import focus_of, plot_coverage_function, plot_zip, zip_rows
from .plots.methods import plotted_methods, wrapped
from .plots.summaries import (
    cost_of,
    frontier,
    name_width,
    plot_coverage_against_width,
    plot_sweep,
    swept_rows,
    with_lowest_error,
)
from .wording import display_names, featured, study_settings

_BARS = "Bars are two standard errors."
MAX_HEIGHT = 8.2  # inches, which leaves a page room for the caption


def figures(kind: str, result: ResultTables, style: FigureStyle) -> Iterator[Drawing]:
    """Draw the figures of one of `drawing.KINDS`, unless the result has no data for them."""
    has_coverage = result.settings["estimator_kind"] != "variance"
    match kind:
        case "coverage-width" if has_coverage:
            yield _coverage_against_width(result, style)
        case "sweep" if len(swept_rows(result)):
            yield _sweep(result, style)
        case "coverage-length" if has_coverage:
            yield from _coverage_against_length(result, style)
        case "coverage-function" if len(result.coverage_function):
            yield _coverage_function(result, style)
        case "zip" if has_coverage and "intervals" not in result.absent:
            yield _zip(result, style)
        case "nested-loop":
            yield from _nested_loop(result, style)


def _coverage_against_width(result: ResultTables, style: FigureStyle) -> Drawing:
    cost = cost_of(result)
    board = with_lowest_error(result)
    width = style.inches(TWO_COLUMNS if len(board) > 4 else ONE_COLUMN)
    labels = [wrapped(name, name_width(width)) for name in display_names(result).values()]
    lines = sum(label.count("\n") + 1.2 for label in labels)
    height = min(MAX_HEIGHT, 0.6 + 2 * max(1.7, 0.125 * lines))
    data = board[["estimator", cost, f"{cost}_se"]].copy()
    for coverage in "coverage", "lowest_coverage":
        data[[coverage, f"{coverage}_se"]] = board[[coverage, f"{coverage}_se"]]
        data[f"on_{coverage}_frontier"] = board.index.isin(frontier(board, cost, coverage).index)
    caption = (
        "Coverage against its cost, in each method's worst scenario (top) and on average over "
        f"the scenarios (bottom): {study_settings(result)}. The steps are the frontier: no ranked "
        "method is both cheaper and better covering than one on it. Faint lines lead to the "
        f"names; the dashed line is nominal. {_BARS}"
    )
    if board["rank"].isna().any():
        caption += " A method in brackets is not applicable to some scenarios."
    if "unbounded" in board:
        caption += " Widths leave out intervals with an infinite end."
    with journal_figure(width, height, style) as figure:
        top, bottom = figure.subplots(2, sharex=True)
        plot_coverage_against_width(result, worst=True, ax=top).set_xlabel("")
        plot_coverage_against_width(result, ax=bottom)
        return "coverage-width", caption, render(figure, style, _rows(data))


def _sweep(result: ResultTables, style: FigureStyle) -> Drawing:
    measures = ["calibrated_width", "score"]
    if result.settings["estimator_kind"] != "variance":
        measures = ["calibrated_width", "lowest_coverage", cost_of(result)]
    with journal_panels(len(measures), 3, 1.9, style) as (figure, axes):
        for ax, measure in zip(axes, measures, strict=True):
            plot_sweep(result, measure=measure, ax=ax)
        legend_above(figure, axes[0])
        caption = (
            f"The effect of the parameter, over all scenarios: {study_settings(result)}. {_BARS}"
        )
        return "sweep", caption, render(figure, style, _rows(swept_rows(result)))


def _coverage_against_length(result: ResultTables, style: FigureStyle) -> Iterator[Drawing]:
    caption = (
        f"Coverage in each process that has several scenarios: {study_settings(result)}. The "
        f"dashed line is nominal, and each panel has its own scale. {_BARS}"
    )
    grouped = result.scenarios["group"]
    with_several_lengths = grouped[grouped.duplicated(keep=False)]
    for name, groups in _parts(with_several_lengths, "coverage-length", 4 if style.narrow else 12):
        columns = 3 if len(groups) > 8 else 2
        with journal_panels(len(groups), columns, 1.85, style, extra_height=0.6) as (figure, axes):
            for ax, group in zip(axes, groups, strict=True):
                plot_coverage_against_length(result, group, ax=ax)
            _label_left_edge_only(axes)
            legend_above(figure, axes[0], 5)
            yield name, caption, render(figure, style, _scores(result, "coverage", groups))


def _coverage_function(result: ResultTables, style: FigureStyle) -> Drawing:
    points = result.coverage_function
    replications = min(result.settings["replications"], CURVE_REPLICATIONS)
    caption = (
        f"The coverage function for {focus_of(result)['display_name']}, from {replications:,} "
        f"replications. A valid method follows the diagonal. {_BARS}"
    )
    data = _rows(points.loc[points["estimator"].isin(featured(result))])
    with journal_figure(ONE_COLUMN, 3.6, style) as figure:
        legend_above(figure, plot_coverage_function(result, ax=figure.subplots()))
        return "coverage-function", caption, render(figure, style, data)


def _zip(result: ResultTables, style: FigureStyle) -> Drawing:
    focus = focus_of(result)
    entered = set(result.scores.loc[result.scores["scenario"] == focus["scenario"], "estimator"])
    names = [name for name in featured(result, 4) if name in entered][:4] or sorted(entered)[:4]
    rows = [zip_rows(result, name) for name in names]
    caption = (
        f"Zip plots for {focus['display_name']}: the first {len(rows[0])} intervals at nominal "
        f"level {result.settings['level']:g}, ranked by how near they came to missing the truth "
        "(vertical line). Misses are dark, and should begin at the dashed line."
    )
    if any((one["outcome"] == "failed").any() for one in rows):
        caption += " Failures are hatched."
    if any(np.isinf(one[["low", "high"]].to_numpy(float)).any() for one in rows):
        caption += " An infinite end runs off the plot."
    sharing = {"sharey": True, "sharex": _are_alike_in_scale(rows)}
    with journal_panels(len(names), 4, 2.2, style, narrow_columns=2, **sharing) as (figure, axes):
        for ax, name in zip(axes, names, strict=True):
            plot_zip(result, name, ax=ax)
        _label_left_edge_only(axes)
        return "zip", caption, render(figure, style, _rows(pd.concat(rows)))


def _are_alike_in_scale(tables: Sequence[pd.DataFrame]) -> bool:
    ends = [table[["low", "high"]].to_numpy(float) for table in tables]
    spans = [np.ptp(one[np.isfinite(one)]) for one in ends if np.isfinite(one).any()]
    return bool(max(spans, default=0) <= 8 * min(spans, default=0))


def _nested_loop(result: ResultTables, style: FigureStyle) -> Iterator[Drawing]:
    is_variance = result.settings["estimator_kind"] == "variance"
    measure = "relative_score" if is_variance else "coverage"
    subject = "The error of σ²" if is_variance else "Coverage"
    caption = (
        f"{subject} in every scenario: {study_settings(result)}. "
        f"Each band is a process, and the steps on top tell its scenarios apart. {_BARS}"
    )
    for name, groups in _parts(
        result.scenarios["group"], "nested-loop", 12 if style.narrow else 24
    ):
        steps = result.scenarios.loc[result.scenarios["group"].isin(groups), "design"].nunique()
        height = 3.4 + 0.13 * min(steps, 12) + 0.045 * min(50, max(map(len, groups)))
        with journal_figure(TWO_COLUMNS, height, style) as figure:
            ax = draw_nested_loop(
                result, groups, measure, plotted_methods(result, None), figure.subplots()
            )
            if is_variance:
                ax.set(yscale="log", ylabel="mean squared error / σ⁴")
                plain_log_labels(ax.yaxis)
            legend_above(figure, ax, 5)
            yield name, caption, render(figure, style, _scores(result, measure, groups))


def _parts(grouped: pd.Series, name: str, limit: int) -> Iterator[tuple[str, list[str]]]:
    """Divide the groups of scenarios evenly among figures, with at most `limit` in each."""
    groups = grouped.unique().tolist()
    count = math.ceil(len(groups) / limit)
    for index in range(count):
        part = groups[index * len(groups) // count : (index + 1) * len(groups) // count]
        yield f"{name}-{index + 1}" if index else name, part


def _label_left_edge_only(axes: Sequence[Axes]) -> None:
    for ax in axes:
        place = ax.get_subplotspec()
        if place and not place.is_first_col():
            ax.set_ylabel("")


def _scores(result: ResultTables, measure: str, groups: Sequence[str]) -> list[dict[Any, Any]]:
    scores = result.scores
    shown = result.scenarios.loc[result.scenarios["group"].isin(groups), "scenario"]
    chosen = scores["scenario"].isin(shown) & scores["estimator"].isin(featured(result))
    return _rows(scores.loc[chosen & (scores["measure"] == measure)])


def _rows(table: pd.DataFrame) -> list[dict[Any, Any]]:
    return table.to_dict("records")
