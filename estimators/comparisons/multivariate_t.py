"""The quantile of the largest of several t variables with correlation 1/2 (Dunnett's constant)."""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np
from scipy.special import ndtr, stdtrit

from ..._runtime.checks import check_float, check_int, check_level
from ..core.inputs import Floats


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
    s, s_weights = standard_deviation_nodes(df)
    weights = np.outer(s_weights, z_weights / z_weights.sum())

    def probability(g: float) -> float:
        return (weights * ndtr(z + math.sqrt(2) * g * s[:, None]) ** dimension).sum()

    low = stdtrit(df, level)
    high = stdtrit(df, 1 - (1 - level) / dimension)
    return bisect(probability, level, low, high)


def standard_deviation_nodes(df: float) -> tuple[Floats, Floats]:
    """The nodes and weights of a mean over S, where S² is a chi-square over its `df`."""
    if df == math.inf:
        return np.ones(1), np.ones(1)
    log_s = np.linspace(-40 / df - 7 / math.sqrt(df), min(3, 7 / math.sqrt(df)), 400)
    s = np.exp(log_s)
    weights = np.exp(df * (log_s - (s * s - 1) / 2))
    return s, weights / weights.sum()


def bisect(increasing: Callable[[float], float], target: float, low: float, high: float) -> float:
    """Where a function reaches `target`, to eleven digits of the distance from `low` to `high`."""
    for _ in range(36):
        middle = (low + high) / 2
        if increasing(middle) < target:
            low = middle
        else:
            high = middle
    return float(low + high) / 2
