"""Batch means."""

from numpy.typing import ArrayLike

from ...._runtime.checks import check_int
from ...core.interval import Interval, PerSeries
from ...core.series import Series


def batch_means(x: ArrayLike, *, batches: int = 20, level: float = 0.95) -> Interval:
    """The t interval on the means of adjacent batches of equal size.

    Parameters
    ----------
    x : array_like
        One run of at least `batches` values, along the last axis.
    batches : int
        How many batches.
    level : float
        The confidence level.

    Returns
    -------
    Interval
        The first n mod `batches` values are left out, and counted in `dropped`.

    Notes
    -----
    With b batches of m values, whose means have sample variance S²::

        mean ± t(b - 1) √(S² / b)

    It is exact if the batch means are independent and normal, and too narrow if a batch is short
    compared with the autocorrelation time.

    References
    ----------
    A standard method; as stated by Lee and Azadivar.

    Examples
    --------
    >>> from simcover.estimators import batch_means
    >>> from simcover.processes import AR1
    >>> x = AR1(0.5).sample(1, 4000, seed=1)[0]
    >>> interval = batch_means(x)
    >>> round(interval.low, 3), round(interval.high, 3)
    (-0.059, 0.051)
    """
    batches = check_int("batches", batches, 2)
    method = f"batch_means with {batches} batches"
    series, means = Series.batched(x, batches, minimum=batches, method=method)
    return series.t_interval(
        series.n // batches * means.var(axis=1, ddof=1),
        batches - 1,
        level=level,
        centre=means.mean(axis=1),
        dropped=series.n % batches,
    )


def batch_means_variance(x: ArrayLike, *, batches: int = 20) -> PerSeries:
    """The estimate of σ² behind `batch_means`.

    Parameters
    ----------
    x : array_like
        One run of at least `batches` values, along the last axis.
    batches : int
        How many batches.

    Returns
    -------
    float or ndarray
        The estimate of σ², the limit of n times the variance of the mean.

    Notes
    -----
    ``m S²``, where m is the batch size and S² the sample variance of the batch means.

    References
    ----------
    As stated by Ockerman and Goldsman.

    Examples
    --------
    >>> from simcover.estimators import batch_means_variance
    >>> from simcover.processes import AR1
    >>> x = AR1(0.5).sample(1, 4000, seed=1)[0]
    >>> round(batch_means_variance(x), 2)
    2.78
    """
    batches = check_int("batches", batches, 2)
    method = f"batch_means_variance with {batches} batches"
    series, means = Series.batched(x, batches, minimum=batches, method=method)
    return series.variance(series.n // batches * means.var(axis=1, ddof=1))
