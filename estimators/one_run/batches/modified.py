"""Lee and Azadivar's two corrections of batch means for correlation between the batches."""

import numpy as np
from numpy.typing import ArrayLike

from ...._runtime.checks import InputError, check_float, check_int
from ...core.batching import Batches, Batching
from ...core.inputs import Floats
from ...core.interval import Flag, Interval, PerSeries, flag_where, warn
from ...core.series import NEGLIGIBLE_VARIANCE, Series
from .ar2 import inflation_factors
from .batch_means import BATCHES


def ar2_batch_means(
    x: ArrayLike,
    *,
    batches: int = BATCHES,
    batch_size: int | None = None,
    centred: bool = True,
    threshold: float | None = None,
    level: float = 0.95,
) -> Interval:
    """Batch means, corrected by an AR(2) fit to the means.

    Parameters
    ----------
    x : array_like
        One run of at least `batches` values, along the last axis.
    batches : int
        How many batches.
    batch_size : int, optional
        The number of values in a batch, in place of `batches`.
    centred : bool
        Fit the standardised means. False fits the raw means, as printed; the width then depends on
        the data's origin and unit.
    threshold : float, optional
        Correct a series only if its `lag1_correlation` exceeds this in size (the paper's Figure 1).
    level : float
        The confidence level.

    Returns
    -------
    Interval
        The first n mod `batches` (or `batch_size`) values are left out, and counted in `dropped`.

    Notes
    -----
    The fit is recursive least squares. With its autocorrelations ρ_j and k batches, the variance of
    `batch_means` is multiplied by::

        λ = 1 + 2 Σ (1 - j/k) ρ_j

    Where the fit is not stationary, λ is 1 and the result is flagged.

    It covers too little even on white noise, and a longer run does not help. The cause is in the
    method: λ from k means is noisy, and biased low once they are centred, yet the quantile stays
    that of t on k - 1 degrees of freedom. More batches help.

    References
    ----------
    Lee and Azadivar, "An Efficient Method of Estimating Confidence Intervals for Use in
    Simulation-Optimization".

    Examples
    --------
    >>> from simcover.estimators import ar2_batch_means
    >>> from simcover.processes import AR1
    >>> x = AR1(0.5).sample(1, 4000, seed=1)[0]
    >>> interval = ar2_batch_means(x)
    >>> round(interval.low, 3), round(interval.high, 3)
    (-0.052, 0.044)
    """
    series, cut, means = _batched(x, batches, batch_size, "ar2_batch_means")
    if centred:
        fitted = _deviations(means) / _nonzero(means.std(axis=1, ddof=1))[:, None]
    else:
        inverse, anchor, offset = series.frame.T[:, :, None]
        fitted = (anchor + offset + means) / inverse
    return _corrected(series, cut, means, inflation_factors(fitted), threshold, level)


def autocorrelation_batch_means(
    x: ArrayLike,
    *,
    batches: int = BATCHES,
    batch_size: int | None = None,
    lags: int | None = 4,
    as_printed: bool = False,
    threshold: float | None = None,
    level: float = 0.95,
) -> Interval:
    """Batch means, corrected by the sample autocorrelations of the means.

    Parameters
    ----------
    x : array_like
        One run of at least `batches` values, along the last axis.
    batches : int
        How many batches.
    batch_size : int, optional
        The number of values in a batch, in place of `batches`.
    lags : int or None
        How many autocorrelations to use; None for all.
    as_printed : bool
        Take equation 13's divisor, ``(k/a - 1) / (k - 1)``. Over all lags that is k + 1, whatever
        the data.
    threshold : float, optional
        Correct a series only if its `lag1_correlation` exceeds this in size (the paper's Figure 1).
    level : float
        The confidence level.

    Returns
    -------
    Interval
        The first n mod `batches` (or `batch_size`) values are left out, and counted in `dropped`.

    Notes
    -----
    With k batches and ``a = 1 + 2 Σ (1 - j/k) ρ_j``, the variance of `batch_means` is divided by
    ``(k - a) / (k - 1)``, the paper's equation 10.

    References
    ----------
    Lee and Azadivar, "An Efficient Method of Estimating Confidence Intervals for Use in
    Simulation-Optimization".

    Examples
    --------
    >>> from simcover.estimators import autocorrelation_batch_means
    >>> from simcover.processes import AR1
    >>> x = AR1(0.5).sample(1, 4000, seed=1)[0]
    >>> interval = autocorrelation_batch_means(x)
    >>> round(interval.low, 3), round(interval.high, 3)
    (-0.058, 0.05)
    """
    series, cut, means = _batched(x, batches, batch_size, "autocorrelation_batch_means")
    k = cut.number
    last = k - 1 if lags is None else min(check_int("lags", lags), k - 1)
    d = _deviations(means)
    products = sum((d[:, j:] * d[:, :-j]).sum(axis=1) for j in range(1, last + 1))
    a = 1 + 2 * products / k / _nonzero(means.var(axis=1, ddof=1))
    factor = (k - 1) / (k - a) * (a if as_printed else 1)
    return _corrected(series, cut, means, factor, threshold, level)


def lag1_correlation(
    x: ArrayLike, *, batches: int = BATCHES, batch_size: int | None = None, jackknife: bool = True
) -> PerSeries:
    """The lag-1 correlation of the batch means.

    Parameters
    ----------
    x : array_like
        One run of at least `batches` values, along the last axis.
    batches : int
        How many batches.
    batch_size : int, optional
        The number of values in a batch, in place of `batches`.
    jackknife : bool
        Remove most of the bias.

    Returns
    -------
    float or ndarray
        The correlation. Jackknifed, it may lie outside -1 to 1.

    Notes
    -----
    The jackknife gives ``2 r - (r1 + r2) / 2``: r is from all the means, r1 and r2 from each half.

    References
    ----------
    Lee and Azadivar, "An Efficient Method of Estimating Confidence Intervals for Use in
    Simulation-Optimization".

    Examples
    --------
    >>> from simcover.estimators import lag1_correlation
    >>> from simcover.processes import AR1
    >>> x = AR1(0.5).sample(1, 4000, seed=1)[0]
    >>> round(lag1_correlation(x, batches=4000), 2)
    0.49
    """
    series, _, means = _batched(x, batches, batch_size, "lag1_correlation")
    warn(flag_where(series.constant, Flag.NO_VARIATION))
    return series.shaped(jackknifed_lag1(means) if jackknife else _lag1(means))


def jackknifed_lag1(means: Floats) -> Floats:
    half = means.shape[1] // 2
    return 2 * _lag1(means) - (_lag1(means[:, :half]) + _lag1(means[:, -half:])) / 2


def _batched(
    x: ArrayLike, batches: int, batch_size: int | None, method: str
) -> tuple[Series, Batches, Floats]:
    return Batching.of(batches, batch_size, method, min_batches=4).means(x)


def _deviations(means: Floats) -> Floats:
    return means - means.mean(axis=1, keepdims=True)


def _nonzero(spread: Floats) -> Floats:
    return np.where(spread > NEGLIGIBLE_VARIANCE, spread, 1.0)


def _lag1(means: Floats) -> Floats:
    d = _deviations(means)
    return (d[:, 1:] * d[:, :-1]).sum(axis=1) / _nonzero((d * d).sum(axis=1))


def _corrected(
    series: Series,
    cut: Batches,
    means: Floats,
    factor: Floats,
    threshold: float | None,
    level: float,
) -> Interval:
    if threshold is not None:
        if check_float("threshold", threshold) < 0:
            raise InputError(f"threshold must not be negative, not {threshold:g}")
        factor = np.where(np.abs(jackknifed_lag1(means)) > threshold, factor, 1.0)
    unusable = ~(factor > 0)
    return series.t_interval(
        cut.size * means.var(axis=1, ddof=1) * np.where(unusable, 1.0, factor),
        cut.number - 1,
        level=level,
        centre=means.mean(axis=1),
        dropped=cut.dropped,
        flags=flag_where(unusable, Flag.FALLBACK),
    )
