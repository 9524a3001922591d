from collections.abc import Sequence

from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ....presentation.plots import log_ticks, plot_coverage
from ....presentation.style import GREY, ONE_COLUMN, journal_figure, render, series_style
from ..cells import Cells
from ..drawing import Drawings, agreement
from .study import BATCHES, LABELS, LEVEL, grid_cell

_KEY = (
    "Lines are reproduced, with bars of two standard errors; open markers are published; the "
    "dashed level is nominal."
)


def figures(cells: Cells, seed: int) -> Drawings:
    for label, (rho, n) in enumerate([(0.9, 1280), (0.9, 2560), (0.8, 2560), (0.7, 2560)], 2):
        with journal_figure(ONE_COLUMN, 2.8) as figure:
            _coverages(figure, cells, BATCHES, [(rho, n, k) for k in BATCHES], 0.04)
            log_ticks(figure.axes[0], BATCHES)
            figure.axes[0].set_xlabel("number of batches, k")
            yield (
                str(label),
                f"Figure {label}. Coverage at ρ = {rho}, n = {n}. {_KEY}",
                render(figure),
            )
    with journal_figure(ONE_COLUMN, 2.8) as figure:
        loads = 0.7, 0.8, 0.9
        _coverages(figure, cells, loads, [(rho, 2560, 20) for rho in loads], 0.005)
        figure.axes[0].set(xlabel="traffic intensity, ρ", xticks=loads)
        yield "6", f"Figure 6. Coverage at n = 2560, k = 20. {_KEY}", render(figure)
    yield agreement(
        cells, {"coverage": (["coverage"], "linear"), "half-width": (["half_width"], "log")}
    )


def _coverages(
    figure: Figure,
    cells: Cells,
    x: Sequence[float],
    places: list[tuple[float, int, int]],
    nudge: float,
) -> None:
    ax = figure.subplots()
    for index, method in enumerate(["bm", "ar", "ac", "ar-centred"]):
        found = [grid_cell(cells, "coverage", *place, method) for place in places]
        apart = [value * (1 + nudge * (index - 1.5)) for value in x]
        values, errors = [c.value for c in found], [c.se for c in found]
        plot_coverage(apart, values, errors, label=LABELS[method], style=index, level=LEVEL, ax=ax)
        if printed := [cell.printed.value for cell in found if cell.printed]:
            style = series_style(index)
            style.update(linestyle="none", markerfacecolor="none")
            ax.plot(apart, printed, markersize=5, markeredgewidth=0.7, **style)
    ax.set_ylim(0.15, 1.02)
    published = Line2D(
        [], [], color=GREY, marker="o", mfc="none", ms=5, ls="none", label="published"
    )
    figure.legend(
        handles=[*ax.get_legend_handles_labels()[0], published], loc="outside upper center", ncols=3
    )
