"""Lee and Azadivar's Figures 2 to 6, and the printed values against short cycles."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from ....estimators.registry import METHODS
from ....presentation.options import Drawing, FigureStyle
from ....presentation.plots import (
    SHIFTED,
    log_ticks,
    plain_log_labels,
    plot_coverage,
    spread_error_bars,
)
from ....presentation.style import (
    journal_panels,
    legend_above,
    method_style,
    reference_line,
    render,
    series_style,
)
from ..cells import Cell, Cells
from ..drawing import Drawings, rows_of
from .experiments import BATCHES, LENGTHS, LEVEL, SETTINGS, TABLES, grid_key
from .short_cycles import (
    MAX_CYCLE_LENGTH,
    MIN_CYCLE_LENGTH,
    STATISTICS,
    band_key,
    printed_values,
    short_cycle_band,
    sound_band,
)

_AR, _AC = "ar2_batch_means", "autocorrelation_batch_means"
_LINES = {
    # It nearly coincides with the solid line of the autocorrelation method, so it lies on top.
    "bm": ("Batch means", method_style("batch_means_20") | {"zorder": 3}),
    "ar": (f"{METHODS[_AR].display_name}, uncentred", series_style(0)),
    # A square would cover much of a triangle beside it, so the triangles lie on top of all.
    "ar-centred": (METHODS[_AR].display_name, method_style(_AR) | {"zorder": 4}),
    # It has the same marker as batch means, so it is hollow for readers without colour.
    "ac": (METHODS[_AC].display_name, method_style(_AC) | {"markerfacecolor": "white"}),
}


def figures(cells: Cells, seed: int, style: FigureStyle) -> Drawings:
    for number, (rho, n) in enumerate([(0.9, 1280), (0.9, 2560), (0.8, 2560), (0.7, 2560)], 2):
        settings = [(rho, n, k) for k in BATCHES]
        yield _coverage_figure(cells, number, f"ρ = {rho}, n = {n}", "k", settings, style)
    settings = [(rho, 2560, 20) for rho in sorted(TABLES)]
    yield _coverage_figure(cells, 6, "n = 2560, k = 20", "rho", settings, style)
    yield _cycles_figure(cells, style)


def _coverage_figure(
    cells: Cells,
    number: int,
    title: str,
    factor: str,
    settings: Sequence[tuple[float, int, int]],
    style: FigureStyle,
) -> Drawing:
    lines = {
        method: [cells[grid_key("coverage", *setting, method)] for setting in settings]
        for method in _LINES
    }
    x = [float(cell.key.factors[factor]) for cell in lines["bm"]]
    extra = 1.5 if style.narrow else 0.9  # a narrow legend has a line for each method
    panels = journal_panels(2, 2, 1.9, style, narrow_columns=2, extra_height=extra, sharey=True)
    with panels as (figure, (ours, theirs)):
        for method, found in lines.items():
            _draw_method(ours, theirs, x, method, found)
        for ax, source in (ours, "reproduced"), (theirs, "published"):
            spread_error_bars(ax)
            reference_line(ax, LEVEL)
            ax.set(title=f"{source}\n{title}", ylim=(0.15, 1.02))
            if factor == "k":
                log_ticks(ax, x)
                ax.set_xlabel("batches, k")
            else:
                ax.set(xlabel="traffic intensity, ρ", xticks=x)
        legend_above(figure, ours, 4)
        caption = (
            "Coverage of nominal 90% intervals (dashed level) from a run of n delays in k batches, "
            f"in the M/M/1 queue at {title}. Ours are from {lines['bm'][0].replications:,} "
            "replications, with bars of two standard errors. The paper's are from 200, and it has "
            f"only the uncentred AR(2) method. {SHIFTED}"
        )
        data = rows_of(cell for found in lines.values() for cell in found)
        return str(number), caption, render(figure, style, data)


def _draw_method(ours: Axes, theirs: Axes, x: list[float], method: str, found: list[Cell]) -> None:
    name, look = _LINES[method]
    values = [cell.value for cell in found]
    plot_coverage(x, values, [cell.se for cell in found], label=name, style=look, ax=ours)
    if printed := [cell.printed.value for cell in found if cell.printed]:
        theirs.errorbar(x, printed, **look)  # without bars, so that it too can be shifted


def _cycles_figure(cells: Cells, style: FigureStyle) -> Drawing:
    rows = list(_band_rows(cells))
    panels = journal_panels(6, 3, 1.8, style, narrow_columns=2, extra_height=0.5, sharex=True)
    # The loads run across a wide figure, and down a narrow one.
    places = list(product(STATISTICS, TABLES))
    if style.narrow:
        places.sort(key=lambda place: -place[1])
    with panels as (figure, axes):
        for ax, (statistic, rho) in zip(axes, places, strict=True):
            measure = statistic.removeprefix("log_")
            _draw_bands(ax, [r for r in rows if (r["statistic"], r["rho"]) == (measure, rho)])
            ax.set(title=f"ρ = {rho}", ylabel=measure.replace("_", "-"))
            if measure == "coverage":
                ax.set_ylim(0, 1.02)
            else:
                ax.set(yscale="log", ylim=(0.07, 15))
                ax.set_yticks([0.1, 0.3, 1, 3, 10])
                plain_log_labels(ax.yaxis)
            if style.narrow:
                ax.tick_params(axis="x", labelrotation=90)
        figure.supxlabel("run length, n")
        legend_above(figure, axes[0])
        cycles = cells[band_key("coverage", *SETTINGS[0])].replications
        caption = (
            "The printed coverage and mean half-width of nominal 90% intervals from a run of n "
            "delays in five batches, against what a study of 200 runs gives with a sound "
            "generator, and on one cycle of "
            f"{MIN_CYCLE_LENGTH:,} to {MAX_CYCLE_LENGTH:,} random numbers ({cycles:,} such "
            "cycles). Bands are the mean ± 2 standard deviations. The coverage printed for "
            "ρ = 0.8, n = 640 is probably a misprint."
        )
        return "cycles", caption, render(figure, style, rows)


def _band_rows(cells: Cells) -> Iterator[dict[str, Any]]:
    def shown(statistic: str, values: NDArray) -> NDArray:
        return values.clip(0, 1) if statistic == "coverage" else np.exp(values)

    for statistic in STATISTICS:
        columns = {"published": shown(statistic, printed_values()[statistic])}
        for source, band in ("sound", sound_band), ("cycle", short_cycle_band):
            centre, half_width = band(cells, statistic)
            columns[f"{source}_low"] = shown(statistic, centre - half_width)
            columns[f"{source}_high"] = shown(statistic, centre + half_width)
        for i, (rho, n, k) in enumerate(SETTINGS):
            if k == 5:
                setting = {"statistic": statistic.removeprefix("log_"), "rho": rho, "n": n, "k": k}
                yield setting | {name: values[i] for name, values in columns.items()}


def _draw_bands(ax: Axes, rows: list[dict[str, Any]]) -> None:
    def column(name: str) -> list[float]:
        return [row[name] for row in rows]

    cycle = column("cycle_low"), column("cycle_high")
    sound = column("sound_low"), column("sound_high")
    ax.fill_between(LENGTHS, *cycle, color="#FBE3CF", linewidth=0, label="short cycles")
    ax.fill_between(LENGTHS, *sound, color="#56A0D3", linewidth=0, label="sound generator")
    ax.plot(LENGTHS, column("published"), "o-", color="black", label="published")
    log_ticks(ax, LENGTHS)
