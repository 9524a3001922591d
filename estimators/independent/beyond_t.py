"""Willink's interval and a confidence sequence, for independent values."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import lambertw

from ..._runtime.checks import check_int, check_level
from ..core.inputs import Floats
from ..core.interval import Interval, PerSeries
from ..core.series import Series, t_multiplier


def willink(x: ArrayLike, *, level: float = 0.95) -> Interval:
    """The t interval, corrected for skewness: positive skew lengthens the upper half-width.

    Parameters
    ----------
    x : array_like
        At least 3 independent values along the last axis.
    level : float
        The confidence level.

    Returns
    -------
    Interval
        About the sample mean.

    Notes
    -----
    With ``m3`` the unbiased third central moment and ``a = m3 / (6 s³ √n)``, the interval is ::

        [mean - G(t) s / √n, mean - G(-t) s / √n],   G(r) = (∛(1 + 6 a (r - a)) - 1) / (2 a)

    References
    ----------
    Willink (2005), Communications in Statistics: Theory and Methods 34, cited at second hand.

    Examples
    --------
    >>> from simcover.estimators import willink
    >>> interval = willink([1, 1, 2, 2, 3, 4, 6, 13])
    >>> interval.high - interval.estimate > interval.estimate - interval.low
    True
    """
    series = Series.of(x, minimum=3, method="willink")
    n = series.n
    variance, skewness = series.moments()
    a = skewness * math.sqrt(n - 1) / (6 * (n - 2))
    below, above = willink_half_widths(t_multiplier(level, n - 1), a)
    error = np.sqrt(variance / n)
    return series.interval(below * error, above * error, se=error, level=level)


def willink_half_widths(t: PerSeries, a: Floats) -> tuple[Floats, Floats]:
    """G(t) and -G(-t), for G(r) = (∛(1 + 6a(r - a)) - 1) / 2a, in a form that allows a = 0."""

    def transform(r: PerSeries) -> Floats:
        u = np.cbrt(1 + 6 * a * (r - a))
        return 3 * (r - a) / (u * u + u + 1)

    return transform(t), -transform(-t)


def confidence_sequence(
    x: ArrayLike, *, tightest_at: int | None = None, level: float = 0.95
) -> Interval:
    """The latest term of Waudby-Smith and others' asymptotic confidence sequence.

    The terms hold all at once, so you may look after every value and stop when you please, if you
    fix `tightest_at` beforehand.

    Parameters
    ----------
    x : array_like
        At least 10 independent values along the last axis.
    tightest_at : int, optional
        The sample size at which the sequence is narrowest for its size. By default it is n.
    level : float
        The probability that all the terms cover.

    Returns
    -------
    Interval
        Symmetric about the sample mean.

    Notes
    -----
    With ``α = 1 - level`` and ``W`` the lower branch of Lambert's function, the half-width is ::

        (s / √n) √(2 (u + 1) / u · log(√(u + 1) / α)),   u = (n / tightest_at) (-W(-α² / e) - 1)

    References
    ----------
    Waudby-Smith, Arbour, Sinha, Kennedy and Ramdas (2024), Annals of Statistics 52, cited at
    second hand.

    Examples
    --------
    >>> from simcover.estimators import confidence_sequence, t_interval
    >>> x = [3, 1, 4, 1, 5, 9, 2, 6, 5, 3, 5, 8]
    >>> confidence_sequence(x, tightest_at=100).half_width > t_interval(x).half_width
    True
    """
    series = Series.of(x, minimum=10, method="confidence_sequence")
    target = series.n if tightest_at is None else check_int("tightest_at", tightest_at)
    multiplier = anytime_multiplier(series.n, check_level(level), target)
    error = np.sqrt(series.moments()[0] / series.n)
    return series.interval(multiplier * error, multiplier * error, se=error, level=level)


def anytime_multiplier(n: PerSeries, level: float, tightest_at: int) -> PerSeries:
    """The multiplier that replaces t in a confidence sequence's `n`th term."""
    alpha = 1 - level
    u = n / tightest_at * (-lambertw(-(alpha**2) / math.e, -1).real - 1)
    return np.sqrt(2 * (u + 1) / u * np.log(np.sqrt(u + 1) / alpha))
