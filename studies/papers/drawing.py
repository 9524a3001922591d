"""The figure of agreement that every paper gets, and helpers for a paper's own figures."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.patches import Rectangle
from numpy.typing import NDArray

from ...presentation.options import TWO_COLUMNS, Drawing, FigureStyle
from ...presentation.plots import VERDICT_LOOKS
from ...presentation.style import GREY, journal_figure, legend_above, render, series_style
from ...presentation.text import plot_label
from .cells import Cell, Cells
from .keys import Check, Key

Drawings = Iterator[Drawing]
"""A figure that the paper prints has its number as its label."""

MAX_ROWS_NAMED = 24  # two such panels fill the height of a page
MAX_NAME_LENGTH = 28  # a longer name would leave its panel no room
_ROW_HEIGHT, _AXIS_HEIGHT = 0.14, 0.55  # inches
_STANDARDISED = "standardised difference, z"


def rows_of(cells: Iterable[Cell]) -> list[dict[str, Any]]:
    """Return the cells as rows of the CSV file beside a figure."""
    return [
        cell.key.factors
        | {
            "statistic": cell.key.statistic,
            "value": cell.value,
            "se": cell.se,
            "replications": cell.replications,
            "published": cell.printed.value if cell.printed else None,
        }
        for cell in cells
    ]


def box(ax: Axes, x: float, y: float, text: str, width: float = 1.0) -> None:
    ax.add_patch(
        Rectangle((x - width / 2, y - 0.3), width, 0.6, fc="white", ec="black", lw=0.8, zorder=3)
    )
    ax.text(x, y, text, ha="center", va="center", zorder=4)


def wire(ax: Axes, *corners: tuple[float, float], arrow: bool = True) -> None:
    ax.plot(*zip(*corners, strict=True), color="black", linewidth=0.8)
    if arrow:
        head = {"arrowstyle": "-|>", "color": "black", "lw": 0.8, "shrinkA": 0, "shrinkB": 0}
        ax.annotate("", corners[-1], corners[-2], arrowprops=head)


# Numbers that agree have closed shapes in cool colours; those that differ have crosses.
_LOOKS: dict[tuple[Check, str], dict[str, Any]] = {
    (Check.INDEPENDENT, "agrees"): {"markerfacecolor": None},
    (Check.INDEPENDENT, "differs"): {"marker": "x"},
    (Check.FITTED, "agrees"): {"marker": "^", "color": series_style(2)["color"]},
    (Check.FITTED, "differs"): {"marker": "+", "color": series_style(3)["color"]},
    (Check.LOOKUP, "agrees"): {"marker": "s", "color": series_style(6)["color"]},
    (Check.LOOKUP, "differs"): {"marker": "1", "color": series_style(4)["color"]},
}


class _AgreementPoint(NamedTuple):
    cell: Cell
    check: Check
    difference: float


def agreement(cells: Cells, check: Callable[[Key], Check], style: FigureStyle) -> Drawing:
    """Plot reproduced minus published, for the simulated numbers or else for the exact ones."""
    printed = [cell for cell in cells.where() if cell.printed]
    simulated = [cell for cell in printed if cell.replications]
    if simulated:
        points = [_AgreementPoint(cell, check(cell.key), cell.z or 0.0) for cell in simulated]
        limit = cells.critical_z
        unit = _STANDARDISED
        caption = _caption(len(points), limit)
    else:
        points = [_AgreementPoint(cell, check(cell.key), _in_roundings(cell)) for cell in printed]
        limit = 1.0
        unit = "difference / rounding"
        caption = (
            f"Reproduced minus published, for the {len(points)} exact numbers, over what the "
            "paper's rounding can explain. A number outside the band differs."
        )
    points.sort(key=lambda point: point.cell.key.table.zfill(3))
    with journal_figure(TWO_COLUMNS, 2.9, style) as figure:
        ax = figure.subplots()
        _draw_points(ax, points, np.arange(len(points)), limit)
        _mark_tables(ax, points)
        ax.set_ylabel(unit)
        legend_above(figure, ax, 4)
        return "agreement", caption, render(figure, style, map(_row, points))


def agreement_by(
    cells: Cells,
    check: Callable[[Key], Check],
    groups: Mapping[str, Mapping[Key, str]],
    style: FigureStyle,
) -> Drawing:
    """Plot the same scores in a panel for each of `groups`, with a row for each of its names."""
    judged = [cell for cell in cells.where() if cell.z is not None]
    points = [_AgreementPoint(cell, check(cell.key), cell.z or 0.0) for cell in judged]
    rows = [list(dict.fromkeys(names[cell.key] for cell in judged)) for names in groups.values()]
    heights = [_AXIS_HEIGHT + _ROW_HEIGHT * min(len(names), MAX_ROWS_NAMED) for names in rows]
    height = sum(heights) if style.narrow else max(heights)
    stacked = {"nrows": len(groups), "height_ratios": heights}
    grid: dict[str, Any] = stacked if style.narrow else {"ncols": len(groups)}
    with journal_figure(TWO_COLUMNS, height + _AXIS_HEIGHT, style) as figure:
        axes = figure.subplots(sharex=True, squeeze=False, **grid).ravel()
        for ax, (title, names), order in zip(axes, groups.items(), rows, strict=True):
            positions = _spread_in_rows([order.index(names[cell.key]) for cell in judged])
            _draw_points(ax, points, positions, cells.critical_z, in_rows=True)
            _name_rows(ax, order)
            ax.set_title(f"by {title}")
        figure.supxlabel(_STANDARDISED)
        legend_above(figure, axes[0], 4)
        caption = _caption(len(points), cells.critical_z)
        if any(math.isinf(point.difference) for point in points):
            caption += " An infinite score is drawn with the largest."
        return "agreement", caption, render(figure, style, map(_row, points))


def _caption(count: int, limit: float) -> str:
    return (
        f"Reproduced minus published, for the {count} simulated numbers, as normal "
        "scores that allow for the Monte Carlo error of both and for rounding. A number "
        f"differs from |z| = {limit:.2f}, the edge of the band. Numbers that share their "
        "replications move together."
    )


def _spread_in_rows(rows: Sequence[int]) -> NDArray:
    """Spread the points of each row over its height, so that none hides another."""
    positions = np.array(rows, float)
    for row in set(rows):
        own = np.equal(rows, row)
        positions[own] += np.linspace(-0.35, 0.35, own.sum() + 2)[1:-1]
    return positions


def _name_rows(ax: Axes, names: Sequence[str]) -> None:
    step = math.ceil(len(names) / MAX_ROWS_NAMED)
    shown = [
        name if len(name) <= MAX_NAME_LENGTH else f"{name[:12]}…{name[13 - MAX_NAME_LENGTH :]}"
        for name in names[::step]
    ]
    ax.set_yticks(range(0, len(names), step), map(plot_label, shown))
    ax.hlines(
        np.arange(1, len(names)) - 0.5, 0, 1, GREY, lw=0.2, transform=ax.get_yaxis_transform()
    )
    ax.tick_params(axis="y", length=0)
    ax.set_ylim(len(names) - 0.5, -0.5)


def _in_roundings(cell: Cell) -> float:
    assert cell.printed
    return (cell.value - cell.printed.value) / (cell.printed.rounding + cell.allowance + 1e-12)


def _draw_points(
    ax: Axes,
    points: Sequence[_AgreementPoint],
    positions: NDArray,
    limit: float,
    in_rows: bool = False,
) -> None:
    """Draw the differences upwards at their `positions`, or sideways if they are `in_rows`."""
    differences = np.array([point.difference for point in points])
    largest = np.abs(differences[np.isfinite(differences)]).max(initial=2 * limit)
    differences = differences.clip(-largest, largest)
    span, line = (ax.axvspan, ax.axvline) if in_rows else (ax.axhspan, ax.axhline)
    span(-limit, limit, color="#E9EEF2", linewidth=0, zorder=0)
    line(0, color=GREY, linewidth=0.6, zorder=1)
    coordinates = np.array([differences, positions] if in_rows else [positions, differences])
    for check in Check:
        for verdict, look in VERDICT_LOOKS.items():
            chosen = [point.check is check and point.cell.verdict == verdict for point in points]
            if any(chosen):
                label = f"{check}, {verdict} ({sum(chosen)})"
                ax.plot(*coordinates[:, chosen], label=label, **look | _LOOKS[check, verdict])
    if largest > 5 * limit:
        (ax.set_xscale if in_rows else ax.set_yscale)("symlog", linthresh=limit)
        _mark_logarithmic(ax.xaxis if in_rows else ax.yaxis, largest)


def _mark_logarithmic(axis: Axis, largest: float) -> None:
    sizes = (3, 10, 30, 100, 300) if largest < 1000 else (10 ** int(math.log10(largest)),)
    low, high = axis.get_view_interval()
    ticks = [tick for size in sizes for tick in (-size, size)]
    ticks = [tick for tick in (0, *ticks) if low <= tick <= high]
    axis.minorticks_off()
    axis.set_ticks(ticks, [f"{tick:g}".replace("-", "−") for tick in ticks])


def _mark_tables(ax: Axes, points: Sequence[_AgreementPoint]) -> None:
    tables = [(name, len(list(run))) for name, run in groupby(p.cell.key.table for p in points)]
    edges = np.cumsum([0, *(length for _, length in tables)]) - 0.5
    for edge in edges[1:-1]:
        ax.axvline(edge, color=GREY, linewidth=0.3, zorder=1)
    ax.set_xticks((edges[1:] + edges[:-1]) / 2, [name for name, _ in tables])
    for label in ax.get_xticklabels():
        if not label.get_text().isdigit():
            label.set_rotation(90)  # a word is wider than its few numbers
    ax.tick_params(axis="x", length=0)
    ax.set(xlabel="the paper's table", xlim=(edges[0] - 1, edges[-1] + 1))


def _row(point: _AgreementPoint) -> dict[str, Any]:
    cell = point.cell
    assert cell.printed
    return cell.key._asdict() | {
        "value": cell.value,
        "se": cell.se,
        "published": cell.printed.value,
        "standardised_difference": point.difference,
        "check": str(point.check),
        "verdict": cell.verdict,
    }
