"""Bootstrap intervals for a mean.

Every series is resampled at the same seeded positions, so no interval depends on the other series.
"""

import math
from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from ..._runtime.checks import check_int, check_level
from ..core.inputs import Floats
from ..core.interval import Flag, Interval, flag_where
from ..core.series import Series, t_multiplier

_POSITIONS_AT_ONCE = 2**20
# Standardised values have a range near 1, so less than this is rounding error.
_ROUNDING = 1e-12


def bootstrap_t(
    x: ArrayLike, *, resamples: int = 999, seed: int = 0, level: float = 0.95
) -> Interval:
    """The t interval, with the quantiles of √n (resampled mean - mean) / resampled s in place of t.

    If constant resamples make a quantile infinite, Student's is used, and the result is flagged.
    """
    series = Series.of(x, minimum=3, method="bootstrap_t")
    resamples = check_int("resamples", resamples, 19)
    tail = (1 - check_level(level)) / 2
    rank = max(1, math.floor((resamples + 1) * tail + 1e-9))

    def extreme_pivots(centred: Floats) -> Floats:
        means, squares = _resampled_means(np.stack([centred, centred**2]), resamples, seed)
        variances = squares - means**2
        errors = np.sqrt(np.maximum(variances, _ROUNDING) / (series.n - 1))
        unbounded = np.where(np.abs(means) > _ROUNDING, np.copysign(np.inf, means), 0.0)
        pivots = np.where(variances > _ROUNDING, means / errors, unbounded)
        return np.sort(pivots, axis=1)[:, [-rank, rank - 1]]

    multipliers = series.reduce(extreme_pivots) * [1, -1]
    unusable = np.isinf(multipliers)
    below, above = np.where(unusable, t_multiplier(level, series.n - 1), multipliers).T
    se = np.sqrt(series.moments()[0] / series.n)
    flags = flag_where(unusable.any(axis=1), Flag.FALLBACK)
    return series.interval(below * se, above * se, se=se, level=level, flags=flags)


def bca(x: ArrayLike, *, resamples: int = 999, seed: int = 0, level: float = 0.95) -> Interval:
    """Efron's bias-corrected and accelerated interval.

    Its ends are the resampled means' quantiles at Φ(z₀ + w / (1 - a w)), for w = z₀ ∓ z. Φ(z₀) is
    the proportion of them below the mean, and a = skewness / (6 √n).
    """
    series = Series.of(x, minimum=3, method="bca")
    resamples = check_int("resamples", resamples, 19)
    z = ndtri((1 + check_level(level)) / 2)
    means = series.reduce(partial(_resampled_means, resamples=resamples, seed=seed))
    variance, skewness = series.moments()
    proportion_below = ((means < -_ROUNDING).mean(axis=1) + (means <= _ROUNDING).mean(axis=1)) / 2
    bias = ndtri(np.clip(proportion_below, 1 / resamples, 1 - 1 / resamples))[:, None]
    acceleration = skewness[:, None] / (6 * math.sqrt(series.n))
    w = bias + np.array([-z, z])
    probabilities = ndtr(bias + w / np.maximum(1 - acceleration * w, _ROUNDING))
    low, high = _row_quantiles(means, probabilities).T
    return series.interval(-low, high, se=np.sqrt(variance / series.n), level=level)


def _resampled_means(values: Floats, resamples: int, seed: int) -> Floats:
    """The mean of each resample. The resamples replace the last axis of `values`."""
    n = values.shape[-1]
    generator = np.random.default_rng(check_int("seed", seed, 0))
    block = max(1, _POSITIONS_AT_ONCE // n)
    means = []
    for start in range(0, resamples, block):
        size = min(block, resamples - start)
        positions = generator.integers(n, size=(size, n)) + n * np.arange(size)[:, None]
        times_drawn = np.bincount(positions.ravel(), minlength=size * n).reshape(size, n)
        means.append(values @ (times_drawn.T / n))
    return np.concatenate(means, axis=-1)


def _row_quantiles(values: Floats, probabilities: Floats) -> Floats:
    """Linearly interpolated quantiles, each row at its own probabilities."""
    ordered = np.sort(values, axis=1)
    position = probabilities * (values.shape[1] - 1)
    before = np.take_along_axis(ordered, np.floor(position).astype(int), axis=1)
    after = np.take_along_axis(ordered, np.ceil(position).astype(int), axis=1)
    return before + (after - before) * (position % 1)
