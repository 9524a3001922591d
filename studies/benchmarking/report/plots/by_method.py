"""Plots with a row for each method, in the leaderboard's order, and a mark for each scenario."""

from collections.abc import Sequence
from itertools import count

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import TwoSlopeNorm
from matplotlib.ticker import LogLocator, MaxNLocator

from .....presentation.plots import plain_log_labels
from .....presentation.style import GREY, reference_line, width_in_inches
from ...scoring.rates import is_short
from ...scoring.result_tables import ResultTables, by_scenario, kind_of_result
from ..wording import marked_names
from .by_scenario import designs_in_order, group_edges, varied_factor
from .methods import PlottedMeasure, plotted_methods, wrapped

# Heights are in lines of text.
_ROW_HEIGHT, _MEAN_TICK = 1.35, 0.55
_ROW_SPREAD = 0.3  # up and down, so that equal values do not hide each other
MAX_LINEAR_RATIO = 3  # widths that differ by more are drawn on a logarithmic scale
_TICKS_PER_INCH = 2.8  # of the axes before the labels of the rows take their part
_USUAL_DIGITS = 4  # of a tick; longer labels leave room for fewer
_DARKEST_MISSES = 4  # times the nominal misses; a longer scale would leave small shortfalls white
MIN_TITLE_LINE = 18  # characters
_NOT_APPLICABLE = "#BDBDBD"


def row_labels(result: ResultTables, names: Sequence[str], characters: int) -> list[str]:
    """Label each method with its rank, in lines of at most so many characters."""
    shown, ranks = marked_names(result), result.leaderboard.set_index("estimator")["rank"]
    return [
        wrapped(
            shown[name] if pd.isna(ranks[name]) else f"{ranks[name]}. {shown[name]}", characters
        )
        for name in names
    ]


def row_edges(labels: Sequence[str]) -> np.ndarray:
    """Return where each row begins and the last one ends, in lines of text from the top."""
    return np.cumsum([0, *(label.count("\n") + _ROW_HEIGHT for label in labels)])


def plotted_width(result: ResultTables) -> PlottedMeasure:
    """Return the measure of what a method's coverage costs."""
    for measure, label in (
        ("relative_half_width", "width / ideal"),
        ("relative_size", "size / needed"),
        ("charged_width", "width / ideal"),
    ):
        if len(by_scenario(result, measure)):
            return PlottedMeasure(measure, label, reference=1, is_cost=True)
    return PlottedMeasure("sample_size", "sample size", is_cost=True)


def draw_rows(
    result: ResultTables,
    names: Sequence[str],
    labels: Sequence[str],
    shown: Sequence[PlottedMeasure],
    axes: Sequence[Axes],
) -> None:
    """Draw each of the measures `shown` in a panel of its own, with a dot for each scenario."""
    edges = row_edges(labels)
    for one, ax in zip(shown, axes, strict=True):
        values = _draw_scenarios(ax, result, names, one, edges)
        if one.reference is not None:
            reference_line(ax, one.reference, vertical=True)
        if not one.is_cost:
            ax.xaxis.set_major_locator(
                MaxNLocator(int(_room_for_ticks(ax)), steps=[1, 2, 4, 5, 10])
            )
        elif len(values) and 0 < MAX_LINEAR_RATIO * values.min() < values.max():
            _make_logarithmic(ax, values.min(), values.max())
        ax.set_xlabel(one.label)
    left, *others = axes
    _label_rows(left, result, names, labels)
    for ax in others:
        ax.set(yticks=[], ylim=left.get_ylim())


def _room_for_ticks(ax: Axes) -> float:
    return _TICKS_PER_INCH * width_in_inches(ax)


def _make_logarithmic(ax: Axes, low: float, high: float) -> None:
    """Give the x axis as many round ticks as it has room for."""
    decades, digits = np.log10(high / low), len(f"{high:.0f}")
    room = _room_for_ticks(ax) * min(1, _USUAL_DIGITS / digits)
    steps = next((one for one in ((1, 2, 5), (1, 3)) if len(one) * decades <= room), (1,))
    ax.set_xscale("log")
    ax.xaxis.set_major_locator(LogLocator(subs=steps, numticks=max(3, int(room))))
    plain_log_labels(ax.xaxis)


def _draw_scenarios(
    ax: Axes, result: ResultTables, names: Sequence[str], shown: PlottedMeasure, edges: np.ndarray
) -> np.ndarray:
    """Draw a dot for each scenario, and a tick at their mean. Return all the values."""
    table = _methods_by_scenarios(result, shown.measure, names, result.scenarios["scenario"])
    if shown.is_geometric:
        table = np.where(table > 0, table, np.nan)  # 0 has no place on a logarithmic axis
    offsets = _ROW_SPREAD * np.linspace(-1, 1, table.shape[1]) if table.shape[1] > 1 else 0
    rows = zip(plotted_methods(result, names), table, edges[:-1], edges[1:], strict=True)
    for place, (method, values, top, bottom) in enumerate(rows):
        is_own = method.name in result.settings["estimators"]
        colour = method.look["color"] if is_own else GREY
        if is_own or place % 2:
            ax.axhspan(top, bottom, color=colour, alpha=0.12 if is_own else 0.06, linewidth=0)
        middle = (top + bottom) / 2
        marker, size, alpha = (method.look["marker"], 3.8, 0.9) if is_own else ("o", 2.4, 0.6)
        ax.plot(values, middle + offsets, marker, color=colour, markersize=size, alpha=alpha, mew=0)
        if np.isfinite(values).any():
            mean = np.exp(np.nanmean(np.log(values))) if shown.is_geometric else np.nanmean(values)
            ax.vlines(mean, middle - _MEAN_TICK, middle + _MEAN_TICK, "black", linewidth=0.8)
    return table[np.isfinite(table)]


def draw_heat_map(
    result: ResultTables,
    names: Sequence[str],
    labels: Sequence[str],
    groups: Sequence[str],
    ax: Axes,
) -> ScalarMappable:
    """Colour each method's rate in the scenarios of `groups`, with white at the level."""
    level, design = result.settings["level"], designs_in_order(result, groups)
    coverage, se = (
        _methods_by_scenarios(
            result, kind_of_result(result).rate.measure, names, design["scenario"], column
        )
        for column in ("value", "se")
    )
    edges, columns = row_edges(labels), np.arange(len(design) + 1)
    scale = TwoSlopeNorm(level, max(0, 1 - _DARKEST_MISSES * (1 - level)), 1)
    colours = colormaps["RdBu"].with_extremes(bad=_NOT_APPLICABLE)
    cells = ax.pcolormesh(columns, edges, coverage, cmap=colours, norm=scale)
    row, column = np.nonzero(is_short(coverage, se, level))
    dots = {"color": "black", "markersize": 2.5, "markeredgecolor": "white", "markeredgewidth": 0.4}
    ax.plot(column + 0.5, (edges[row] + edges[row + 1]) / 2, "o", **dots)
    _label_rows(ax, result, names, labels)
    _label_columns(ax, design)
    ax.set_xlabel(varied_factor(result))
    for place, name in enumerate(names):
        if name in result.settings["estimators"]:
            ax.axhspan(
                *edges[place : place + 2], fill=False, linewidth=0.9, clip_on=False, zorder=3
            )
    ax.spines[:].set_visible(False)
    ax.tick_params(length=0)
    return cells


def group_titles(design: pd.DataFrame) -> list[str]:
    """Wrap the name of each group in fewer lines than it has columns, to leave space between."""
    titles = []
    for group, columns in design.groupby("group", sort=False).size().items():
        tries = (wrapped(str(group), width) for width in count(MIN_TITLE_LINE))
        lines = max(1, columns - 1)
        titles.append(next(title for title in tries if title.count("\n") < lines))
    return titles


def _label_columns(ax: Axes, design: pd.DataFrame) -> None:
    """Put each scenario's design below its column, and its process above."""
    ax.set_xticks(np.arange(len(design)) + 0.5, design["design"], rotation=90)
    edges = group_edges(design)
    ax.vlines(edges[1:-1], *ax.get_ylim(), "white", linewidth=1.5)
    above = ax.secondary_xaxis("top")
    titles = group_titles(design)
    above.set_xticks((edges[:-1] + edges[1:]) / 2, titles, rotation=90, multialignment="left")
    above.spines[:].set_visible(False)
    above.tick_params(length=0)


def _label_rows(
    ax: Axes, result: ResultTables, names: Sequence[str], labels: Sequence[str]
) -> None:
    edges = row_edges(labels)
    ax.set_yticks((edges[:-1] + edges[1:]) / 2, labels)
    ax.set_ylim(edges[-1], 0)
    ax.tick_params("y", length=0)
    for name, label in zip(names, ax.get_yticklabels(), strict=True):
        if name in result.settings["estimators"]:
            label.set_fontweight("bold")


def _methods_by_scenarios(
    result: ResultTables,
    measure: str,
    names: Sequence[str],
    scenarios: pd.Series,
    column: str = "value",
) -> np.ndarray:
    """Return a row for each method, with NaN where it has no such score."""
    table = by_scenario(result, measure).pivot(index="estimator", columns="scenario", values=column)
    return table.reindex(index=list(names), columns=scenarios).to_numpy(float)
