"""Ockerman and Goldsman's Figure 1, and their Tables 2 to 4 as plots."""

from itertools import product
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ....presentation.options import ONE_COLUMN, Drawing, FigureStyle
from ....presentation.plots import SHIFTED, log_ticks, plain_log_labels, spread_error_bars
from ....presentation.style import (
    journal_figure,
    journal_panels,
    legend_above,
    method_style,
    reference_line,
    render,
    series_style,
)
from ..cells import Cells
from ..drawing import Drawings, rows_of
from .experiments import (
    BATCHES,
    ESTIMATORS,
    LENGTHS,
    PROCESSES,
    TABLES,
    TITLES,
    grid_key,
    transient,
)

_METHODS = {"area": "lp_area", "sup": "lp_sup", "bm": "batch_means_20"}
_RUNS = {"yes": "with transient", "no": "no transient"}


def figures(cells: Cells, seed: int, style: FigureStyle) -> Drawings:
    yield _transient(style)
    for name in PROCESSES:
        yield _relative_estimates(cells, name, style)


def _transient(style: FigureStyle) -> Drawing:
    bias = transient("ar1", 1024)
    with journal_figure(ONE_COLUMN, 2.2, style) as figure:
        ax = figure.subplots()
        ax.plot(np.arange(1, 1025), bias, color=series_style(0)["color"])
        ax.set(xlabel="observation, i", ylabel="added bias", xlim=0, ylim=0)
        data = [{"i": i, "bias": value} for i, value in enumerate(bias, 1)]
        caption = "The transient added to the AR(1) process at n = 1024. Its size is fitted."
        return "1", caption, render(figure, style, data)


def _relative_estimates(cells: Cells, name: str, style: FigureStyle) -> Drawing:
    variance = PROCESSES[name].variance_parameter
    # Short runs give the same means with and without the transient, so each has its own panel.
    # The batch counts run across a wide figure, and down a narrow one.
    places = list(product(_RUNS, BATCHES))
    if style.narrow:
        places.sort(key=lambda place: place[1])
    panels = journal_panels(
        6, 3, 1.6, style, narrow_columns=2, extra_height=0.6, sharex=True, sharey=True
    )
    with panels as (figure, axes):
        for ax, (biased, b) in zip(axes, places, strict=True):
            _draw_estimates(ax, cells, name, biased, b)
            ax.set(title=f"b = {b}, {_RUNS[biased]}", yscale="linear" if name == "step" else "log")
            plain_log_labels(ax.yaxis)
        if style.narrow:
            axes[0].set_xticks(LENGTHS[::2], map(str, LENGTHS[::2]))
        figure.supxlabel("run length, n")
        figure.supylabel("mean estimate / σ²")
        legend_above(figure, axes[0])
        caption = (
            f"Mean estimate of σ², divided by σ² = {variance:.3g}, from a run of n observations of "
            f"the {TITLES[name]} process in b batches. An unbiased estimator lies on the dashed "
            f"line at 1. The paper has these means in its Table {TABLES[name]}, and does not plot "
            f"them. {SHIFTED} Bars of two standard errors are drawn, but markers may cover them. "
            + cells.sampling(TABLES[name])
        )
        data = [_with_ratios(row, variance) for row in rows_of(cells.where(tables=[TABLES[name]]))]
        return f"bias-{name}", caption, render(figure, style, data)


def _with_ratios(row: dict[str, Any], variance: float) -> dict[str, Any]:
    """Add what is plotted to a row, whose other columns are in the units of the paper's table."""
    return row | {
        "variance_parameter": variance,
        "relative_estimate": row["value"] / variance,
        "relative_estimate_se": row["se"] / variance,
    }


def _draw_estimates(ax: Axes, cells: Cells, name: str, biased: str, b: int) -> None:
    variance = PROCESSES[name].variance_parameter
    for estimator, label in ESTIMATORS.items():
        found = [cells[grid_key(name, biased, n, b, estimator)] for n in LENGTHS]
        values = [cell.value / variance for cell in found]
        errors = [2 * cell.se / variance for cell in found]
        ax.errorbar(LENGTHS, values, errors, label=label, **method_style(_METHODS[estimator]))
    spread_error_bars(ax)
    reference_line(ax, 1)
    log_ticks(ax, LENGTHS)
