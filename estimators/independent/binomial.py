"""Intervals for the proportion of 1s among independent 0s and 1s."""

from bisect import bisect_left

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betainc, betaincc, betaincinv, ndtri

from ..._runtime.checks import InputError, check_level
from ..core.inputs import Floats, is_binary
from ..core.interval import Flag, Interval, PerSeries, checked_interval, flag_where
from ..core.series import Series

_BISECTIONS = 50


def binomial_quantile(probability: float, n: int, p: float) -> int:
    """The least k with P(X ≤ k) ≥ `probability`. scipy.stats has it, but is slow to import."""
    return bisect_left(range(n), probability, key=lambda k: float(_at_most(k, n, p)))


def _at_most(k: PerSeries, n: int, p: PerSeries) -> Floats:
    """P(X ≤ k), for k from -1 to n - 1."""
    return np.where(k < 0, 0.0, betaincc(np.maximum(k, 0) + 1, n - k, p))


def wilson(x: ArrayLike, *, level: float = 0.95) -> Interval:
    """Wilson's interval: (k + z²/2 ± z √(k (n - k) / n + z²/4)) / (n + z²) for k events in n."""
    series = Series.of(x, minimum=2, method="wilson")
    if not is_binary(series.values).all():
        raise InputError("wilson is for a proportion: every value must be 0 or 1")
    n = series.n
    events = series.values.sum(axis=1).reshape(series.shape)
    p = events / n
    z = ndtri((1 + check_level(level)) / 2)
    low = np.where(events == 0, 0.0, p - wilson_half_width(1 - p, n, z))
    high = np.where(events == n, 1.0, p + wilson_half_width(p, n, z))
    flags = flag_where(series.constant, Flag.NO_VARIATION).reshape(series.shape)
    se = np.sqrt(p * (1 - p) / n)
    return checked_interval(p, low, high, level, n, 0, flags, se)


def wilson_half_width(p: Floats, size: PerSeries, t: PerSeries) -> Floats:
    """The distance from `p` up to the end of Wilson's interval, for `size` trials."""
    k = t * t / size
    return (k * (0.5 - p) + np.sqrt(k * p * (1 - p) + k * k / 4)) / (1 + k)


def blaker_ends(events: Floats, n: int, level: float) -> tuple[Floats, Floats]:
    """Blaker's exact interval, which lies within Clopper and Pearson's."""
    counts, index = np.unique(events, return_inverse=True)
    low = _blaker_low(counts, n, 1 - level)
    high = 1 - _blaker_low(n - counts, n, 1 - level)
    return low[index], high[index]


def _blaker_low(events: Floats, n: int, alpha: float) -> Floats:
    """The least p at which P(X ≥ events), plus the largest opposite tail below it, exceeds α.

    From Clopper and Pearson's end upward, that sum crosses α once before the opposite tail grows
    by a further count, and is above α when it has.
    """
    some = np.maximum(events, 1)
    rejected = betaincinv(some, n - some + 1, alpha / 2)
    accepted = some / n
    next_count = np.array([binomial_quantile(alpha / 2, n, p) for p in rejected])
    for _ in range(_BISECTIONS):
        p = (rejected + accepted) / 2
        upper_tail = betainc(some, n - some + 1, p)
        opposite, grown = _at_most(np.stack([next_count - 1, next_count]), n, p)
        accepts = (upper_tail + opposite > alpha) | (grown <= upper_tail)
        accepted = np.where(accepts, p, accepted)
        rejected = np.where(accepts, rejected, p)
    return np.where(events == 0, 0.0, rejected)
