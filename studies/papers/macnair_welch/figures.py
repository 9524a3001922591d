"""MacNair and Welch's Figures 1 to 4. Each shows one run of a procedure."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from ....exploration import Explorer, Snapshot
from ....exploration.plots import plot_snapshot
from ....exploration.smoothing import ConfidenceBand, Fit
from ....presentation.options import ONE_COLUMN, TWO_COLUMNS, Drawing, FigureStyle
from ....presentation.plots import SHIFTED, plot_intervals, spread_error_bars
from ....presentation.style import (
    GREY,
    journal_figure,
    journal_panels,
    reference_line,
    render,
    series_style,
)
from ....processes import ClosedNetwork
from ..cells import Cells
from ..drawing import Drawings, box, wire
from .goals import ALTERNATIVES, FITS, SELECTIONS, exact_responses

Stages = dict[int, Snapshot]

_CPU_TICKS = 0.005, 0.015, 0.025
# One legend serves all the panels, so it repeats the looks that `plot_snapshot` gives.
_CURVES: dict[str, dict[str, Any]] = {
    "sample mean": series_style(0) | {"linestyle": "none"},
    "fit": {"color": series_style(0)["color"]},
    "rejected fit": {"color": GREY, "linestyle": "--"},
    "exact": {"color": "black", "linestyle": ":"},
}


def figures(cells: Cells, seed: int, style: FigureStyle) -> Drawings:
    models = Explorer("five-models", seed=seed)
    network = Explorer("central-server", seed=seed)
    yield _selection(_spaced(SELECTIONS["best"](models, ALTERNATIVES, best="min"), 6), style)
    yield _network(style)
    yield _curve(_spaced(FITS["curve"](network), 4), style)
    yield _surface(_spaced(FITS["surface"](network), 2), style)


def _spaced(snapshots: Iterable[Snapshot], max_count: int) -> Stages:
    """Choose evenly spaced stages, the first and last included, keyed by their numbers."""
    stages = list(snapshots)
    chosen = np.linspace(0, len(stages) - 1, max_count).round().astype(int).tolist()
    return {i + 1: stages[i] for i in chosen}


def _rows(stages: Stages) -> Iterator[dict[str, Any]]:
    for number, stage in stages.items():
        for row in stage.rows:
            interval = {"n": row.n, "estimate": row.estimate, "low": row.low, "high": row.high}
            yield {"stage": number, **row.parameters, **interval, "selected": row.selected}


def _title(number: int, stage: Snapshot) -> str:
    return f"stage {number}: {len(stage.rows)} points, {sum(row.n for row in stage.rows):,} runs"


def _fit_title(number: int, stage: Snapshot) -> str:
    """Add a line that names the stage's fits."""
    fits = {"fit": stage.fit, "rejected": stage.rejected}
    names = [f"{role}: {_short_name(fit)}" for role, fit in fits.items() if fit]
    return f"{_title(number, stage)}\n{'; '.join(names) or 'no fit'}"


def _short_name(fit: Fit) -> str:
    return "local" if fit.bandwidth else f"degree {fit.degree}"


def _columns(panels: int) -> int:
    """Choose a number of columns that the panels fill, since the number of stages is random."""
    return next(columns for columns in (2, 3, 1) if panels % columns == 0)


def _selection(stages: Stages, style: FigureStyle) -> Drawing:
    height = 1.3 if style.narrow else 1.5
    panels = journal_panels(len(stages), _columns(len(stages)), height, style, sharex=True)
    with panels as (figure, axes):
        for ax, (number, stage) in zip(axes, stages.items(), strict=True):
            rows = stage.rows
            plot_intervals(
                [f"model {i}, n = {row.n}" for i, row in enumerate(rows, 1)],
                [row.estimate for row in rows],
                [row.low for row in rows],
                [row.high for row in rows],
                highlight=[row.selected for row in rows],
                ax=ax,
            )
            ax.set_title(f"stage {number}")
        figure.supxlabel("mean response")
        caption = (
            "Snapshots of one run that selects the smallest of five means, with simultaneous 95% "
            "intervals from n replications. The heavy intervals are still in contention."
        )
        return "1", caption, render(figure, style, _rows(stages))


def _network(style: FigureStyle) -> Drawing:
    disks = {f"io{number}": y for number, y in enumerate([1.2, 0.4, -0.4, -1.2], 1)}
    routes = [
        ("terminals", "cpu", 1),
        *(("cpu", station, 0.2) for station in ("terminals", *disks)),
        *((disk, "cpu", 1) for disk in disks),
    ]
    with journal_figure(ONE_COLUMN, 2.2, style) as figure:
        _draw_network(figure.subplots(), disks)
        data = [{"from": start, "to": end, "probability": p} for start, end, p in routes]
        caption = "The closed queueing network, drawn from the paper's description."
        return "2", caption, render(figure, style, data)


def _draw_network(ax: Axes, disks: dict[str, float]) -> None:
    box(ax, 1, 0, "terminals", 1.7)
    box(ax, 3.4, 0, "cpu")
    wire(ax, (1.85, 0), (2.9, 0))
    for name, y in disks.items():
        box(ax, 6, y, name)
        wire(ax, (3.9, 0), (4.5, 0), (4.5, y), (5.5, y))
        wire(ax, (6.5, y), (7, y), (7, -2), arrow=False)
        ax.text(4.9, y + 0.1, "0.2", ha="center")
    wire(ax, (7, -2), (3.4, -2), (3.4, -0.3))
    wire(ax, (4.5, 1.2), (4.5, 2), (1, 2), (1, 0.3))
    ax.text(2.75, 2.1, "0.2", ha="center")
    ax.set(xlim=(0, 7.2), ylim=(-2.2, 2.4))
    ax.set_axis_off()


def _curve(stages: Stages, style: FigureStyle) -> Drawing:
    cpu = np.linspace(0.005, 0.025, 41)
    exact = [ClosedNetwork.central_server(cpu=time).mean for time in cpu]
    panels = journal_panels(
        len(stages), _columns(len(stages)), 1.85, style, extra_height=0.6, sharex=True, sharey=True
    )
    with panels as (figure, axes):
        for ax, (number, stage) in zip(axes, stages.items(), strict=True):
            plot_snapshot(stage, ax=ax)
            ax.plot(cpu, exact, zorder=3, **_CURVES["exact"])
            ax.set(title=_fit_title(number, stage), xlabel="", ylabel="", xticks=_CPU_TICKS)
            if own := ax.get_legend():
                own.remove()
        keys = [Line2D([], [], label=name, **look) for name, look in _CURVES.items()]
        figure.legend(handles=keys, loc="outside upper center", ncols=2 if style.narrow else 4)
        figure.supxlabel("mean cpu time")
        figure.supylabel("mean response time")
        caption = (
            "Stages of one run that fits the response curve with resolution D = 8 and relative "
            "half-width C = 0.1. Bars are 95% intervals for the means, and the shortest lie within "
            "their markers. The band holds the fit's pointwise 95% intervals. "
            + stages[max(stages)].message
        )
        exact_rows = [
            {"stage": "exact", "cpu": time, "estimate": mean}
            for time, mean in zip(cpu, exact, strict=True)
        ]
        return "3", caption, render(figure, style, [*_rows(stages), *exact_rows])


def _surface(stages: Stages, style: FigureStyle) -> Drawing:
    """Under each surface, draw its intervals on a scale that shows them."""
    exact = [mean for stage in stages.values() for mean in exact_responses(stage)]
    rows = list(map(_with_ratios, _rows(stages), exact))
    think_times = sorted({row["think"] for row in rows})
    with journal_figure(TWO_COLUMNS, 7.9 if style.narrow else 5.0, style) as figure:
        if style.narrow:
            grid = figure.add_gridspec(4, 1, height_ratios=[2, 1, 2, 1])
            places = [(grid[0], grid[1]), (grid[2], grid[3])]
        else:
            grid = figure.add_gridspec(2, 2, height_ratios=[1.8, 1])
            places = [(grid[0, 0], grid[1, 0]), (grid[0, 1], grid[1, 1])]
        ratios = None
        for (above, below), (number, stage) in zip(places, stages.items(), strict=True):
            surface = figure.add_subplot(above, projection="3d")
            _draw_surface(surface, stage, _fit_title(number, stage))
            ratios = figure.add_subplot(below, sharey=ratios)
            _draw_ratios(ratios, [row for row in rows if row["stage"] == number], think_times)
        entries = figure.axes[-1].get_legend_handles_labels()
        figure.legend(*entries, title="think time", loc="outside lower center", ncols=5)
        caption = (
            "The first and last stages of one run that fits the response surface with resolution "
            "D = 4 and relative half-width C = 0.05. The mesh is the fit, or else the rejected "
            "fit; without either, it joins the sample means. Under each surface are the same means "
            f"and 95% intervals, divided by the exact response time. {SHIFTED} "
            + stages[max(stages)].message
        )
        return "4", caption, render(figure, style, rows)


def _with_ratios(row: dict[str, Any], exact: float) -> dict[str, Any]:
    ratios = {f"relative_{name}": row[name] / exact for name in ConfidenceBand._fields}
    return row | {"exact": exact} | ratios


def _draw_ratios(ax: Axes, rows: list[dict[str, Any]], think_times: list[float]) -> None:
    # The first two colours are those of the surface's means and intervals.
    for index, think in enumerate(think_times, 2):
        if chosen := [row for row in rows if row["think"] == think]:
            cpu = [row["cpu"] for row in chosen]
            ratios = [row["relative_estimate"] for row in chosen]
            half_widths = [row["relative_high"] - row["relative_estimate"] for row in chosen]
            look = series_style(index) | {"linestyle": "none", "markersize": 2.5}
            ax.errorbar(cpu, ratios, half_widths, label=f"{think:g}", **look)
    spread_error_bars(ax)
    reference_line(ax, 1)
    ax.set(xlabel="cpu time", ylabel="estimate / exact", xticks=_CPU_TICKS)


def _draw_surface(ax: Any, stage: Snapshot, title: str) -> None:
    plot_snapshot(stage, ax=ax)
    ax.set_title(title, y=0.95)
    ax.set(xlabel="think time", ylabel="cpu time", zlabel="response time")
    ax.set(xticks=[3, 9, 15], yticks=_CPU_TICKS)
    ax.set_box_aspect(None, zoom=0.85)
    ax.grid(False)
    ax.view_init(20, -35)
    ax.tick_params(pad=0)
    ax.zaxis.labelpad = -4
