"""N-Skart (Tafazzoli, Steiger and Wilson): batch means adjusted for skewness and correlation."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...._runtime.jit import inline, kernel
from ...core.inputs import Floats
from ...core.interval import Flag, Interval, PerSeries, flag_where
from ...core.kernels import partial_sums
from ...core.series import Series, t_multiplier
from ...independent.beyond_t import willink_half_widths
from .spaced import (
    FIRST_BATCHES,
    MAX_BATCHES,
    MIN_BATCHES,
    adjusted_means,
    first_size,
    least_spacer,
    lengthened,
    uncut_batches,
)


class _Batching(NamedTuple):
    size: int
    batches: int
    spacer: int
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
    series = Series.of(x, minimum=FIRST_BATCHES, method="n_skart")
    found = _Result(*_n_skart(series.values, series.frame).T)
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
def _search(sums: Floats, size: int, y: Floats) -> _Batching:
    """Lengthen the batches until their spaced means pass the test, or the run is too short."""
    batches = FIRST_BATCHES
    cuts = 0
    while True:
        spacer, passed = least_spacer(sums, size, batches, y)
        longer, fewer = lengthened(size, batches)
        if passed or longer * fewer >= len(sums) or fewer < MIN_BATCHES:
            return _Batching(size, batches, spacer, cuts, passed)
        size = longer
        batches = fewer
        cuts += 1


@inline
def _final_batches(n: int, found: _Batching) -> tuple[int, int]:
    """The number and size of batches, both grown to fill what the spacer leaves of the run."""
    usable = n - found.spacer * found.size
    k = min(uncut_batches(found.batches, found.spacer, found.cuts), found.batches)
    growth = math.sqrt(usable / (k * found.size))
    k = min(int(growth * k), MAX_BATCHES)
    return k, int(growth * found.size) if k < MAX_BATCHES else usable // MAX_BATCHES


@kernel
def _n_skart(values: Floats, frame: Floats) -> Floats:
    """For each series, a row with the fields of `_Result`."""
    n = values.shape[1]
    results = np.empty((len(values), 6))
    sums = np.empty(n + 1)
    y = np.empty(2 * n)
    for row in range(len(values)):
        partial_sums(values, frame, row, sums)
        found = _search(sums, min(first_size(sums, n, y), n // FIRST_BATCHES), y)
        k, size = _final_batches(n, found)
        warmup = n - k * size
        adjusted = adjusted_means(sums, warmup, size, k, y)
        results[row, 0] = adjusted.mean
        results[row, 1] = adjusted.variance
        results[row, 2] = adjusted.skew
        results[row, 3] = adjusted.df
        results[row, 4] = warmup
        results[row, 5] = found.passed
    return results
