"""Ockerman and Goldsman's Figure 1, and their Tables 2 to 4 as plots."""

from itertools import product

import numpy as np
from matplotlib.axes import Axes

from ....presentation.options import ONE_COLUMN, Drawing, FigureStyle
from ....presentation.plots import log_ticks, plain_log_labels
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
_RUNS = {"yes": "with transient", "no": "without"}


def figures(cells: Cells, seed: int, style: FigureStyle) -> Drawings:
    yield _transient(style)
    for name in PROCESSES:
        yield _bias(cells, name, style)


def _transient(style: FigureStyle) -> Drawing:
    bias = transient("ar1", 1024)
    with journal_figure(ONE_COLUMN, 2.2, style) as figure:
        ax = figure.subplots()
        ax.plot(np.arange(1, 1025), bias, color=series_style(0)["color"])
        ax.set(xlabel="observation, i", ylabel="added bias", xlim=0, ylim=0)
        data = [{"i": i, "bias": value} for i, value in enumerate(bias, 1)]
        caption = "The transient added to the AR(1) process at n = 1024. Its size is fitted."
        return "1", caption, render(figure, style, data)


def _bias(cells: Cells, name: str, style: FigureStyle) -> Drawing:
    variance = PROCESSES[name].variance_parameter
    height = 1.6 if style.narrow else 2.0
    panels = journal_panels(3, 3, height, style, extra_height=0.8, sharex=True, sharey=True)
    with panels as (figure, axes):
        for ax, b in zip(axes, BATCHES, strict=True):
            _draw_estimates(ax, cells, name, b)
            ax.set(title=f"{TITLES[name]}, {b} batches", xlabel="run length, n")
            ax.set(ylabel="mean estimate / σ²", yscale="linear" if name == "step" else "log")
            plain_log_labels(ax.yaxis)
            ax.label_outer()
        legend_above(figure, axes[0])
        caption = (
            f"Bias of three estimators of σ² for the {TITLES[name]} process, with bars of two "
            f"standard errors. {cells.sampling(TABLES[name])}"
        )
        rows = rows_of(cells.where(tables=[TABLES[name]]))
        data = [row | {"variance_parameter": variance} for row in rows]
        return f"bias-{name}", caption, render(figure, style, data)


def _draw_estimates(ax: Axes, cells: Cells, name: str, b: int) -> None:
    variance = PROCESSES[name].variance_parameter
    for (estimator, label), (biased, run) in product(ESTIMATORS.items(), _RUNS.items()):
        found = [cells[grid_key(name, biased, n, b, estimator)] for n in LENGTHS]
        look = method_style(_METHODS[estimator])
        if biased == "no":
            look |= {"markerfacecolor": "white", "linewidth": 0.5}
        values = [cell.value / variance for cell in found]
        errors = [2 * cell.se / variance for cell in found]
        ax.errorbar(LENGTHS, values, errors, label=f"{label}, {run}", **look)
    reference_line(ax, 1)
    log_ticks(ax, LENGTHS)
