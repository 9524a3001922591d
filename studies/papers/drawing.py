"""What the papers' figures share: the agreement plot, and boxes and arrows."""

from collections.abc import Iterator, Mapping, Sequence

from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from ...presentation.plots import plain_log_labels, plot_agreement
from ...presentation.style import ONE_COLUMN, TWO_COLUMNS, Drawing, journal_figure, render
from .cells import Cells

Drawings = Iterator[Drawing]


def agreement(cells: Cells, panels: Mapping[str, tuple[Sequence[str], str]]) -> Drawing:
    """`panels` maps a title to its statistics and the scale of its axes."""
    with journal_figure(ONE_COLUMN if len(panels) == 1 else TWO_COLUMNS, 2.7) as figure:
        for ax, (title, (statistics, scale)) in zip(
            figure.subplots(1, len(panels), squeeze=False)[0], panels.items(), strict=True
        ):
            rows = [
                (cell.printed.value, cell.value, cell.se, cell.verdict == "differs")
                for cell in cells.where()
                if cell.printed and cell.key.statistic in statistics
            ]
            published, reproduced, se, differs = zip(*rows, strict=True)
            ax.set(title=title, xscale=scale, yscale=scale)
            plain_log_labels(ax.xaxis, ax.yaxis)
            plot_agreement(published, reproduced, se, differs=differs, ax=ax)
        caption = (
            "Reproduced against published values. Bars are two of our standard errors; the "
            "published values have errors of their own."
        )
        return "agreement", caption, render(figure)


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
