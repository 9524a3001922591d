from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ....exploration import Explorer, Snapshot
from ....exploration.plots import plot_snapshot
from ....presentation.style import ONE_COLUMN, TWO_COLUMNS, journal_figure, render
from ....processes import ClosedNetwork
from ..cells import Cells
from ..drawing import Drawings, agreement, box, wire
from .goals import ALTERNATIVES, FITS, SELECTIONS


def figures(cells: Cells, seed: int) -> Drawings:
    stages = list(SELECTIONS["best"](Explorer("five-models", seed=seed), ALTERNATIVES, best="min"))
    with journal_figure(TWO_COLUMNS, 3.2) as figure:
        for ax, stage in zip(
            figure.subplots(2, 3, sharex=True).flat, _spaced(stages, 6), strict=True
        ):
            plot_snapshot(stages[stage], ax=ax)
            ax.set_yticks(
                range(5), [f"{i + 1} (n = {row.n})" for i, row in enumerate(stages[stage].rows)]
            )
            ax.set(title=f"stage {stage + 1}", xlabel="")
        figure.supxlabel("mean response", fontsize=8)
        figure.supylabel("model", fontsize=8)
        caption = (
            "Figure 1. Six snapshots of selecting the smallest of five means; the heavy "
            "intervals are still in contention."
        )
        yield "1", caption, render(figure)

    with journal_figure(ONE_COLUMN, 2.2) as figure:
        _network(figure.subplots())
        yield (
            "2",
            "Figure 2. The closed queueing network, drawn from the paper's description.",
            render(figure),
        )

    explorer = Explorer("central-server", seed=seed)
    stages, cpu = list(FITS["curve"](explorer)), np.linspace(0.005, 0.025, 41)
    exact = [ClosedNetwork.central_server(cpu=time).mean for time in cpu]
    shown = _spaced(stages, min(4, len(stages)))
    layout, height = ((2, 2), 4.2) if len(shown) == 4 else ((1, len(shown)), 2.5)
    with journal_figure(TWO_COLUMNS, height) as figure:
        panels = figure.subplots(*layout, sharex=True, sharey=True, squeeze=False)
        for ax, stage in zip(panels.flat, shown, strict=True):
            ax.plot(cpu, exact, color="black", linestyle=":", label="exact")
            plot_snapshot(stages[stage], ax=ax)
            ax.set(title=_title(stages, stage), xlabel="mean cpu time", ylabel="mean response time")
            ax.locator_params(axis="x", nbins=5)
            ax.legend(loc="upper left", fontsize=6, handlelength=1.5)
            ax.label_outer()
        yield (
            "3",
            f"Figure 3. Fitting the response curve with D = 8, C = 0.1. {stages[-1].message}",
            render(figure),
        )

    stages = list(FITS["surface"](explorer))
    with journal_figure(TWO_COLUMNS, 2.5) as figure:
        axes: Any = figure.subplots(1, 3, subplot_kw={"projection": "3d"})
        for ax, stage in zip(axes, [0, min(1, len(stages) - 1), len(stages) - 1], strict=True):
            plot_snapshot(stages[stage], ax=ax)
            ax.set_title(_title(stages, stage), y=0.87)
            ax.set(xlabel="think time", ylabel="cpu time", zlabel="response time")
            ax.set(xticks=[3, 9, 15], yticks=[0.005, 0.015, 0.025])
            ax.set_box_aspect(None, zoom=0.8)
            ax.grid(False)
            ax.view_init(20, -35)
            ax.tick_params(pad=-2)
            ax.xaxis.labelpad = ax.yaxis.labelpad = -4
            ax.zaxis.labelpad = -9
        yield (
            "4",
            f"Figure 4. Fitting the response surface with D = 4, C = 0.05. {stages[-1].message}",
            render(figure),
        )

    yield agreement(cells, {"coverage": (["coverage"], "linear")})


def _spaced(stages: list[Snapshot], many: int) -> list[int]:
    return np.linspace(0, len(stages) - 1, many).round().astype(int).tolist()


def _title(stages: list[Snapshot], stage: int) -> str:
    rows = stages[stage].rows
    return f"stage {stage + 1}: {len(rows)} points, {sum(row.n for row in rows)} runs"


def _network(ax: Axes) -> None:
    box(ax, 1, 0, "terminals", 1.7)
    box(ax, 3.4, 0, "cpu")
    wire(ax, (1.85, 0), (2.9, 0))
    for number, y in enumerate([1.2, 0.4, -0.4, -1.2], 1):
        box(ax, 6, y, f"io{number}")
        wire(ax, (3.9, 0), (4.5, 0), (4.5, y), (5.5, y))
        wire(ax, (6.5, y), (7, y), (7, -2), arrow=False)
        ax.text(4.9, y + 0.08, "0.2", ha="center", fontsize=7)
    wire(ax, (7, -2), (3.4, -2), (3.4, -0.3))
    wire(ax, (4.5, 1.2), (4.5, 2), (1, 2), (1, 0.3))
    ax.text(2.75, 2.08, "0.2", ha="center", fontsize=7)
    ax.set(xlim=(0, 7.2), ylim=(-2.2, 2.4))
    ax.set_axis_off()
