"""Lengthen one correlated run until its interval is narrow enough.

`source` is a recorded run, an iterator over the run's values, or a function `model(rng)` that
returns the next one. `max_samples` and `seed` are as for the other sequential procedures.
"""

import warnings
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._runtime.checks import InputError, confidence_level, number
from ..inputs import Floats
from ..interval import Flag, Interval, IntervalWarning, checked_interval
from ..one_run.batching import batch_means
from ..one_run.modified_batch_means import jackknifed_lag1
from ..recommended.mean import mean_interval
from ..series import Series
from .supply import Source, Supply

FIRST_LOOK = 640
Look = Callable[[Floats], tuple[Interval, NDArray[np.bool_]]]


def sequential_mean_interval(
    source: Source,
    *,
    precision: float | None = None,
    half_width: float | None = None,
    level: float = 0.95,
    max_samples: int | None = None,
    seed: int | None = None,
) -> Interval:
    """Run until `mean_interval` is long enough to trust, and narrow enough.

    Give the relative `precision`, the absolute `half_width`, or both to stop at either. The sizes
    are 640, 800, 1000, ..., each a quarter more than the last.
    """
    relative, absolute = checked_goal(precision, half_width)
    level = confidence_level(level)

    def look(runs: Floats) -> tuple[Interval, NDArray[np.bool_]]:
        interval = mean_interval(runs, level=level)
        return interval, long_enough(interval, relative, absolute)

    supply = Supply(
        source,
        minimum=FIRST_LOOK,
        method="sequential_mean_interval",
        max_samples=max_samples,
        seed=seed,
    )
    return _lengthen(supply, look_sizes(), look, level)


def look_sizes() -> Iterator[int]:
    size = FIRST_LOOK
    while True:
        yield size
        size += size // 4


def checked_goal(precision: float | None, half_width: float | None) -> tuple[float, float]:
    if precision is None and half_width is None:
        raise InputError("give a goal: a relative precision, an absolute half_width, or both")
    return (
        0.0 if precision is None else number("precision", precision, above=0),
        0.0 if half_width is None else number("half_width", half_width, above=0),
    )


def long_enough(interval: Interval, relative: float, absolute: float) -> NDArray[np.bool_]:
    """The stopping rule of `sequential_mean_interval`."""
    trusted = interval.flags & (Flag.TOO_SHORT | Flag.NO_VARIATION).value == 0
    return trusted & (
        interval.half_width <= np.maximum(relative * abs(interval.estimate), absolute)
    )


def law_carson(
    source: Source,
    *,
    precision: float,
    level: float = 0.95,
    max_samples: int | None = None,
    seed: int | None = None,
) -> Interval:
    """Law and Carson's procedure, at sizes 800, 1200, 1600, 2400, ...

    It stops when the jackknifed lag-1 correlation of 400 batch means is below 0.4 (and, if
    positive, above that of 200), and the interval from 40 batches meets the relative `precision`.
    """
    precision, level = number("precision", precision, above=0), confidence_level(level)

    def sizes() -> Iterator[int]:
        before, size = 600, 800
        while True:
            yield size
            before, size = size, 2 * before

    def look(runs: Floats) -> tuple[Interval, NDArray[np.bool_]]:
        series = Series.of(runs, minimum=400, method="law_carson")
        fine, coarse = (jackknifed_lag1(series.batch_means(batches)) for batches in (400, 200))
        interval = batch_means(runs, batches=40, level=level)
        uncorrelated = (fine < 0.4) & ((fine <= 0) | (coarse < fine))
        return interval, uncorrelated & long_enough(interval, precision, 0.0)

    supply = Supply(source, minimum=800, method="law_carson", max_samples=max_samples, seed=seed)
    return _lengthen(supply, sizes(), look, level)


def _lengthen(supply: Supply, sizes: Iterator[int], look: Look, level: float) -> Interval:
    shape = supply.take(1).shape[:-1]
    rows = int(np.prod(shape))
    ends, counts, going = np.empty((3, rows)), np.empty((3, rows), np.int64), np.ones(rows, bool)
    with warnings.catch_warnings(action="ignore", category=IntervalWarning):
        for size in sizes:
            runs = supply.take(size).reshape(rows, -1)
            found, done = look(runs[going])
            done &= runs.shape[1] == size  # a look at the cap is off the schedule
            ends[:, going] = found.estimate, found.low, found.high
            counts[:, going] = found.n, found.dropped, found.flags
            going[going] = ~done
            if not going.any() or size >= supply.limit:
                break
    counts[2] |= going * Flag.GOAL_NOT_REACHED.value
    parts: Any = (part.reshape(shape) for part in (*ends, *counts))
    estimate, low, high, n, dropped, flags = parts
    return checked_interval(estimate, low, high, level, n, dropped, flags)
