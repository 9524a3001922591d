"""The figures of a benchmark's report."""

import math
from collections.abc import Iterator

from ...presentation.plots import plain_log_labels
from ...presentation.style import (
    ONE_COLUMN,
    TWO_COLUMNS,
    Drawing,
    journal_figure,
    legend_above,
    render,
)
from . import plots
from .findings import Findings
from .layout import featured

_BARS = "Bars are two standard errors."


def figures(result: Findings) -> Iterator[Drawing]:
    kind = result.settings["estimator_kind"]
    if kind != "variance":
        yield from _coverage_figures(result)
    with journal_figure(TWO_COLUMNS, 3.4) as figure:
        ax = figure.subplots()
        plots.plot_nested_loop(
            result, measure="relative_score" if kind == "variance" else "coverage", ax=ax
        )
        if kind == "variance":
            ax.set(yscale="log", ylabel="mean squared error / σ⁴")
            plain_log_labels(ax.yaxis)
        legend_above(figure, ax)
        yield (
            "nested-loop",
            f"Every scenario; within a process, the runs lengthen from left to right. {_BARS}",
            render(figure),
        )


def _coverage_figures(result: Findings) -> Iterator[Drawing]:
    with journal_figure(ONE_COLUMN, 3.0) as figure:
        plots.plot_coverage_against_width(result, ax=figure.subplots())
        caption = (
            "Coverage against its cost, averaged over the scenarios. Grey points are the other "
            f"estimators, by rank. {_BARS}"
        )
        yield "coverage-width", caption, render(figure)

    processes = result.scores["process"].unique()[:24]
    columns = min(4 if len(processes) > 9 else 3, len(processes))
    rows = math.ceil(len(processes) / columns)
    with journal_figure(TWO_COLUMNS, 0.9 + 1.45 * rows) as figure:
        axes = figure.subplots(rows, columns, sharey=True, squeeze=False).ravel()
        for index, ax in enumerate(axes):
            if index >= len(processes):
                ax.set_axis_off()
                continue
            plots.plot_coverage_against_length(result, processes[index], ax=ax)
            ax.tick_params(axis="x", labelsize=6)
            ax.set_ylabel("" if index % columns else "coverage")
        legend_above(figure, axes[0])
        yield (
            "coverage-length",
            f"Coverage in each process; the dashed level is nominal. {_BARS}",
            render(figure),
        )

    if len(result.coverage_function):
        with journal_figure(ONE_COLUMN, 3.4) as figure:
            legend_above(figure, plots.plot_coverage_function(result, ax=figure.subplots()), 2)
            yield (
                "coverage-function",
                f"The coverage function: a valid method follows the diagonal. {_BARS}",
                render(figure),
            )

    names = featured(result, 3)[:4]
    with journal_figure(TWO_COLUMNS, 2.6) as figure:
        for ax, name in zip(
            figure.subplots(1, len(names), sharex=True, squeeze=False)[0], names, strict=True
        ):
            plots.plot_zip(result, name, ax=ax).label_outer()
        caption = (
            f"Zip plots for {result.focus.name}: intervals ranked by how near they came to "
            "missing the truth. Misses are dark, and should begin at the dashed line."
        )
        yield "zip", caption, render(figure)
