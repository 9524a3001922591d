"""N-Skart (Tafazzoli, Steiger and Wilson): batch means adjusted for skewness and correlation."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from ..._runtime.jit import inline, kernel
from ..independent.beyond_t import willink_arms
from ..inputs import Floats
from ..interval import Flag, Interval
from ..passes import dot, partial_sums, shifted_sum
from ..series import Series, t_multiplier

_FIRST_BATCHES, _MOST_BATCHES = 1280, 1024
_CRITICAL = float(ndtri(0.9))  # von Neumann's test, two-sided at 0.20


def n_skart(x: ArrayLike, *, level: float = 0.95) -> Interval:
    """Grow and space the batches until their means pass von Neumann's test, then adjust.

    A warm-up of its own choice is left out. A run on which the test is never passed is flagged as
    too short.
    """
    series = Series.of(x, minimum=_FIRST_BATCHES, method="n_skart")
    centre, variance, a, df, dropped, short = _skart(series.values, series.frame)
    variance, unusable = series.usable(variance)
    below, above = willink_arms(t_multiplier(level, df), np.where(unusable, 0.0, a))
    error = np.sqrt(variance / (series.n - dropped))
    return series.interval(
        below * error,
        above * error,
        se=error,
        level=level,
        centre=centre,
        dropped=dropped.astype(np.int64),
        flags=(short > 0) * Flag.TOO_SHORT.value | unusable * Flag.FALLBACK.value,
    )


@inline
def _means(sums: Floats, start: int, size: int, batches: int, step: int, out: Floats) -> int:
    """Write every step-th batch mean, beginning with the step-th, and return how many."""
    end, share = np.uint64(start), 1 / size
    for i in range(batches // step):
        end += np.uint64(step * size)
        out[i] = (sums[end] - sums[end - np.uint64(size)]) * share
    return batches // step


@inline
def _summary(y: Floats, k: int) -> tuple[float, float, float, float, float]:
    """Of y[:k], which it centres: mean, variance, skewness, lag-1 and von Neumann's statistic."""
    mean = shifted_sum(y, 0, k, 1.0, 0.0) / k
    for i in range(k):
        y[i] -= mean
        y[k + i] = y[i] * y[i]
    squares, cubes, products = dot(y, 0, y, 0, k), dot(y, 0, y, k, k), dot(y, 0, y, 1, k - 1)
    if squares < 1e-24 or k < 3:
        return mean, 0.0, 0.0, 0.0, 0.0
    variance = squares / (k - 1)
    skewness = k * cubes / ((k - 1) * (k - 2) * variance * math.sqrt(variance))
    ends = (y[0] ** 2 + y[k - 1] ** 2) / 2
    return mean, variance, skewness, products / squares, (products + ends) / squares


@inline
def _search(sums: Floats, size: int, y: Floats) -> tuple[int, int, int, int, bool]:
    """Batch size, batch count, spacer, how often the count was cut, and whether the test passed."""
    batches, cuts = _FIRST_BATCHES, 0
    while True:
        early = batches // 5
        skewness = _summary(y, _means(sums, early * size, size, batches - early, 1, y))[2]
        widest = 3 if abs(skewness) > 0.5 else 10
        for spacer in range(widest + 1):
            k = _means(sums, 0, size, batches, spacer + 1, y)
            if abs(_summary(y, k)[4]) <= _CRITICAL * math.sqrt((k - 2) / (k * k - 1)):
                return size, batches, spacer, cuts, True
        longer, fewer = math.ceil(math.sqrt(2) * size), (9 * batches + 9) // 10
        if longer * fewer >= len(sums) or fewer < 44:
            return size, batches, widest, cuts, False
        size, batches, cuts = longer, fewer, cuts + 1


@kernel
def _skart(values: Floats, frame: Floats) -> Floats:
    n = values.shape[1]
    out, sums, scratch = np.empty((6, len(values))), np.empty(n + 1), np.empty(2 * n)
    for row in range(len(values)):
        partial_sums(values, frame, row, sums)
        skewed = abs(_summary(scratch, _means(sums, n // 5, 1, n - n // 5, 1, scratch))[2]) > 4
        first_size = min(16, n // _FIRST_BATCHES) if skewed else 1
        size, batches, spacer, cuts, passed = _search(sums, first_size, scratch)

        usable = n - spacer * size
        k = min(math.ceil(batches // (spacer + 1) / 0.9**cuts), batches)
        growth = math.sqrt(usable / (k * size))
        k = min(int(growth * k), _MOST_BATCHES)
        size = int(growth * size) if k < _MOST_BATCHES else usable // _MOST_BATCHES
        warmup = n - k * size
        mean, variance, _, phi, _ = _summary(scratch, _means(sums, warmup, size, k, 1, scratch))
        spaced = _means(sums, warmup, size, k, min(-(-warmup // size) + 1, k // 3), scratch)

        out[0, row], out[1, row] = mean, size * variance * (1 + phi) / (1 - phi)
        out[2, row], out[3, row] = (
            _summary(scratch, spaced)[2] / (6 * math.sqrt(spaced)),
            spaced - 1,
        )
        out[4, row], out[5, row] = warmup, not passed
    return out
