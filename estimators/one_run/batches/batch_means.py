"""Batch means."""

from numpy.typing import ArrayLike

from ...core.batching import Batching, Default
from ...core.interval import Interval, PerSeries

BATCHES = Default(20)


def batch_means(
    x: ArrayLike, *, batches: int = BATCHES, batch_size: int | None = None, level: float = 0.95
) -> Interval:
    """The t interval on the means of adjacent batches of equal size.

    Parameters
    ----------
    x : array_like
        One run of at least `batches` values, along the last axis.
    batches : int
        How many batches.
    batch_size : int, optional
        The number of values in a batch, in place of `batches`.
    level : float
        The confidence level.

    Returns
    -------
    Interval
        The first n mod `batches` (or `batch_size`) values are left out, and counted in `dropped`.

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
    series, cut, means = Batching.of(batches, batch_size, "batch_means").means(x)
    return series.t_interval(
        cut.size * means.var(axis=1, ddof=1),
        cut.number - 1,
        level=level,
        centre=means.mean(axis=1),
        dropped=cut.dropped,
    )


def batch_means_variance(
    x: ArrayLike, *, batches: int = BATCHES, batch_size: int | None = None
) -> PerSeries:
    """The estimate of σ² behind `batch_means`.

    Parameters
    ----------
    x : array_like
        One run of at least `batches` values, along the last axis.
    batches : int
        How many batches.
    batch_size : int, optional
        The number of values in a batch, in place of `batches`.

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
    series, cut, means = Batching.of(batches, batch_size, "batch_means_variance").means(x)
    return series.variance(cut.size * means.var(axis=1, ddof=1))
