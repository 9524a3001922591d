"""Matejcik's examples as range plots, and our study of coverage."""

from ....presentation.options import Drawing, FigureStyle
from ....presentation.plots import SHIFTED, plot_coverage, plot_intervals, spread_error_bars
from ....presentation.style import GREY, journal_panels, legend_above, reference_line, render
from ..cells import Cells
from ..drawing import Drawings, rows_of
from .experiments import (
    BONFERRONI,
    EXAMPLE,
    EXTREMES,
    GOALS,
    LARGE_K,
    LEVEL,
    SPHERICITY,
    STRUCTURES,
    SYSTEMS,
    Procedure,
    Setting,
    comparison,
    study_key,
)

# The first and the last nearly coincide, and this order shifts them furthest apart.
_LINES = {
    Procedure("best", "max"): "k systems, one stage",
    LARGE_K: "large k",
    BONFERRONI: "k systems, two stages",
}


def figures(cells: Cells, seed: int, style: FigureStyle) -> Drawings:
    yield _intervals(cells, style)
    yield _coverage(cells, style)


def _intervals(cells: Cells, style: FigureStyle) -> Drawing:
    with journal_panels(2, 2, 1.2, style) as (figure, axes):
        for ax, best in zip(axes, GOALS, strict=True):
            result = comparison(best)
            ends = result.estimate, result.low, result.high
            plot_intervals(list(EXAMPLE), *ends, highlight=result.candidates, ax=ax)
            ax.axvline(0, color=GREY, linewidth=0.6, zorder=0)
            ax.set_xlabel(f"mean minus the {EXTREMES[best]} of the others")
        caption = (
            "Matejcik's worked example: simultaneous 95% intervals from ten replications. The "
            "heavy ones belong to systems that may be the best."
        )
        data = rows_of(cells.where(tables=GOALS.values()))
        return "intervals", caption, render(figure, style, data)


def _coverage(cells: Cells, style: FigureStyle) -> Drawing:
    shown = []
    with journal_panels(4, 2, 1.7, style, extra_height=0.6, sharey=True) as (figure, axes):
        for ax, (variances, sphericity) in zip(axes, STRUCTURES, strict=True):
            settings = [Setting(variances, sphericity, k) for k in SYSTEMS]
            for index, (procedure, name) in enumerate(_LINES.items()):
                found = [cells[study_key("coverage", setting, procedure)] for setting in settings]
                values = [cell.value for cell in found]
                errors = [cell.se for cell in found]
                plot_coverage(SYSTEMS, values, errors, label=name, style=index, ax=ax)
                shown += found
            spread_error_bars(ax)
            reference_line(ax, LEVEL)
            ax.set(title=f"{variances} variances, {SPHERICITY[sphericity]}")
            ax.set(xlabel="systems, k", xticks=SYSTEMS[::2])
            ax.label_outer()
        legend_above(figure, axes[0])
        caption = (
            "Coverage of nominal 95% intervals (dashed level) when seeking the largest mean, from "
            f"{shown[0].replications:,} replications, with bars of two standard errors. {SHIFTED}"
        )
        return "coverage", caption, render(figure, style, rows_of(shown))
