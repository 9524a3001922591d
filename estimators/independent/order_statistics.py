"""The exact interval for a quantile of independent values."""

import numpy as np
from numpy.typing import ArrayLike

from ..._runtime.checks import check_level
from ..core.inputs import Floats
from ..core.interval import Flag, Interval, checked_interval, flag_where
from ..core.series import Series
from .binomial import binomial_quantile


def order_statistic_interval(x: ArrayLike, p: float, *, level: float = 0.95) -> Interval:
    """The exact interval for the `p`-quantile of independent values, from any distribution.

    Parameters
    ----------
    x : array_like
        At least 2 values along the last axis, one from each replication.
    p : float
        The quantile, between 0 and 1.
    level : float
        The confidence level. The true coverage is at least this.

    Returns
    -------
    Interval
        An end that so few values cannot bound is infinite, and flagged ``UNSEEN_TAIL``.

    Notes
    -----
    With ``F`` the Binomial(n, p) distribution function, the ends are the order statistics ::

        l = min{k : F(k) ≥ α/2},   u = 1 + min{k : F(k) ≥ 1 - α/2}

    References
    ----------
    The same interval as ``scipy.stats.quantile_test``, against which it is tested.

    Examples
    --------
    >>> from simcover.estimators import order_statistic_interval
    >>> interval = order_statistic_interval(range(1, 101), 0.9)
    >>> interval.low, interval.estimate, interval.high
    (84.0, 90.0, 96.0)
    """
    p = check_level(p, "the quantile")
    tail = (1 - check_level(level)) / 2
    series = Series.of(x, minimum=2, method="order_statistic_interval")
    values = series.values.reshape(*series.shape, series.n)
    low = _order_statistic(values, binomial_quantile(tail, series.n, p))
    high = _order_statistic(values, binomial_quantile(1 - tail, series.n, p) + 1)
    estimate = np.quantile(values, p, axis=-1, method="inverted_cdf")
    flags = flag_where(np.isinf(low) | np.isinf(high), Flag.UNSEEN_TAIL)
    flags |= flag_where(series.constant.reshape(series.shape), Flag.NO_VARIATION)
    return checked_interval(estimate, low, high, level, series.n, 0, flags)


def _order_statistic(values: Floats, rank: int) -> Floats:
    """The `rank`th smallest value, counted from 1; infinite beyond the data."""
    if rank < 1:
        return np.full(values.shape[:-1], -np.inf)
    if rank > values.shape[-1]:
        return np.full(values.shape[:-1], np.inf)
    return np.partition(values, rank - 1, axis=-1)[..., rank - 1]
