"""The recommended interval for independent values; see docs/replications.md."""

import numpy as np
from numpy.typing import ArrayLike

from ..core.inputs import Floats, is_binary
from ..core.interval import Interval, checked_interval, quietly
from ..core.series import Series, t_multiplier
from .binomial import blaker_ends

GROWTH = 1.6
"""The factor in c, fitted on development families by benchmarks/calibrate_replications.py."""

# Exponential values have skewness 2 and L-skewness 1/3.
_SKEWNESS_PER_L_SKEWNESS = 6
_FULL_WEIGHT_FROM = 5


def replication_interval(x: ArrayLike, *, level: float = 0.95) -> Interval:
    """An interval for the mean of independent values, which may be skewed, counts, or 0s and 1s.

    Parameters
    ----------
    x : array_like
        At least 2 values along the last axis, one from each replication.
    level : float
        The confidence level.

    Returns
    -------
    Interval
        About the sample mean. For 0s and 1s it lies within [0, 1], and never has zero width.

    Notes
    -----
    A skewed sample that has missed its tail has too low a mean and too small a variance at once.
    So the variance grows with the hypothesised mean, as in Wilson's interval. With ``s`` the
    standard deviation, ``g`` the skewness and ``τ`` the L-skewness, the upper half-width is ::

        s (k c + √(k² c² + 4 k)) / 2,   k = t² / n,   c = 1.6 max(0, (g + 6 τ) / 2)

    and the lower half-width is its mirror image. Neither is shorter than the t interval's. The
    factor 1.6 is fitted. Below 5 values, ``c`` is multiplied by ``(n - 2) / 3``. Values that are
    all 0 or 1 get Blaker's exact binomial interval instead.

    References
    ----------
    Blaker (2000), Canadian Journal of Statistics 28; Hosking (1990), Journal of the Royal
    Statistical Society B 52, for L-skewness. Both are cited at second hand.

    Examples
    --------
    >>> from simcover.estimators import replication_interval
    >>> lifetimes = [0.1, 0.4, 0.2, 2.9, 0.1, 0.7, 0.3, 1.2, 0.1, 0.5]
    >>> interval = replication_interval(lifetimes, level=0.90)
    >>> print(f"{interval.estimate:.2f} in [{interval.low:.2f}, {interval.high:.2f}]")
    0.65 in [0.15, 2.12]
    """
    series = Series.of(x, minimum=2, method="replication_interval")
    below, above = replication_half_widths(series, level, growth_for(series.n))
    se = np.sqrt(series.moments()[0] / series.n)
    binary = is_binary(series.values)
    if not binary.any():
        return series.interval(below, above, se=se, level=level)

    with quietly():
        general = series.interval(below, above, se=se, level=level)
    low = np.array(general.low)
    high = np.array(general.high)
    events = series.values[binary].sum(axis=1)
    proportions = binary.reshape(series.shape)
    low[proportions], high[proportions] = blaker_ends(events, series.n, level)
    estimate = np.array(general.estimate)
    estimate[proportions] = events / series.n
    flags = general.flags
    return checked_interval(estimate, low, high, level, series.n, 0, flags, np.array(general.se))


def growth_for(n: int) -> float:
    """Reduce `GROWTH` for three or four values, whose skewness is mostly noise."""
    return GROWTH * min(1, (n - 2) / (_FULL_WEIGHT_FROM - 2))


def replication_half_widths(
    series: Series, level: float, growth: float = GROWTH
) -> tuple[Floats, Floats]:
    """The lower and upper half-widths of `replication_interval`, in standardised units."""
    variance, skewness = series.moments()
    slope = growth * (skewness + _SKEWNESS_PER_L_SKEWNESS * series.reduce(l_skewness)) / 2
    k = t_multiplier(level, series.n - 1) ** 2 / series.n

    def half_width(slope: Floats) -> Floats:
        shift = k * np.maximum(slope, 0)
        return np.sqrt(variance) * (shift + np.sqrt(shift * shift + 4 * k)) / 2

    return half_width(-slope), half_width(slope)


def l_skewness(centred: Floats) -> Floats:
    """The L-skewness of each row. One outlier moves it much less than the moment skewness."""
    n = centred.shape[1]
    if n < 3:
        return np.zeros(len(centred))
    ordered = np.sort(centred, axis=1)
    rank = np.arange(n) / (n - 1)
    pairs_below = rank * (np.arange(n) - 1) / (n - 2)
    second = np.einsum("rn,n->r", ordered, 2 * rank - 1)
    third = np.einsum("rn,n->r", ordered, 6 * pairs_below - 6 * rank + 1)
    return third / np.where(second > 0, second, 1.0)
