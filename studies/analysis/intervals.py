"""`analyze`: decide what kind of output a series is, and give it the right interval."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import fdtrc, ndtr

from ..._checks import InputError, choice, confidence_level, count
from ...estimators import Flag, IntervalWarning, confirmed_mser
from ...estimators.inputs import Floats
from ...estimators.recommended import MINIMUM_LENGTH
from ...estimators.series import Series
from .. import catalogue
from .columns import Columns, Note, as_table, numbers

KINDS = "replications", "long-run", "runs"
_SIGNIFICANCE = 0.01
_FOR_INDEPENDENT_VALUES = "t", *catalogue.INDEPENDENT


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
        method and choice("method", method.lower().replace("-", "_"), catalogue.INTERVALS),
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
    method, settled = settings.method or ("mean_interval" if kind == "long-run" else "t"), True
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
        interval = catalogue.INTERVALS[method](values[cut:], level=settings.level)
    except InputError as error:
        raise InputError(
            f"column {name!r}{', as means of runs' * (kind == 'runs')}: {error}"
        ) from None
    remarks += interval.warnings
    if not settled and not interval.flags & Flag.DRIFTING:
        remarks.append("the warm-up may last beyond half the run: make the run longer")
    if method in _FOR_INDEPENDENT_VALUES:
        remarks += _doubts(values[cut:], method)
    trusted = settled and not interval.flags if method.endswith("mean_interval") else None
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
        independent = settings.method in _FOR_INDEPENDENT_VALUES
        return (
            "replications" if independent else "long-run",
            f"method {settings.method} is made for that",
        )
    if rows.run and rows.table[rows.run].is_unique:
        return "replications", f"column {rows.run!r} numbers them"
    if len(values) < MINIMUM_LENGTH:
        return "replications", "there are too few values for a long run"
    if rows.clock:
        return "long-run", f"column {rows.clock!r} is a clock"
    if evidence := correlation(values):
        return "long-run", evidence
    return "replications", "the values show no correlation"


def correlation(values: Floats) -> str:
    """What shows that the values are not independent, at lag 1 or between batches; else empty."""
    n = len(values)
    if n < MINIMUM_LENGTH or (series := Series.of(values, minimum=2, method="analyze")).constant[0]:
        return ""
    z, variance = series.standardised()[0], series.moments()[0][0]
    lag1 = float(np.einsum("i,i", z[1:], z[:-1]) / (n - 1) / variance)
    if 2 * ndtr(-abs(lag1 + 1 / n) * math.sqrt(n)) < _SIGNIFICANCE:
        return f"neighbouring values are correlated ({lag1:.2f})"
    ratio = n // 20 * series.batch_means(20).var(ddof=1) / variance
    if n >= 100 and fdtrc(19, n - 1, ratio) < _SIGNIFICANCE:
        return f"batch means vary {ratio:.1f} times as much as independent values allow"
    return ""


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
