"""`analyze`: decide what kind of output a series is, and give it the right interval."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from .._runtime.checks import InputError, choice, confidence_level, count
from ..estimators import Flag, IntervalWarning, confirmed_mser
from ..estimators.choice import guess_layout, recommended
from ..estimators.dependence import correlation
from ..estimators.estimands import Mean
from ..estimators.inputs import Floats
from ..estimators.recommended.mean import MINIMUM_LENGTH
from ..estimators.registry import METHODS
from ..estimators.runs import Layout, Runs
from ..estimators.series import Series
from .columns import Columns, Note, as_table, numbers

KINDS = "replications", "long-run", "runs"
_FOR_ONE_SERIES = [name for name, m in METHODS.items() if m.takes is not Layout.SEVERAL_RUNS]


@dataclass(frozen=True)
class Analysis:
    column: str
    n: int
    """How many values the interval rests on; for stacked runs, how many runs."""
    estimate: float
    low: float
    high: float
    level: float
    method: str
    assumed: str
    """"replications", "long-run" or "runs"."""
    reason: str
    removed: int
    """Values left out from the start, as warm-up or to fill whole batches."""
    long_enough: bool | None
    """For a long run under `mean_interval`."""
    warnings: tuple[str, ...]
    values: Floats = field(repr=False, compare=False)
    """The whole series; for stacked runs, their means."""


def analyze(
    data: Any,
    *,
    column: str | Sequence[str] | None = None,
    by: str | None = None,
    system: str | None = None,
    assume: str | None = None,
    method: str | None = None,
    warmup: int | None = None,
    level: float = 0.95,
    missing: str = "error",
    note: Note | None = None,
) -> list[Analysis]:
    """An interval for the mean of each measurement in a list, array, mapping or pandas object.

    `by` names the column that tells stacked runs apart, and `system` one whose groups are analysed
    separately. `assume` is "replications", "long-run" or "runs". With a `method`, no warm-up is
    removed but the `warmup` values you ask for. `note` is told which columns were skipped.
    """
    columns, level = Columns(as_table(data), by), confidence_level(level)
    settings = _Settings(
        assume and choice("assume", assume, KINDS),
        method and choice("method", method.lower().replace("-", "_"), _FOR_ONE_SERIES),
        None if warmup is None else count("warmup", warmup, 0),
        level,
        choice("missing", missing, ("error", "drop")),
    )
    if by is not None and assume not in (None, "runs"):
        raise InputError(f"by means stacked runs, which contradicts assuming {assume}")
    wanted, notes = [column] if isinstance(column, str) else list(column or ()), {}
    split = columns.system(system)
    parts = (
        [(f" [{split}={key}]", part) for key, part in columns.groups(split)]
        if split
        else [("", columns)]
    )
    with warnings.catch_warnings(action="ignore", category=IntervalWarning):
        results = [
            _analyse(name + suffix, rows, cells, settings)
            for suffix, part in parts
            for name, rows, cells in part.measurements(wanted or None, notes.setdefault)
        ]
    if note:
        for text in notes:
            note(text)
    return results


@dataclass(frozen=True)
class _Settings:
    assume: str | None
    method: str | None
    warmup: int | None
    level: float
    missing: str


def _analyse(name: str, rows: Columns, cells: pd.Series, settings: _Settings) -> Analysis:
    values, kept, remarks = numbers(rows, cells, name, settings.missing)
    kind, reason = _kind(rows, values, settings)
    cut = removed = settings.warmup or 0
    if kind == "runs":
        if rows.run is None:
            raise InputError("stacked runs need --by, the column that tells them apart")
        means, removed = run_means(values, rows.labels(rows.run).to_numpy()[kept], cut)
        values, cut = means.to_numpy(), 0
    elif rows.stacked:
        remarks.append(f"column {rows.run!r} shows several runs, which were taken as one; see --by")
    runs = Runs.one(values) if kind == "long-run" else Runs.replications(values)
    entry = METHODS[settings.method] if settings.method else recommended(runs, Mean())
    method = settings.method or (*entry.aliases, entry.name)[0]
    settled = True
    if (
        kind == "long-run"
        and settings.method is None
        and settings.warmup is None
        and len(values) >= 2 * MINIMUM_LENGTH
    ):
        found = confirmed_mser(values)
        cut = removed = found.cut
        settled = found.settled
    try:
        interval = entry.function(values[cut:], level=settings.level)
    except InputError as error:
        raise InputError(
            f"column {name!r}{', as means of runs' * (kind == 'runs')}: {error}"
        ) from None
    remarks += interval.warnings
    if not settled and not interval.flags & Flag.DRIFTING:
        remarks.append("the warm-up may last beyond half the run: make the run longer")
    if entry.takes is Layout.REPLICATIONS:
        remarks += _doubts(values[cut:], method)
    trusted = settled and not interval.flags if entry.judges_length else None
    return Analysis(
        column=name,
        n=interval.n,
        estimate=interval.estimate,
        low=interval.low,
        high=interval.high,
        level=settings.level,
        method=method,
        assumed=kind,
        reason=reason,
        removed=removed + interval.dropped,
        long_enough=trusted,
        warnings=tuple(remarks),
        values=values,
    )


def run_means(values: Floats, runs: np.ndarray, warmup: int = 0) -> tuple[pd.Series, int]:
    """Each run's mean after its warm-up, and how many values were removed."""
    series = pd.Series(values)
    late = (
        series.groupby(runs, sort=False).cumcount().to_numpy() >= warmup if warmup else slice(None)
    )
    means = series[late].groupby(runs[late], sort=False).mean()
    if warmup and len(means) < len(pd.unique(runs)):
        raise InputError(f"a warm-up of {warmup:,} values leaves nothing of some runs")
    return means, warmup * len(means)


def _kind(rows: Columns, values: Floats, settings: _Settings) -> tuple[str, str]:
    if settings.assume:
        return settings.assume, "as asked"
    if rows.by is not None or (rows.stacked and not settings.method):
        return "runs", f"column {rows.run!r} tells the runs apart; each run's mean counts once"
    if settings.method:
        independent = METHODS[settings.method].takes is Layout.REPLICATIONS
        return (
            "replications" if independent else "long-run",
            f"method {settings.method} is made for that",
        )
    if rows.run and rows.table[rows.run].is_unique:
        return "replications", f"column {rows.run!r} numbers them"
    guess = guess_layout(values, rows.clock)
    return guess.layout.value, guess.reason


def _doubts(values: Floats, method: str) -> list[str]:
    doubts = [
        f"{found}, so an interval for independent values may mislead"
        for found in [correlation(values)]
        if found
    ]
    n, skewness = len(values), Series.of(values, minimum=2, method=method).moments()[1][0]
    if method != "willink" and 1.96**2 * 6 / n < skewness**2 > (n - 28) / 25:
        doubts.append(
            f"the values are skewed ({skewness:.1f}) for so few: add more, or try --method willink"
        )
    return doubts
