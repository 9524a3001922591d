"""SCPC (Müller and Watson): an interval that keeps its level up to a bound on the correlation."""

import math
from collections.abc import Callable
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammaln

from ...._runtime.checks import check_float, check_level
from ...core.inputs import Floats
from ...core.interval import Flag, Interval, flag_where
from ...core.series import Series, t_multiplier

# Müller and Watson's constants: the bound on the mean correlation over pairs, the grid of weaker
# correlations at which the level must also hold, and how the number of components is chosen.
_MAX_MEAN_CORRELATION = 0.03
_MIN_MEAN_CORRELATION = 1e-5
_GRID_RATIO = 1.2
_MAX_COMPONENTS = 20
_DESIGN_LEVEL = 0.95
# The components are smooth, so averaging a longer run in this many bins hardly changes them.
_BINS = 256
# So many nodes give a probability to five decimals, at any level above the least.
_QUADRATURE_NODES = 64
_MIN_LEVEL = 0.01
_ROUNDING = 1e-9  # a rejection rate within this part of its bound does not exceed it


class _Components(NamedTuple):
    """The principal components of the bin means of a run, and how they vary under each AR(1)."""

    weights: Floats
    """A row of unit length for each component."""
    factors: Floats
    """For each AR(1), the bound first: the Cholesky factor of the covariance matrix of the
    constant's projection, and then the components'."""

    def first(self, q: int) -> "_Components":
        return _Components(self.weights[:q], self.factors[:, : q + 1, : q + 1])


def scpc(x: ArrayLike, *, level: float = 0.95) -> Interval:
    """Spatial correlation principal components (SCPC), for a series in time.

    Parameters
    ----------
    x : array_like
        One run of at least 4 values, along the last axis.
    level : float
        The confidence level, above 0.01.

    Returns
    -------
    Interval
        About the sample mean.

    Notes
    -----
    The bound is the Gaussian AR(1) whose mean correlation over all pairs of values is 0.03; in a
    long run its correlation falls by a factor e in about n / 66 steps. With r the first q principal
    components of its centred values, of unit length::

        mean ± cv √(Σ (r'x)² / (q n))

    cv is the least value that keeps the level for that AR(1), and for every weaker one. q gives
    the narrowest 95% interval on independent values. Neither depends on the data, so the interval
    is conservative in a long run. A run of more than 256 values is first averaged in 256 bins.

    References
    ----------
    Müller and Watson, "Spatial Correlation Robust Inference". Written from a second-hand statement
    of the steps in their program.

    Examples
    --------
    >>> from simcover.estimators import scpc
    >>> from simcover.processes import AR1
    >>> x = AR1(0.5).sample(1, 4000, seed=1)[0]
    >>> interval = scpc(x)
    >>> round(interval.low, 3), round(interval.high, 3)
    (-0.062, 0.054)
    """
    level = check_float("the level of scpc", check_level(level), above=_MIN_LEVEL)
    series = Series.of(x, minimum=4, method="scpc")
    weights = _chosen_components(series.n).weights
    bins = weights.shape[1]
    projections = np.einsum("rb,qb->rq", series.bin_means(bins), weights)
    variance, unusable = series.usable(series.n / bins * np.mean(projections**2, axis=1))
    se = np.sqrt(variance / series.n)
    half = _multiplier(series.n, level) * se
    flags = flag_where(unusable, Flag.FALLBACK)
    return series.interval(half, half, se=se, level=level, flags=flags)


@lru_cache(maxsize=1024)
def _multiplier(n: int, level: float) -> float:
    return _critical_value(_chosen_components(n).factors, level)


@lru_cache(maxsize=64)
def _chosen_components(n: int) -> _Components:
    """The first q components, for the q with the least expected width on independent values."""
    components = _all_components(n)

    def expected_width(q: int) -> float:
        expected_se = math.exp(gammaln((q + 1) / 2) - gammaln(q / 2)) / math.sqrt(q)
        return expected_se * _critical_value(components.first(q).factors, _DESIGN_LEVEL)

    return components.first(min(range(1, len(components.weights) + 1), key=expected_width))


def _all_components(n: int) -> _Components:
    bins = min(n, _BINS)
    lags = abs(np.arange(bins)[:, None] - np.arange(bins))
    autocovariances = [_bin_autocovariances(rate, n / bins, bins) for rate in _decay_rates(n)]
    centring = np.eye(bins) - 1 / bins
    eigenvectors = np.linalg.eigh(centring @ autocovariances[0][lags] @ centring)[1]
    weights = eigenvectors.T[::-1][: min(_MAX_COMPONENTS, bins - 1)].copy()
    projections = np.vstack([np.full(bins, 1 / math.sqrt(bins)), weights])
    covariances = [projections @ one[lags] @ projections.T for one in autocovariances]
    return _Components(weights, np.linalg.cholesky(covariances).astype(float))


def _decay_rates(n: int) -> list[float]:
    """The rates c of the correlations exp(-c lag) at which the level must hold, the bound first."""

    def mean_correlation(rate: float) -> float:
        return (_variance_of_sum(rate, n) - n) / (n * (n - 1))

    rates = [_root(lambda rate: mean_correlation(rate) - _MAX_MEAN_CORRELATION, guess=1 / n)]
    while mean_correlation(rates[-1]) > _MIN_MEAN_CORRELATION:
        rates.append(_GRID_RATIO * rates[-1])
    return rates


def _variance_of_sum(rate: float, k: float) -> float:
    """Of k adjacent values with variance 1 and correlations exp(-rate lag)."""
    phi, complement = math.exp(-rate), -math.expm1(-rate)
    return k + 2 * phi * (k * complement + math.expm1(-rate * k)) / complement**2


def _bin_autocovariances(rate: float, size: float, bins: int) -> Floats:
    """Of the sums of adjacent bins. They are exact if the bins' `size` is a whole number."""
    lag1 = math.exp(-rate) * (math.expm1(-rate * size) / math.expm1(-rate)) ** 2
    later = lag1 * np.exp(-rate * size * np.arange(bins - 1))
    return np.append(_variance_of_sum(rate, size), later)


def _critical_value(factors: Floats, level: float) -> float:
    """The least multiplier that keeps the level under the covariance of every one of `factors`."""
    alpha = 1 - level

    def least_for(chosen: Floats, guess: float) -> float:
        return _root(lambda value: _rejection_rates(chosen, value).max() - alpha, guess)

    # The bound is nearly always the worst case, and one covariance is quicker than all.
    value = least_for(factors[:1], t_multiplier(level, factors.shape[1] - 1))
    if _rejection_rates(factors, value).max() > alpha * (1 + _ROUNDING):
        return least_for(factors, value)
    return value


def _rejection_rates(factors: Floats, multiplier: float) -> Floats:
    """The exact probability of a miss on Gaussian data, for each covariance.

    A miss is a positive value of a quadratic form that has one positive eigenvalue. With the others
    at -η times that one, Craig's formula gives (2/π) ∫ Π (1 + η / sin²θ)^(-1/2) over (0, π/2).
    """
    q = factors.shape[1] - 1
    form = np.append(1.0, np.full(q, -(multiplier**2) / q))
    eigenvalues = np.linalg.eigvalsh((factors.transpose(0, 2, 1) * form) @ factors)
    etas = abs(eigenvalues[:, :-1, None] / eigenvalues[:, -1:, None])
    squared_sines, weights = _quadrature()
    return np.exp(-np.log1p(etas / squared_sines).sum(axis=1) / 2) @ weights


@cache
def _quadrature() -> tuple[Floats, Floats]:
    """Gauss and Legendre's rule for a mean over θ in (0, π/2): sin²θ, and the weights."""
    nodes, weights = np.polynomial.legendre.leggauss(_QUADRATURE_NODES)
    return np.sin(np.pi / 4 * (nodes + 1)) ** 2, weights / 2


def _root(decreasing: Callable[[float], float], guess: float) -> float:
    """The positive root of a decreasing function."""
    from scipy.optimize import brentq  # it is slow to load

    low = high = guess
    while decreasing(low) < 0:
        low, high = low / 2, low
    while decreasing(high) > 0:
        low, high = high, 2 * high
    return float(brentq(decreasing, low, high, xtol=1e-12 * low))
