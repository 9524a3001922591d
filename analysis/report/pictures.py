"""The figures of a report."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ...estimators.core.inputs import Floats
from ...estimators.estimands import Mean
from ...estimators.runs import Layout, Runs
from ...estimators.warmup.detection import bin_width, ensemble_average, find_warmup, typical_length
from ...presentation.plots import plot_intervals
from ...presentation.report import CaptionedFigure
from ...presentation.style import GREY, journal_figure, png, series_style
from ...presentation.text import plot_label
from ..results import Analysis, Ranking, Subject

_WIDTH = 4.6  # inches; still legible on a phone
_MAX_ROWS = 60
_MAX_RUNS = 1000
_POINTS = 1000
_MAX_LABEL_LENGTH = 36


def of_intervals(results: Sequence[Analysis], most: int) -> list[CaptionedFigure]:
    """One for each measurement and estimand, with a row for each system."""
    alike: dict[tuple[str, str], list[tuple[str, Analysis]]] = {}
    for result in results:
        name, system, _ = result._subject
        alike.setdefault((name, result.estimand), []).append((system or name, result))
    drawn = []
    for (name, estimand), rows in list(alike.items())[:most]:
        ends = np.array([(result.estimate, result.low, result.high) for _, result in rows])
        image = _ranges([system for system, _ in rows], ends, f"{estimand} of {name}")
        caption = f"The {estimand} of {name}, with {100 * results[0].level:g}% intervals."
        drawn.append(CaptionedFigure(caption + _on_limits(ends), image))
    return drawn


def of_ranking(ranking: Ranking) -> CaptionedFigure:
    systems = ranking.systems
    ends = systems[["difference", "low", "high"]].to_numpy()
    candidates = systems["system"].isin(ranking.candidates).to_numpy()
    label = f"{ranking.estimand} minus the best of the others"
    caption = f"{ranking.column or 'Systems'}: filled markers show those that may be the best."
    image = _ranges(list(systems["system"]), ends, label, candidates)
    return CaptionedFigure(caption + _on_limits(ends), image)


def of_starts(results: Sequence[Analysis], most: int) -> list[CaptionedFigure]:
    """Welch's plot of each measurement that has several runs."""
    stacked = {
        result.column: (result._subject, result.runs)
        for result in results
        if result.runs and result.runs.layout is Layout.SEVERAL_RUNS
    }
    return [_welch(title, *own) for title, own in list(stacked.items())[:most]]


def welch_curve(series: list[Floats], window: int) -> tuple[Floats, Floats]:
    """The average of the runs at each step, and its moving average over ± `window` steps."""
    horizon = typical_length(series)
    average = ensemble_average(series, horizon)
    steps = np.arange(horizon - window)
    half = np.minimum(steps, window)
    sums = np.concatenate([[0], np.cumsum(average)])
    return average, (sums[steps + half + 1] - sums[steps - half]) / (2 * half + 1)


def _welch(title: str, subject: Subject, runs: Runs) -> CaptionedFigure:
    shown = subject.estimand.warmup_series(runs).subset(0, _MAX_RUNS)
    step = bin_width(shown)
    series = shown.binned(step)
    cut = find_warmup(shown, Mean()).length
    label = subject.measurement if runs.denominators is None else "linearised ratio"
    window = typical_length(series) // 20
    origin = 1 if runs.times is None else runs.times[0]
    with journal_figure(_WIDTH, 2.1) as figure:
        ax = figure.subplots()
        average, smooth = welch_curve(series, window)
        _thinned(ax, origin, step, average, color=GREY, linewidth=0.4, alpha=0.6)
        _thinned(ax, origin, step, smooth, color=series_style(0)["color"], linewidth=1.4)
        if cut:
            ax.axvline(origin + cut, color=series_style(1)["color"], linestyle="--")
        ax.set(xlabel="observation" if runs.times is None else "time", ylabel=_short(label))
        image = png(figure)
    caption = (
        f"Welch's plot of {title}: the average of {len(series):,} runs (grey), and its moving "
        "average. It levels off where the initial transient ends."
    )
    if runs.denominators is not None:
        caption += " It shows the ratio θ linearised, as θ + (y − θx) / mean(x)."
    if cut:
        caption += " The dashed line ends the warm-up found."
    return CaptionedFigure(caption, image)


def _thinned(ax: Axes, origin: float, step: float, curve: Floats, **style: Any) -> None:
    shown = np.unique(np.linspace(0, len(curve) - 1, _POINTS).astype(int))
    ax.plot(origin + step * shown, curve[shown], **style)


def _ranges(
    labels: list[str], ends: Floats, axis: str, candidates: np.ndarray | None = None
) -> bytes:
    ends = ends[:_MAX_ROWS]
    finite = ends[np.isfinite(ends)]
    margin = 0.15 * (np.ptp(finite) or 1)
    shown = ends.clip(finite.min() - margin, finite.max() + margin)
    with journal_figure(_WIDTH, 0.6 + 0.22 * len(ends)) as figure:
        ax = figure.subplots()
        highlight = False if candidates is None else candidates[:_MAX_ROWS]
        names = [_cut(label) for label in labels[:_MAX_ROWS]]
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
    return f"{text} The first {_MAX_ROWS} are shown." if len(ends) > _MAX_ROWS else text


def _cut(label: str, longest: int = _MAX_LABEL_LENGTH) -> str:
    return label if len(label) <= longest else f"{label[: longest // 2]}…{label[-longest // 2 :]}"


def _short(label: str, longest: int = _MAX_LABEL_LENGTH) -> str:
    return plot_label(_cut(label, longest))
