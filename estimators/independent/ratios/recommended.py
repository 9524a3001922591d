"""The recommended interval for a ratio of totals over replications; see docs/ratios.md."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ...core.interval import Interval, quietly
from ...core.series import Series
from ..skewed import growth_for, replication_half_widths
from .classical import denominator_margin, pseudo_values
from .pairs import RatioPairs, correlation, guarded_interval


def ratio_interval(
    numerators: ArrayLike, denominators: ArrayLike, *, level: float = 0.95
) -> Interval:
    """An interval for the ratio of two means, from independent pairs that may be skewed.

    Parameters
    ----------
    numerators, denominators : array_like
        Of one shape, with at least 2 replications along the last axis.
    level : float
        The confidence level.

    Returns
    -------
    Interval
        About the ratio of totals. If the mean denominator may be 0, it is flagged
        ``SMALL_DENOMINATOR``, and may be the whole line.

    Notes
    -----
    With ``θ = Σy / Σx``, take `replication_interval`'s half-widths for the jackknife values ::

        n θ - (n - 1) (Σy - y[i]) / (Σx - x[i])

    times ``1 + d²``, where ``d``, at most 1, is the relative half-width of the t interval for the
    mean denominator. If the denominators differ in sign, no half-width is shorter than Fieller's.

    References
    ----------
    Fieller (1954), Journal of the Royal Statistical Society B 16, cited at second hand.

    Examples
    --------
    >>> from simcover.estimators import ratio_interval
    >>> minutes_waited = [31, 12, 55, 20, 94, 41, 18, 37]
    >>> served = [10, 8, 12, 9, 14, 11, 7, 9]
    >>> interval = ratio_interval(minutes_waited, served, level=0.90)
    >>> print(f"{interval.estimate:.2f} in [{interval.low:.2f}, {interval.high:.2f}]")
    3.85 in [2.54, 7.02]
    """
    pairs = RatioPairs.of(numerators, denominators, 2, "ratio_interval")
    values, undefined = pseudo_values(pairs)
    series = Series.of(values, minimum=2, method="ratio_interval")
    margin = denominator_margin(pairs, level)
    # A ratio's error is the mean residual over the mean denominator, which is uncertain too.
    half_widths = replication_half_widths(series, level, growth_for(series.n))
    below, above = np.multiply(half_widths, 1 + np.minimum(margin, 1) ** 2)
    se = np.sqrt(series.moments()[0] / series.n)
    with quietly():
        residual = series.interval(below, above, se=se, level=level)
    residual = replace(residual, high=np.where(undefined, np.inf, residual.high))
    rho = correlation(pairs.residuals, pairs.weights)
    return guarded_interval(pairs, residual, margin, rho)
