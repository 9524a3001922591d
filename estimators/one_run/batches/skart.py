"""N-Skart (Tafazzoli, Steiger and Wilson): batch means adjusted for skewness and correlation."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from ...._runtime.jit import inline, kernel
from ...core.inputs import Floats
from ...core.interval import Flag, Interval, PerSeries, flag_where
from ...core.kernels import dot, partial_sums, shifted_sum
from ...core.series import Series, t_multiplier
from ...independent.beyond_t import willink_half_widths

_FIRST_BATCHES = 1280
_MAX_BATCHES = 1024
_CRITICAL = float(ndtri(0.9))  # von Neumann's test, two-sided at 0.20


class _Summary(NamedTuple):
    mean: float
    variance: float
    skewness: float
    lag1: float
    von_neumann: float


class _Batching(NamedTuple):
    size: int
    batches: int
    spacer: int
    """How many batches are skipped between two that are tested."""
    cuts: int
    """How often the number of batches was cut by a tenth."""
    passed: bool


class _Result(NamedTuple):
    """Each field has one value for each series."""

    mean: PerSeries
    variance: PerSeries
    skew: PerSeries
    """Willink's a."""
    df: PerSeries
    warmup: PerSeries
    passed: PerSeries


def n_skart(x: ArrayLike, *, level: float = 0.95) -> Interval:
    """N-Skart: batch means adjusted for skewness and correlation.

    Parameters
    ----------
    x : array_like
        One run of at least 1,280 values, along the last axis.
    level : float
        The confidence level.

    Returns
    -------
    Interval
        `dropped` counts the warm-up that it chose. A run that never passes is flagged as too short.

    Notes
    -----
    Batches are spaced and lengthened until their means pass von Neumann's test. The variance of the
    final means is multiplied by ``(1 + φ) / (1 - φ)``, with φ their lag-1 correlation, and the
    half-widths are those of `willink`. Skewness and degrees of freedom come from means that lie a
    warm-up apart. Where those are few, as at n = 1,280, it covers too much.

    References
    ----------
    Tafazzoli, Steiger and Wilson. Written from a second-hand statement of the steps; that the
    variance is that of the unspaced means is unconfirmed.

    Examples
    --------
    >>> from simcover.estimators import n_skart
    >>> from simcover.processes import AR1
    >>> x = AR1(0.5).sample(1, 4000, seed=1)[0]
    >>> interval = n_skart(x)
    >>> round(interval.low, 3), round(interval.high, 3)
    (-0.087, 0.224)
    """
    series = Series.of(x, minimum=_FIRST_BATCHES, method="n_skart")
    found = _Result(*_skart(series.values, series.frame).T)
    variance, unusable = series.usable(found.variance)
    skew = np.where(unusable, 0.0, found.skew)
    below, above = willink_half_widths(t_multiplier(level, found.df), skew)
    error = np.sqrt(variance / (series.n - found.warmup))
    return series.interval(
        below * error,
        above * error,
        se=error,
        level=level,
        centre=found.mean,
        dropped=found.warmup.astype(np.int64),
        flags=flag_where(found.passed == 0, Flag.TOO_SHORT) | flag_where(unusable, Flag.FALLBACK),
    )


@inline
def _means(sums: Floats, start: int, size: int, batches: int, step: int, out: Floats) -> int:
    """Write every step-th batch mean, beginning with the step-th, and return how many."""
    end = np.uint64(start)
    inverse_size = 1 / size
    for i in range(batches // step):
        end += np.uint64(step * size)
        out[i] = (sums[end] - sums[end - np.uint64(size)]) * inverse_size
    return batches // step


@inline
def _summary(y: Floats, k: int) -> _Summary:
    """Summarise y[:k], and centre it in place. The next k entries are used as scratch space."""
    mean = shifted_sum(y, 0, k, 1.0, 0.0) / k
    for i in range(k):
        y[i] -= mean
        y[k + i] = y[i] * y[i]
    squares = dot(y, 0, y, 0, k)
    cubes = dot(y, 0, y, k, k)
    products = dot(y, 0, y, 1, k - 1)
    if squares < 1e-24 or k < 3:
        return _Summary(mean, 0.0, 0.0, 0.0, 0.0)
    variance = squares / (k - 1)
    skewness = k * cubes / ((k - 1) * (k - 2) * variance * math.sqrt(variance))
    ends = (y[0] ** 2 + y[k - 1] ** 2) / 2
    return _Summary(mean, variance, skewness, products / squares, (products + ends) / squares)


@inline
def _search(sums: Floats, size: int, y: Floats) -> _Batching:
    """Space the batches, then lengthen them, until their means pass von Neumann's test."""
    batches = _FIRST_BATCHES
    cuts = 0
    while True:
        early = batches // 5
        skewness = _summary(y, _means(sums, early * size, size, batches - early, 1, y)).skewness
        widest = 3 if abs(skewness) > 0.5 else 10
        for spacer in range(widest + 1):
            k = _means(sums, 0, size, batches, spacer + 1, y)
            if abs(_summary(y, k).von_neumann) <= _CRITICAL * math.sqrt((k - 2) / (k * k - 1)):
                return _Batching(size, batches, spacer, cuts, True)
        longer = math.ceil(math.sqrt(2) * size)
        fewer = (9 * batches + 9) // 10
        if longer * fewer >= len(sums) or fewer < 44:
            return _Batching(size, batches, widest, cuts, False)
        size = longer
        batches = fewer
        cuts += 1


@inline
def _final_batches(n: int, found: _Batching) -> tuple[int, int]:
    """The number and size of batches, both grown to fill what the spacer leaves of the run."""
    usable = n - found.spacer * found.size
    k = min(math.ceil(found.batches // (found.spacer + 1) / 0.9**found.cuts), found.batches)
    growth = math.sqrt(usable / (k * found.size))
    k = min(int(growth * k), _MAX_BATCHES)
    return k, int(growth * found.size) if k < _MAX_BATCHES else usable // _MAX_BATCHES


@kernel
def _skart(values: Floats, frame: Floats) -> Floats:
    """For each series, a row with the fields of `_Result`."""
    n = values.shape[1]
    results = np.empty((len(values), 6))
    sums = np.empty(n + 1)
    y = np.empty(2 * n)
    for row in range(len(values)):
        partial_sums(values, frame, row, sums)
        late = _summary(y, _means(sums, n // 5, 1, n - n // 5, 1, y))
        first_size = min(16, n // _FIRST_BATCHES) if abs(late.skewness) > 4 else 1
        found = _search(sums, first_size, y)
        k, size = _final_batches(n, found)
        warmup = n - k * size
        adjacent = _summary(y, _means(sums, warmup, size, k, 1, y))
        step = min(math.ceil(warmup / size) + 1, k // 3)
        spaced = _means(sums, warmup, size, k, step, y)
        results[row, 0] = adjacent.mean
        results[row, 1] = size * adjacent.variance * (1 + adjacent.lag1) / (1 - adjacent.lag1)
        results[row, 2] = _summary(y, spaced).skewness / (6 * math.sqrt(spaced))
        results[row, 3] = spaced - 1
        results[row, 4] = warmup
        results[row, 5] = found.passed
    return results
