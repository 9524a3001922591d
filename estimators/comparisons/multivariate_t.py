"""The quantile of the largest of several t variables with correlation 1/2 (Dunnett's constant)."""

import math
from functools import lru_cache

import numpy as np
from scipy.special import ndtr, stdtrit

from ..._runtime.checks import check_float, check_int, check_level


def multivariate_t_quantile(level: float, *, dimension: int, df: float) -> float:
    """Dunnett's one-sided constant: the g with P(max T_i ≤ g) = `level`.

    Parameters
    ----------
    level : float
        The probability.
    dimension : int
        How many t variables there are.
    df : float
        Their degrees of freedom; it may be infinite.

    Returns
    -------
    float
        The quantile.

    Notes
    -----
    With independent standard normal ``Z``, and ``S²`` a chi-square over its `df`, ::

        T[i] = (Z[i] - Z[0]) / (√2 S)

    References
    ----------
    Dunnett (1955), Journal of the American Statistical Association 50, cited at second hand.

    Examples
    --------
    >>> from simcover.estimators import multivariate_t_quantile
    >>> round(multivariate_t_quantile(0.95, dimension=3, df=20), 2)
    2.19
    """
    df = df if df == math.inf else check_float("df", df, above=0.999)
    return _quantile(check_level(level), check_int("dimension", dimension), df)


@lru_cache(maxsize=256)
def _quantile(level: float, dimension: int, df: float) -> float:
    # T_i = (Z_i - Z_0) / (√2 S). The integrands over Z_0 and log S are smooth and die out,
    # so the trapezoid rule converges geometrically.
    z = np.linspace(-9, 9, 145)
    z_weights = np.exp(-z * z / 2)
    s = s_weights = np.ones(1)
    if df < math.inf:
        log_s = np.linspace(-40 / df - 7 / math.sqrt(df), min(3, 7 / math.sqrt(df)), 400)
        s = np.exp(log_s)
        s_weights = np.exp(df * (log_s - (s * s - 1) / 2))
    weights = np.outer(s_weights / s_weights.sum(), z_weights / z_weights.sum())

    low = stdtrit(df, level)
    high = stdtrit(df, 1 - (1 - level) / dimension)
    for _ in range(36):
        middle = (low + high) / 2
        below = (weights * ndtr(z + math.sqrt(2) * middle * s[:, None]) ** dimension).sum()
        if below < level:
            low = middle
        else:
            high = middle
    return float(low + high) / 2
