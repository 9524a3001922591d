"""The t interval, on independent values and on the means of batches or of runs."""

from dataclasses import replace

from numpy.typing import ArrayLike

from .._checks import InputError, count, number
from .inputs import as_floats, require_finite, require_length
from .interval import Interval, PerSeries
from .series import Series


def t_interval(x: ArrayLike, *, level: float = 0.95) -> Interval:
    """mean ± t(n - 1) s / √n, for independent values."""
    series = Series.of(x, minimum=2, method="t_interval")
    return series.t_interval(series.moments()[0], series.n - 1, level=level)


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


def replication_deletion(x: ArrayLike, *, warmup: float = 0.2, level: float = 0.95) -> Interval:
    """The t interval on the means of independent runs, shape (..., runs, n).

    The first share `warmup` of each run is left out.
    """
    runs = as_floats(x)
    if number("warmup", warmup, below=1) < 0:
        raise InputError(f"warmup must be a share of the run from 0 to below 1, not {warmup:g}")
    require_length(runs, 1, "replication_deletion")
    if runs.ndim < 2 or runs.shape[-2] < 2:
        raise InputError("replication_deletion needs at least 2 runs, as an array (runs, n)")
    require_finite(runs)
    (many, n), cut = runs.shape[-2:], int(warmup * runs.shape[-1])
    result = batch_means(runs[..., cut:].reshape(*runs.shape[:-2], -1), batches=many, level=level)
    return replace(result, dropped=many * n - result.n)
