"""The figures of a report."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes

from ...estimators.auto.cutting import evenly_spaced, first_runs
from ...estimators.core.inputs import Floats
from ...estimators.runs import Layout, Runs
from ...estimators.several_runs.common_warmup import common_warmup, typical_length
from ...presentation.plots import plot_intervals
from ...presentation.style import GREY, journal_figure, png, series_style
from ...presentation.text import plot_label
from ..results import Analysis, Ranking

_WIDTH = 4.6  # inches; still legible on a phone
_MOST_ROWS = 60
_MOST_RUNS = 1000
_POINTS = 1000
_LONGEST_LABEL = 36


class Picture(NamedTuple):
    png: bytes
    caption: str


def of_intervals(results: Sequence[Analysis], most: int) -> list[Picture]:
    """One for each measurement and estimand, with a row for each system."""
    alike: dict[tuple[str, str], list[tuple[str, Analysis]]] = {}
    for result in results:
        name, system = _parts(result.column)
        alike.setdefault((name, result.estimand), []).append((system, result))
    drawn = []
    for (name, estimand), rows in list(alike.items())[:most]:
        ends = np.array([(result.estimate, result.low, result.high) for _, result in rows])
        image = _ranges([system for system, _ in rows], ends, f"{estimand} of {name}")
        caption = f"The {estimand} of {name}, with {100 * results[0].level:g}% intervals."
        drawn.append(Picture(image, caption + _on_limits(ends)))
    return drawn


def of_ranking(ranking: Ranking) -> Picture:
    systems = ranking.systems
    ends = systems[["difference", "low", "high"]].to_numpy()
    candidates = systems["system"].isin(ranking.candidates).to_numpy()
    label = f"{ranking.estimand} minus the best of the others"
    caption = f"{ranking.column or 'Systems'}: filled markers show those that may be the best."
    return Picture(
        _ranges(list(systems["system"]), ends, label, candidates), caption + _on_limits(ends)
    )


def of_starts(results: Sequence[Analysis], most: int) -> list[Picture]:
    """Welch's plot of each measurement that has several runs."""
    runs = {r.column: r.runs for r in results if r.runs and r.runs.layout is Layout.SEVERAL_RUNS}
    return [_welch(name, own) for name, own in list(runs.items())[:most]]


def welch_curve(series: list[Floats], window: int) -> tuple[Floats, Floats]:
    """The average of the runs at each step, and its moving average over ± `window` steps."""
    horizon = typical_length(series)
    total = np.zeros(horizon)
    reach = np.zeros(horizon)
    for run in series:
        total[: len(run)] += run[:horizon]
        reach[: len(run)] += 1
    average = total / reach
    steps = np.arange(horizon - window)
    half = np.minimum(steps, window)
    sums = np.concatenate([[0], np.cumsum(average)])
    return average, (sums[steps + half + 1] - sums[steps - half]) / (2 * half + 1)


def _welch(name: str, runs: Runs) -> Picture:
    series, step = evenly_spaced(first_runs(runs, _MOST_RUNS))
    window = typical_length(series) // 20
    origin = 1 if runs.times is None else runs.times[0]
    with journal_figure(_WIDTH, 2.1) as figure:
        ax = figure.subplots()
        average, smooth = welch_curve(series, window)
        _thinned(ax, origin, step, average, color=GREY, linewidth=0.4, alpha=0.6)
        _thinned(ax, origin, step, smooth, color=series_style(0)["color"], linewidth=1.4)
        if cut := common_warmup(series).cut:
            ax.axvline(origin + cut * step, color=series_style(1)["color"], linestyle="--")
        ax.set(
            xlabel="observation" if runs.times is None else "time", ylabel=_short(_parts(name)[0])
        )
        image = png(figure)
    caption = (
        f"Welch's plot of {name}: the average of {len(series):,} runs (grey), and its moving "
        "average. It levels off where the start is forgotten."
    )
    return Picture(image, f"{caption} The dashed line ends the warm-up found." if cut else caption)


def _thinned(ax: Axes, origin: float, step: float, curve: Floats, **style: Any) -> None:
    shown = np.unique(np.linspace(0, len(curve) - 1, _POINTS).astype(int))
    ax.plot(origin + step * shown, curve[shown], **style)


def _ranges(
    labels: list[str], ends: Floats, axis: str, candidates: np.ndarray | None = None
) -> bytes:
    ends = ends[:_MOST_ROWS]
    finite = ends[np.isfinite(ends)]
    margin = 0.15 * (np.ptp(finite) or 1)
    shown = ends.clip(finite.min() - margin, finite.max() + margin)
    with journal_figure(_WIDTH, 0.6 + 0.22 * len(ends)) as figure:
        ax = figure.subplots()
        highlight = False if candidates is None else candidates[:_MOST_ROWS]
        names = [_cut(label) for label in labels[:_MOST_ROWS]]
        plot_intervals(names, *shown.T, highlight=highlight, ax=ax)
        for column, marker in (1, "<"), (2, ">"):
            rows = np.flatnonzero(np.isinf(ends[:, column]))
            ax.plot(shown[rows, column], rows, marker, color=GREY)
        if candidates is not None:
            ax.axvline(0, color=GREY, linewidth=0.7, zorder=0)
        ax.set_xlabel(_short(axis, 60))
        return png(figure)


def _on_limits(ends: Floats) -> str:
    text = " An arrow marks an end that the data do not bound." if np.isinf(ends).any() else ""
    return f"{text} The first {_MOST_ROWS} are shown." if len(ends) > _MOST_ROWS else text


def _parts(column: str) -> tuple[str, str]:
    """The measurement and its system."""
    name, bracket, system = column.rpartition(" [")
    return (name, system[:-1]) if bracket and "=" in system else (column, column)


def _cut(label: str, longest: int = _LONGEST_LABEL) -> str:
    return label if len(label) <= longest else f"{label[: longest // 2]}…{label[-longest // 2 :]}"


def _short(label: str, longest: int = _LONGEST_LABEL) -> str:
    return plot_label(_cut(label, longest))
