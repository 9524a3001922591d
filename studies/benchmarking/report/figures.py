"""The figures of a benchmark's report, each with its caption and its data."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.figure import Figure

from ....presentation.options import ONE_COLUMN, TWO_COLUMNS, Drawing, FigureStyle
from ....presentation.plots import SHIFTED, plain_log_labels
from ....presentation.style import journal_figure, journal_panels, lay_out, legend_above, render
from ..kinds import DecisionKind
from ..scoring.result_tables import ResultTables, by_scenario, kind_of_result, ranking_column
from ..scoring.scorer import CURVE_REPLICATIONS
from .featuring import leading_plugins, plotted, plugins_of
from .plots.by_method import (
    draw_heat_map,
    draw_rows,
    group_titles,
    plotted_width,
    row_edges,
    row_labels,
)
from .plots.by_scenario import draw_curves, draw_nested_loop, plot_coverage_against_length
from .plots.focus import focus_of, plot_coverage_function, plot_zip, zip_rows
from .plots.methods import PlottedMeasure, plotted_measure, plotted_methods
from .plots.summaries import cost_of, plot_sweep, swept_rows
from .wording import floor_in_words, left_out_points, marks_note, sentence_case, study_settings

Part = TypeVar("Part")

_BARS = f"Bars are two standard errors. {SHIFTED}"
MAX_HEIGHT = 8.2  # inches, which leaves a page room for the caption
MAX_ZIP_PANELS = 8  # as many as fit that height at one-column width
_LINE_HEIGHT = 0.125  # inches, of a line of 8 pt type
_SCALE_HEIGHT = 0.85  # inches, of the heat map's scale and the titles of the axes
_CHARACTER_WIDTH = 0.068  # inches, on average


def figures(kind: str, result: ResultTables, style: FigureStyle) -> Iterator[Drawing]:
    """Draw the figures of one of `drawing.KINDS`, unless the result has no data for them."""
    of_methods = kind_of_result(result)
    is_decision = isinstance(of_methods, DecisionKind)
    has_intervals = of_methods.name != "variance" and not is_decision
    has_rate = of_methods.rate.worst_column in result.leaderboard
    match kind:
        case "coverage-width" if is_decision:
            for measures in of_methods.panels:
                yield from _measures_by_method(result, of_methods, measures, style)
        case "coverage-width" if has_rate:
            yield from _coverage_and_width(result, style)
        case "curves" if is_decision:
            for measure in of_methods.curves:
                yield from _curves(result, measure, style)
        case "heat-map" if has_rate and len(result.scenarios) > 1:
            if not of_methods.rate.counts_errors:  # few scenarios have a size
                yield from _heat_maps(result, style)
        case "sweep" if len(swept_rows(result)):
            yield _sweep(result, style)
        case "coverage-length" if has_intervals:
            yield from _coverage_against_length(result, style)
        case "coverage-function" if len(result.coverage_function):
            yield _coverage_function(result, style)
        case "zip" if has_intervals and "intervals" not in result.absent:
            yield _zip(result, style)
        case "nested-loop" if not (is_decision and of_methods.curves):  # curves show it all
            yield from _nested_loop(result, style)


def _coverage_and_width(result: ResultTables, style: FigureStyle) -> Iterator[Drawing]:
    width = plotted_width(result)
    cost = "sample size" if width.measure.endswith("size") else "mean half-width over the ideal"
    caption = (
        f"{_coverage_in_words(result)} (left) and {cost} (right), with the methods in rank order: "
        f"{study_settings(result)}. Each dot is a scenario, and a black tick is their mean. The "
        "dashed lines are the nominal level and the ideal."
    )
    if "unbounded" in result.leaderboard:
        caption += " Widths leave out intervals with an infinite end."
    shown = plotted_measure(result, "coverage"), width
    yield from _rows_figures("coverage-width", caption, result, shown, style)


def _measures_by_method(
    result: ResultTables, kind: DecisionKind, measures: Sequence[str], style: FigureStyle
) -> Iterator[Drawing]:
    shown = [plotted_measure(result, measure) for measure in measures]
    left, right = (kind.measures[measure].title for measure in measures)
    mean = "mean" + "".join(f" (geometric, for {one.label})" for one in shown if one.is_geometric)
    caption = (
        f"Left: {left}. Right: {right}. The methods are in rank order: {study_settings(result)}. "
        f"Each dot is a scenario, and a black tick is their {mean}. A dashed line is the nominal "
        "or the ideal value."
    )
    name = "-".join(measures).replace("_", "-")
    yield from _rows_figures(name, caption, result, shown, style)


def _rows_figures(
    name: str,
    caption: str,
    result: ResultTables,
    shown: Sequence[PlottedMeasure],
    style: FigureStyle,
) -> Iterator[Drawing]:
    """Draw a row for each method, and a panel for each of the measures `shown`."""
    parts = _rows_of_methods(result, style, MAX_HEIGHT - 0.5)
    for own_name, own_caption, (names, labels) in _numbered(name, caption, parts):
        height = 0.55 + _LINE_HEIGHT * row_edges(labels)[-1]
        with journal_figure(TWO_COLUMNS, height, style) as figure:
            draw_rows(result, names, labels, shown, list(figure.subplots(1, len(shown))))
            data = [row for one in shown for row in _scores(result, one.measure, names)]
            yield own_name, _with_marks(own_caption, result, names), render(figure, style, data)


def _curves(result: ResultTables, measure: str, style: FigureStyle) -> Iterator[Drawing]:
    subject = sentence_case(plotted_measure(result, measure).label)
    caption = (
        f"{subject} against the height of the transient: {study_settings(result)}. The dashed "
        f"line is the nominal size. {_BARS}"
    )
    name = f"{measure.replace('_', '-')}-curves"
    yield from _panel_for_each_group(
        name,
        caption,
        result,
        measure,
        style,
        lambda group, ax: draw_curves(result, group, measure, ax),
    )


def _heat_maps(result: ResultTables, style: FigureStyle) -> Iterator[Drawing]:
    rate = kind_of_result(result).rate
    caption = (
        f"{_coverage_in_words(result)} in every scenario, with the methods in rank order: "
        f"{study_settings(result)}. White is nominal, and a dot marks a {rate.noun} "
        f"{floor_in_words(result)}."
    )
    if (result.leaderboard["scenarios"] < len(result.scenarios)).any():
        caption += " In a grey cell the method is not applicable."
    scenarios = result.scenarios
    margins = _SCALE_HEIGHT + _longest(group_titles(scenarios)) + _longest(scenarios["design"])
    sizes = scenarios.groupby("group", sort=False).size()
    parts = []
    for names, labels in _rows_of_methods(result, style, MAX_HEIGHT - margins):
        columns = (style.inches(TWO_COLUMNS) - _longest(labels)) / _LINE_HEIGHT
        parts += [(names, labels, groups) for groups in _divided(sizes, columns)]
    for name, own_caption, (names, labels, groups) in _numbered("heat-map", caption, parts):
        height = margins + _LINE_HEIGHT * row_edges(labels)[-1]
        with journal_figure(TWO_COLUMNS, height, style) as figure:
            ax = figure.subplots()
            cells = draw_heat_map(result, names, labels, groups, ax)
            _add_scale(figure, cells, ax, result.settings["level"], rate.noun)
            data = _scores(result, rate.measure, names, groups)
            yield name, _with_marks(own_caption, result, names), render(figure, style, data)


def _longest(labels: Iterable[str]) -> float:
    """Estimate the length in inches of the longest line of any label."""
    return _CHARACTER_WIDTH * max(len(line) for label in labels for line in label.split("\n"))


def _add_scale(figure: Figure, cells: ScalarMappable, ax: Axes, level: float, label: str) -> None:
    low = cells.get_clim()[0]
    ticks = [low, (low + level) / 2, level, (level + 1) / 2, 1]
    extend = "min" if low else "neither"
    placing = {"location": "bottom", "shrink": 0.8, "aspect": 40, "pad": 0.02}
    figure.colorbar(cells, ax=ax, label=label, extend=extend, ticks=ticks, format="%g", **placing)


def _rows_of_methods(
    result: ResultTables, style: FigureStyle, inches: float
) -> list[tuple[list[str], list[str]]]:
    """Divide the leaderboard's methods and their labels among figures whose rows fit `inches`."""
    names = result.leaderboard["estimator"].tolist()
    labels = dict(zip(names, row_labels(result, names, 21 if style.narrow else 36), strict=True))
    heights = pd.Series(_LINE_HEIGHT * np.diff(row_edges(list(labels.values()))), names)
    return [(part, [labels[name] for name in part]) for part in _divided(heights, inches)]


def _coverage_in_words(result: ResultTables) -> str:
    kind = kind_of_result(result)
    if isinstance(kind, DecisionKind):
        return kind.measures[kind.rate.measure].title
    is_variance = kind.name == "variance"
    return "Coverage of the normal interval that each estimate gives" if is_variance else "Coverage"


def _sweep(result: ResultTables, style: FigureStyle) -> Drawing:
    kind, ranking = kind_of_result(result), ranking_column(result)
    if isinstance(kind, DecisionKind):
        measures = [ranking, kind.rate.worst_column, kind.columns[-1]]
    elif kind.name == "variance":
        measures = [ranking, "relative_bias", "score"]
    else:
        measures = [ranking, "lowest_coverage", cost_of(result)]
    measures = [one for one in dict.fromkeys(measures) if one in result.leaderboard]
    with journal_panels(len(measures), 3, 1.9, style) as (figure, axes):
        for ax, measure in zip(axes, measures, strict=True):
            plot_sweep(result, measure=measure, ax=ax)
        legend_above(figure, axes[0])
        caption = f"The sweep, over all scenarios: {study_settings(result)}. {_BARS}"
        rows = swept_rows(result)
        caption = _with_marks(caption, result, rows["estimator"].tolist())
        return "sweep", caption, render(figure, style, _rows(rows))


def _coverage_against_length(result: ResultTables, style: FigureStyle) -> Iterator[Drawing]:
    caption = (
        f"Coverage in each process that has several scenarios: {study_settings(result)}. The "
        f"dashed line is nominal, and each panel has its own scale. {_BARS}"
    )

    def draw(group: str, ax: Axes) -> None:
        plot_coverage_against_length(result, group, ax=ax)

    yield from _panel_for_each_group("coverage-length", caption, result, "coverage", style, draw)


def _panel_for_each_group(
    name: str,
    caption: str,
    result: ResultTables,
    measure: str,
    style: FigureStyle,
    draw: Callable[[str, Axes], None],
) -> Iterator[Drawing]:
    """Call `draw` for each group that has the measure in several scenarios."""
    caption = _of_plotted(caption, result)
    grouped = _groups_with(result, measure)
    parts = _groups_in_parts(grouped[grouped.duplicated(keep=False)], 4 if style.narrow else 12)
    for own_name, own_caption, groups in _numbered(name, caption, parts):
        columns = 3 if len(groups) > 8 else 2
        with journal_panels(len(groups), columns, 1.85, style, extra_height=0.6) as (figure, axes):
            for ax, group in zip(axes, groups, strict=True):
                draw(group, ax)
            _label_left_edge_only(axes)
            legend_above(figure, axes[0], 5)
            data = _scores(result, measure, plotted(result), groups)
            yield own_name, own_caption, render(figure, style, data)


def _groups_with(result: ResultTables, measure: str) -> pd.Series:
    """Return the group of each scenario that has the measure."""
    scenarios = result.scenarios
    has_it = scenarios["scenario"].isin(by_scenario(result, measure)["scenario"])
    return scenarios.loc[has_it, "group"]


def _coverage_function(result: ResultTables, style: FigureStyle) -> Drawing:
    points = result.coverage_function
    replications = min(result.settings["replications"], CURVE_REPLICATIONS)
    caption = (
        f"The coverage function for {focus_of(result)['display_name']}, from {replications:,} "
        f"replications. A valid method follows the diagonal. {_BARS}"
    )
    caption += "".join(f" {sentence}." for sentence in left_out_points(result, plotted(result)))
    caption = _of_plotted(caption, result)
    data = _rows(points.loc[points["estimator"].isin(plotted(result))])
    with journal_figure(ONE_COLUMN, 3.6, style) as figure:
        legend_above(figure, plot_coverage_function(result, ax=figure.subplots()))
        return "coverage-function", caption, render(figure, style, data)


def _zip(result: ResultTables, style: FigureStyle) -> Drawing:
    focus = focus_of(result)
    entered = set(result.scores.loc[result.scores["scenario"] == focus["scenario"], "estimator"])
    names = [name for name in plotted(result) if name in entered][:MAX_ZIP_PANELS] or [min(entered)]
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
    columns = 3 if len(names) in (5, 6) else 4  # so that the second row is not nearly empty
    panels = journal_panels(len(names), columns, 1.9, style, narrow_columns=2, **sharing)
    with panels as (figure, axes):
        for ax, name in zip(axes, names, strict=True):
            plot_zip(result, name, ax=ax)
            if not ax.xaxis.get_tick_params()["labelbottom"]:
                ax.set_xlabel("")
        _label_left_edge_only(axes)
        return "zip", _of_plotted(caption, result), render(figure, style, _rows(pd.concat(rows)))


def _are_alike_in_scale(tables: Sequence[pd.DataFrame]) -> bool:
    ends = [table[["low", "high"]].to_numpy(float) for table in tables]
    spans = [np.ptp(one[np.isfinite(one)]) for one in ends if np.isfinite(one).any()]
    return bool(max(spans, default=0) <= 8 * min(spans, default=0))


def _nested_loop(result: ResultTables, style: FigureStyle) -> Iterator[Drawing]:
    kind = kind_of_result(result)
    is_variance = kind.name == "variance"
    if isinstance(kind, DecisionKind):
        measure = kind.criterion.measure
        subject = sentence_case(kind.measures[measure].label)
    elif is_variance:
        measure, subject = "relative_score", "The error of σ²"
    else:
        measure, subject = "coverage", "Coverage"
    caption = (
        f"{subject} in every scenario: {study_settings(result)}. "
        f"Each band is a process, and the steps on top tell its scenarios apart. {_BARS}"
    )
    caption = _of_plotted(caption, result)
    parts = _groups_in_parts(_groups_with(result, measure), 6 if style.narrow else 24)
    for name, own_caption, groups in _numbered("nested-loop", caption, parts):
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
            # The key's height follows that of the plot, so one layout leaves it under the legend.
            lay_out(figure)
            data = _scores(result, measure, plotted(result), groups)
            yield name, own_caption, render(figure, style, data)


def _groups_in_parts(grouped: pd.Series, limit: int) -> list[list[str]]:
    """Divide the groups of scenarios evenly among figures, with at most `limit` in each."""
    return _divided(pd.Series(1, grouped.unique()), limit)


def _divided(sizes: pd.Series, limit: float) -> list[list[str]]:
    """Cut the index into the fewest parts of about equal size that fit `limit`, if any can."""
    middles = (sizes.cumsum() - sizes / 2) / sizes.sum()
    for count in range(1, len(sizes)):
        parts = sizes.groupby(np.floor(count * middles))
        if parts.sum().max() <= limit:
            return [part.index.tolist() for _, part in parts]
    return [[name] for name in sizes.index]


def _numbered(name: str, caption: str, parts: Sequence[Part]) -> Iterator[tuple[str, str, Part]]:
    """Give each part of a figure a name and a caption of its own."""
    for number, part in enumerate(parts, 1):
        own_name = name if number == 1 else f"{name}-{number}"
        place = f"Part {number} of {len(parts)}. " if len(parts) > 1 else ""
        yield own_name, place + caption, part


def _with_marks(caption: str, result: ResultTables, names: Sequence[str]) -> str:
    return f"{caption} {marks_note(result, names)}".rstrip()


def _of_plotted(caption: str, result: ResultTables) -> str:
    """Complete the caption of a figure with a line or a panel for each of the `plotted` methods."""
    shown, total = len(leading_plugins(result)), len(plugins_of(result))
    if shown < total:
        caption += f" Of the {total} methods under test, the first {shown} in rank are shown."
    return _with_marks(caption, result, plotted(result))


def _label_left_edge_only(axes: Sequence[Axes]) -> None:
    for ax in axes:
        place = ax.get_subplotspec()
        if place and not place.is_first_col():
            ax.set_ylabel("")


def _scores(
    result: ResultTables, measure: str, names: Sequence[str], groups: Sequence[str] | None = None
) -> list[dict[Any, Any]]:
    """Return a figure's data: one measure of some methods, in all scenarios or some groups."""
    scores = by_scenario(result, measure)
    chosen = scores["estimator"].isin(names)
    if groups is not None:
        shown = result.scenarios.loc[result.scenarios["group"].isin(groups), "scenario"]
        chosen &= scores["scenario"].isin(shown)
    return _rows(scores.loc[chosen])


def _rows(table: pd.DataFrame) -> list[dict[Any, Any]]:
    return table.to_dict("records")
