"""What the papers' figures share: their data as rows, and boxes and arrows."""

from collections.abc import Iterable, Iterator
from typing import Any

from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from ...presentation.style import Drawing
from .cells import Cell

Drawings = Iterator[Drawing]
"""A figure of the paper's has its number as its label."""


def rows_of(cells: Iterable[Cell]) -> list[dict[str, Any]]:
    """For the CSV file beside a figure."""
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
