"""A quantile's interval from the effective size of its indicators, as arviz and posterior use."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betaincinv

from ...._runtime.checks import check_level
from ...core.inputs import Floats
from ...core.interval import Flag, Interval, checked_interval, flag_where
from ...core.series import Series
from ..spectrum.spectral import autocovariances
from .samples import position

MIN_LENGTH = 20


def quantile_ess_beta(x: ArrayLike, p: float, *, level: float = 0.95) -> Interval:
    """The order statistics at the two tail points of Beta(E p + 1, E (1 - p) + 1).

    E is the split effective size of the indicators of the values at or below the quantile. At
    level 0.6827, the half-width is the standard error that those libraries report.
    """
    p = check_level(p, "the quantile")
    tail = (1 - check_level(level)) / 2
    series = Series.of(x, minimum=MIN_LENGTH, method="quantile_ess_beta")
    n = series.n
    ordered = np.sort(series.values)
    # No value lies between this one and the interpolated quantile that the libraries use.
    threshold = ordered[:, [int((n - 1) * p)]]
    size = split_effective_size((series.values <= threshold).astype(float))
    lower, upper = betaincinv(size * p + 1, size * (1 - p) + 1, [[tail], [1 - tail]])
    middle = np.full(len(size), position(p, n))
    first = np.minimum(np.floor(lower * n).clip(1).astype(np.int64) - 1, middle)
    last = np.maximum(position(upper, n), middle)
    ends = ordered[np.arange(len(size)), [middle, first, last]]
    estimate, low, high = ends.reshape(3, *series.shape)
    flags = flag_where(series.constant, Flag.NO_VARIATION).reshape(series.shape)
    return checked_interval(estimate, low, high, level, n, 0, flags)


def split_effective_size(runs: Floats) -> Floats:
    """The effective size of each row, from its two halves, by Geyer's initial monotone sequence."""
    half = runs.shape[1] // 2
    correlations, varies = _split_correlations(np.stack([runs[:, :half], runs[:, -half:]], axis=1))
    last_pair = (half - 3) // 2
    even = correlations[:, 0 : 2 * last_pair + 1 : 2]
    pairs = even + correlations[:, 1 : 2 * last_pair + 2 : 2]
    ends = pairs <= 0
    ends[:, -1] = True
    stop = ends.argmax(axis=1)
    summed = np.arange(last_pair + 1) < stop[:, None]
    total = np.minimum.accumulate(pairs, axis=1).sum(axis=1, where=summed)
    last = np.arange(len(runs)), stop
    remainder = np.where(pairs[last] >= 0, even[last], even[last].clip(0))
    time = 2 * total - 1 + remainder
    size = 2 * half / np.maximum(time, 1 / np.log10(2 * half))
    return np.where(varies, size, 2 * half)


def _split_correlations(halves: Floats) -> tuple[Floats, Floats]:
    """The correlations at every lag, with the halves' disagreement; and which rows vary."""
    half = halves.shape[2]
    means = halves.mean(axis=2)
    centred = (halves - means[:, :, None]).reshape(-1, half)
    covariances = autocovariances(centred).reshape(halves.shape).mean(axis=1)
    within = covariances[:, :1] * half / (half - 1)
    total = covariances[:, :1] + means.var(axis=1, ddof=1, keepdims=True)
    correlations = 1 - (within - covariances) / np.where(total > 0, total, 1)
    correlations[:, 0] = 1
    return correlations, total[:, 0] > 0
