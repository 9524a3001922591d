"""MacNair and Welch's Figures 1 to 4. Each shows one run of a procedure."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ....exploration import Explorer, Snapshot
from ....exploration.plots import plot_snapshot
from ....presentation.options import ONE_COLUMN, Drawing, FigureStyle
from ....presentation.plots import plot_intervals
from ....presentation.style import journal_figure, journal_panels, render
from ....processes import ClosedNetwork
from ..cells import Cells
from ..drawing import Drawings, box, wire
from .goals import ALTERNATIVES, FITS, SELECTIONS

Stages = dict[int, Snapshot]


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


def _selection(stages: Stages, style: FigureStyle) -> Drawing:
    with journal_panels(len(stages), 2, 1.3 if style.narrow else 1.5, style, sharex=True) as (
        figure,
        axes,
    ):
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
    with journal_panels(len(stages), 2, 1.9, style, sharex=True, sharey=True) as (figure, axes):
        for ax, (number, stage) in zip(axes, stages.items(), strict=True):
            ax.plot(cpu, exact, color="black", linestyle=":", label="exact")
            plot_snapshot(stage, ax=ax)
            ax.set(title=_title(number, stage), xlabel="", ylabel="")
            ax.locator_params(axis="x", nbins=5)
            ax.legend(loc="upper left", handlelength=1.5)
        figure.supxlabel("mean cpu time")
        figure.supylabel("mean response time")
        caption = (
            "One run that fits the response curve with D = 8 and C = 0.1, with 95% intervals. "
            + stages[max(stages)].message
        )
        exact_rows = [
            {"stage": "exact", "cpu": time, "estimate": mean}
            for time, mean in zip(cpu, exact, strict=True)
        ]
        return "3", caption, render(figure, style, [*_rows(stages), *exact_rows])


def _surface(stages: Stages, style: FigureStyle) -> Drawing:
    panels = journal_panels(
        len(stages), 2, 3.1, style, extra_height=0, subplot_kw={"projection": "3d"}
    )
    with panels as (figure, axes):
        for ax, (number, stage) in zip(axes, stages.items(), strict=True):
            _draw_surface(ax, stage, _title(number, stage))
        caption = (
            "The first and last stages of one run that fits the response surface with D = 4 and "
            f"C = 0.05, with 95% intervals. {stages[max(stages)].message}"
        )
        return "4", caption, render(figure, style, _rows(stages))


def _draw_surface(ax: Any, stage: Snapshot, title: str) -> None:
    plot_snapshot(stage, ax=ax)
    ax.set_title(title, y=0.95)
    ax.set(xlabel="think time", ylabel="cpu time", zlabel="response time")
    ax.set(xticks=[3, 9, 15], yticks=[0.005, 0.015, 0.025])
    ax.set_box_aspect(None, zoom=0.85)
    ax.grid(False)
    ax.view_init(20, -35)
    ax.tick_params(pad=0)
    ax.zaxis.labelpad = -4
