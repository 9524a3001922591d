"""Batch means."""

from numpy.typing import ArrayLike

from ..._runtime.checks import count
from ..interval import Interval, PerSeries
from ..series import Series


def batch_means(x: ArrayLike, *, batches: int = 20, level: float = 0.95) -> Interval:
    """The t interval on the means of `batches` adjacent batches of equal size.

    The first n mod `batches` values are left out, and counted in the result's `dropped`.
    """
    batches = count("batches", batches, 2)
    series = Series.of(x, minimum=batches, method=f"batch_means with {batches} batches")
    means = series.batch_means(batches)
    return series.t_interval(
        series.n // batches * means.var(axis=1, ddof=1),
        batches - 1,
        level=level,
        centre=means.mean(axis=1),
        dropped=series.n % batches,
    )


def batch_means_variance(x: ArrayLike, *, batches: int = 20) -> PerSeries:
    """The estimate of σ² behind `batch_means`: batch size times the variance of the means."""
    batches = count("batches", batches, 2)
    series = Series.of(x, minimum=batches, method=f"batch_means_variance with {batches} batches")
    return series.variance(series.n // batches * series.batch_means(batches).var(axis=1, ddof=1))
