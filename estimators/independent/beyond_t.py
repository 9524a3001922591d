"""Intervals for independent values that go beyond the t interval."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import lambertw

from ..._runtime.checks import confidence_level, count
from ..inputs import Floats
from ..interval import Interval, PerSeries
from ..series import Series, t_multiplier


def willink(x: ArrayLike, *, level: float = 0.95) -> Interval:
    """The t interval, corrected for skewness: positive skew lengthens the upper arm."""
    series = Series.of(x, minimum=3, method="willink")
    n = series.n
    variance, skewness = series.moments()
    a = skewness * math.sqrt(n - 1) / (6 * (n - 2))
    below, above = willink_arms(t_multiplier(level, n - 1), a)
    error = np.sqrt(variance / n)
    return series.interval(below * error, above * error, se=error, level=level)


def willink_arms(t: PerSeries, a: Floats) -> tuple[Floats, Floats]:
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
    fix `tightest_at` beforehand. It defaults to the present length.
    """
    series = Series.of(x, minimum=10, method="confidence_sequence")
    target = series.n if tightest_at is None else count("tightest_at", tightest_at)
    multiplier = anytime_multiplier(series.n, confidence_level(level), target)
    error = np.sqrt(series.moments()[0] / series.n)
    return series.interval(multiplier * error, multiplier * error, se=error, level=level)


def anytime_multiplier(n: PerSeries, level: float, tightest_at: int) -> PerSeries:
    alpha = 1 - level
    nr = n / tightest_at * (-lambertw(-(alpha**2) / math.e, -1).real - 1)
    return np.sqrt(2 * (nr + 1) / nr * np.log(np.sqrt(nr + 1) / alpha))
