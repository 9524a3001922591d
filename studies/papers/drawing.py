"""The figure of agreement that every paper gets, and helpers for a paper's own figures."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from ...presentation.options import TWO_COLUMNS, Drawing, FigureStyle
from ...presentation.plots import VERDICT_LOOKS
from ...presentation.style import GREY, journal_figure, legend_above, render, series_style
from .cells import Cell, Cells
from .keys import Check, Key

Drawings = Iterator[Drawing]
"""A figure that the paper prints has its number as its label."""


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
        unit = "standardised difference, z"
        caption = (
            f"Reproduced minus published, for the {len(points)} simulated numbers, as normal "
            "scores that allow for the Monte Carlo error of both and for rounding. A number "
            f"differs from |z| = {limit:.2f}, the edge of the band. Numbers that share their "
            "replications move together."
        )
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
        _draw_points(ax, points, limit)
        _mark_tables(ax, points)
        ax.set_ylabel(unit)
        legend_above(figure, ax, 4)
        return "agreement", caption, render(figure, style, map(_row, points))


def _in_roundings(cell: Cell) -> float:
    assert cell.printed
    return (cell.value - cell.printed.value) / (cell.printed.rounding + cell.allowance + 1e-12)


def _draw_points(ax: Axes, points: Sequence[_AgreementPoint], limit: float) -> None:
    differences = np.array([point.difference for point in points])
    ax.axhspan(-limit, limit, color="#E9EEF2", linewidth=0, zorder=0)
    ax.axhline(0, color=GREY, linewidth=0.6, zorder=1)
    for check in Check:
        for verdict, look in VERDICT_LOOKS.items():
            chosen = [
                i
                for i, point in enumerate(points)
                if point.check is check and point.cell.verdict == verdict
            ]
            if chosen:
                label = f"{check}, {verdict} ({len(chosen)})"
                ax.plot(chosen, differences[chosen], label=label, **look | _LOOKS[check, verdict])
    if np.abs(differences).max() > 5 * limit:
        ax.set_yscale("symlog", linthresh=limit)
        ticks = [tick for size in (3, 10, 30, 100, 300) for tick in (-size, size)]
        low, high = ax.get_ylim()
        ticks = [tick for tick in (0, *ticks) if low <= tick <= high]
        ax.minorticks_off()
        ax.set_yticks(ticks, [str(tick).replace("-", "−") for tick in ticks])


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
