import numpy as np

from ....presentation.plots import log_ticks, plain_log_labels
from ....presentation.style import (
    ONE_COLUMN,
    TWO_COLUMNS,
    journal_figure,
    legend_above,
    reference_line,
    render,
    series_style,
)
from ..cells import Cells
from ..drawing import Drawings, agreement
from .study import BATCHES, ESTIMATORS, LENGTHS, PROCESSES, TABLES, TITLES, transient


def figures(cells: Cells, seed: int) -> Drawings:
    with journal_figure(ONE_COLUMN, 2.2) as figure:
        ax = figure.subplots()
        ax.plot(np.arange(1, 1025), transient("ar1", 1024), color=series_style(0)["color"])
        ax.set(xlabel="observation, i", ylabel="added bias", xlim=0, ylim=0)
        yield "1", "Figure 1. The transient added to the AR(1) process at n = 1024.", render(figure)

    for name, process in PROCESSES.items():
        with journal_figure(TWO_COLUMNS, 2.5) as figure:
            axes = figure.subplots(1, len(BATCHES), sharey=True)
            for ax, b in zip(axes, BATCHES, strict=True):
                for index, (estimator, label) in enumerate(ESTIMATORS.items()):
                    for biased, suffix in ("yes", "with transient"), ("no", "without"):
                        found = cells.where(
                            tables=[TABLES[name]], transient=biased, b=b, estimator=estimator
                        )
                        value, se = (
                            np.array([(c.value, c.se) for c in found]).T
                            / process.variance_parameter
                        )
                        style = series_style(index) | {"linestyle": "-"}
                        style |= (
                            {}
                            if biased == "yes"
                            else {"linestyle": ":", "markerfacecolor": "white"}
                        )
                        ax.errorbar(LENGTHS, value, 2 * se, label=f"{label}, {suffix}", **style)
                reference_line(ax, 1)
                log_ticks(ax, LENGTHS)
                ax.set(title=f"{b} batches", xlabel="run length, n")
            axes[0].set(yscale="linear" if name == "step" else "log", ylabel="mean estimate / σ²")
            plain_log_labels(axes[0].yaxis)
            legend_above(figure, axes[0])
            caption = (
                f"Table {TABLES[name]} as a plot: bias for the {TITLES[name]} process. Bars of "
                "two standard errors are smaller than the markers."
            )
            yield f"bias-{name}", caption, render(figure)

    yield agreement(
        cells, {"mean estimates": (["mean_estimate"], "log"), "constants": (["constant"], "linear")}
    )
