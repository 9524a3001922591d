"""Tests for initialization bias. Each compares early values with late ones, for a p-value."""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import fdtrc, ndtr, zeta

from ..._runtime.checks import check_choice, check_int
from ..core.inputs import Floats
from ..core.interval import PerSeries, quietly
from ..core.series import NEGLIGIBLE_VARIANCE, Series
from ..one_run.spectrum.autoregressive import ar_spectrum

_SIGNS = {"low": (-1,), "high": (1,), "either": (-1, 1)}
# A random walk's maximum lies below Brownian motion's by this many standard deviations of a step.
_SHORTFALL = float(-zeta(0.5)) / math.sqrt(2 * math.pi)
# In shorter halves even the corrected ratio is not near enough to F(3, 3).
_MIN_HALF_FOR_F = 100
_NULL_RUNS = 40_000
# The first tenth must be long enough for `ar_spectrum`.
GEWEKE_MIN_LENGTH = 120


def schruben_test(x: ArrayLike, *, start: str = "either", asymptotic: bool = False) -> PerSeries:
    """Schruben's maximum test for initialization bias.

    Parameters
    ----------
    x : array_like
        One run of at least 8 values, along the last axis.
    start : {"either", "low", "high"}
        On which side of its steady state the run may start. "either" doubles the smaller p-value.
    asymptotic : bool
        Make no correction, as published. It then rejects too often.

    Returns
    -------
    float or ndarray
        The p-value; 1 if the first half shows no variation.

    Notes
    -----
    In each half, of h values, ``S_j = j (its mean - the mean of its first j)`` peaks at J and gives
    ``S_J² / (J (h - J))``. Early over late tends to F(3, 3).

    That limit is reached slowly, because partial sums peak lower than Brownian motion. So we add
    ``0.5826 s (1 + r) / (1 - r)`` to each peak, where s is the half's standard deviation and r its
    lag-1 correlation, if positive. Below 200 values the p-value comes from 40,000 simulated runs of
    normal white noise, with a fixed seed. Both corrections are ours.

    References
    ----------
    Schruben (1982), Detecting initialization bias in simulation output, Operations Research 30.
    Written from a second-hand statement of the formula.

    Examples
    --------
    >>> from simcover.estimators import schruben_test
    >>> from simcover.processes import AR1, WithTransient
    >>> x = WithTransient(AR1(0.5), height=5).sample(1, 4000, seed=1)[0]
    >>> schruben_test(x) < 0.05
    True
    """
    signs = _SIGNS[check_choice("start", start, _SIGNS)]
    series = Series.of(x, minimum=8, method="schruben_test")
    half = series.n // 2

    def p_values(z: Floats) -> Floats:
        halves = z[:, : 2 * half].reshape(len(z), 2, half)
        deviations = halves - halves.mean(axis=2, keepdims=True)
        shortfall = 0.0 if asymptotic else _shortfall(deviations)
        excess = deviations.cumsum(axis=2)[..., :-1]
        ratios = [_early_over_late(_peak_statistic(sign * excess, shortfall)) for sign in signs]
        largest = np.max(ratios, axis=0)
        if asymptotic or half >= _MIN_HALF_FOR_F:
            one_sided = fdtrc(3, 3, largest)
        else:
            as_large = _NULL_RUNS - np.searchsorted(_null_ratios(half), largest)
            one_sided = (as_large + 1) / (_NULL_RUNS + 1)
        return np.minimum(len(signs) * one_sided, 1)

    return series.shaped(series.reduce(p_values))


def _peak_statistic(excess: Floats, shortfall: Floats | float) -> Floats:
    """S_J² / (J (h - J)), where `excess` holds S_1 to S_(h - 1) and peaks at J."""
    half = excess.shape[-1] + 1
    place = excess.argmax(axis=-1) + 1
    peak = excess.max(axis=-1).clip(0) + shortfall
    return peak**2 / (place * (half - place))


def _shortfall(deviations: Floats) -> Floats:
    """How far the peak of the partial sums lies below that of their Brownian limit."""
    squares = np.einsum("...i,...i", deviations, deviations)
    products = np.einsum("...i,...i", deviations[..., 1:], deviations[..., :-1])
    lag1 = (products / np.maximum(squares, NEGLIGIBLE_VARIANCE**2)).clip(0)
    sd = np.sqrt(squares / (deviations.shape[-1] - 1))
    # Correlated values act as fewer, longer steps: (1 + r) / (1 - r) values to a step.
    return _SHORTFALL * sd * (1 + lag1) / (1 - lag1)


@lru_cache(maxsize=32)
def _null_ratios(half: int) -> Floats:
    """The corrected ratio in runs of normal white noise, sorted."""
    noise = np.random.default_rng(0).standard_normal((_NULL_RUNS, half))
    deviations = noise - noise.mean(axis=1, keepdims=True)
    statistics = _peak_statistic(deviations.cumsum(axis=1)[:, :-1], _shortfall(deviations))
    return np.sort(statistics / np.roll(statistics, 1))


def variance_ratio_test(
    x: ArrayLike, *, batches: int = 16, statistic: str = "batch-means"
) -> PerSeries:
    """The F test for initialization bias: σ² estimated early, over σ² estimated late.

    Parameters
    ----------
    x : array_like
        One run of at least 4 values to a batch, along the last axis.
    batches : int
        Each half has ``batches // 2``.
    statistic : {"batch-means", "area", "both"}
        The estimator of σ²; "both" pools the two.

    Returns
    -------
    float or ndarray
        The p-value; 1 if the first half shows no variation.

    Notes
    -----
    With b batches in each half, the ratio is F on b - 1 degrees of freedom each for batch means, on
    b for areas, and on 2b - 1 for both. Values that fill no batch are left out from the end.

    References
    ----------
    Goldsman, Schruben and Swain (1994), Tests for transient means in simulated time series, Naval
    Research Logistics 41. Written without the paper, and checked by its size and power.

    Examples
    --------
    >>> from simcover.estimators import variance_ratio_test
    >>> from simcover.processes import AR1, WithTransient
    >>> x = WithTransient(AR1(0.5), height=5).sample(1, 4000, seed=1)[0]
    >>> variance_ratio_test(x) < 0.05
    True
    """
    check_choice("statistic", statistic, ("batch-means", "area", "both"))
    each = check_int("batches", batches, 4) // 2
    series = Series.of(x, minimum=8 * each, method=f"variance_ratio_test with {batches} batches")
    size = series.n // (2 * each)

    def p_values(z: Floats) -> Floats:
        batched = z[:, : 2 * each * size].reshape(-1, 2, each, size)
        squares = np.zeros((len(z), 2))
        df = 0
        if statistic != "area":
            squares += size * each * batched.mean(axis=3).var(axis=2)
            df += each - 1
        if statistic != "batch-means":
            # An area is a linear contrast of its batch.
            contrast = (np.arange(size) - (size - 1) / 2) * np.sqrt(12 / size**3)
            squares += (np.einsum("rhbj,j->rhb", batched, contrast) ** 2).sum(axis=2)
            df += each
        return fdtrc(df, df, _early_over_late(squares))

    return series.shaped(series.reduce(p_values))


def _early_over_late(halves: Floats) -> Floats:
    """0 where the first half shows no variation, which makes the p-value 1."""
    early, late = halves.T
    ratio = early / np.maximum(late, NEGLIGIBLE_VARIANCE**2)
    return np.where(early > NEGLIGIBLE_VARIANCE, ratio, 0.0)


def geweke_test(x: ArrayLike) -> PerSeries:
    """Geweke's test: whether the first 10% of a run and its last 50% have the same mean.

    Parameters
    ----------
    x : array_like
        One run of at least 120 values, along the last axis.

    Returns
    -------
    float or ndarray
        The two-sided p-value. If neither part varies, it is 1 if they are equal, and otherwise 0.

    Notes
    -----
    The difference of the two means, over its standard error, is taken to be standard normal. Each
    mean's standard error is that of `ar_spectrum`. The test rejects too often if a tenth of the run
    is short for its autocorrelation time.

    References
    ----------
    Geweke (1992), as ``geweke.diag`` of the R package coda computes it.

    Examples
    --------
    >>> from simcover.estimators import geweke_test
    >>> from simcover.processes import AR1, WithTransient
    >>> x = WithTransient(AR1(0.5), height=5).sample(1, 4000, seed=1)[0]
    >>> geweke_test(x) < 0.05
    True
    """
    series = Series.of(x, minimum=GEWEKE_MIN_LENGTH, method="geweke_test")
    # As in coda, the proportions are of the n - 1 steps, and each part is rounded outwards.
    early_stop = math.ceil((series.n - 1) / 10) + 1
    late_start = (series.n - 1) // 2

    def p_values(z: Floats) -> Floats:
        with quietly():
            early, late = ar_spectrum(z[:, :early_stop]), ar_spectrum(z[:, late_start:])
        se = np.maximum(np.hypot(early.se, late.se), NEGLIGIBLE_VARIANCE)
        return 2 * ndtr(-np.abs(early.estimate - late.estimate) / se)

    return series.shaped(series.reduce(p_values))
