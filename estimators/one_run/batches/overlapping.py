"""Relatives of batch means: overlapping windows, and the lugsail with its own batch size."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...._runtime.checks import InputError, check_float
from ...._runtime.jit import inline, kernel
from ...core.batching import Batching
from ...core.inputs import Floats
from ...core.interval import Flag, Interval, flag_where
from ...core.kernels import dot, partial_sums, squared_window_sums, standardise_row
from ...core.series import NEGLIGIBLE_VARIANCE, Series
from .batch_means import BATCHES

_AUTOMATIC = 0  # in place of a batch size, it has the kernel choose one for each series
# A batch size that is chosen automatically is corrected only by real batches, not single values.
_MIN_AUTOMATIC_SHORT_SIZE = 2


def overlapping_batch_means(
    x: ArrayLike, *, batches: int = BATCHES, batch_size: int | None = None, level: float = 0.95
) -> Interval:
    """Batch means over every window of a batch's size.

    Parameters
    ----------
    x : array_like
        One run of at least 2 values to a batch, along the last axis.
    batches : int
        Sets the window's size, ``m = n // batches``.
    batch_size : int, optional
        The window's size m, from 2 to n / 2, in place of `batches`.
    level : float
        The confidence level.

    Returns
    -------
    Interval
        Around the mean of the whole run.

    Notes
    -----
    With M the means of all windows of m values, on about 1.5 (n/m - 1) degrees of freedom::

        V = n m Σ (M - mean)² / ((n - m + 1) (n - m))

    References
    ----------
    Written from a second-hand statement of the formula. Checked against arch's Bartlett window.

    Examples
    --------
    >>> from simcover.estimators import overlapping_batch_means
    >>> from simcover.processes import AR1
    >>> x = AR1(0.5).sample(1, 4000, seed=1)[0]
    >>> interval = overlapping_batch_means(x)
    >>> round(interval.low, 3), round(interval.high, 3)
    (-0.07, 0.062)
    """
    series, cut = Batching.of(batches, batch_size, "overlapping_batch_means", min_size=2).series(x)
    b = series.n / cut.size
    df = 6 * (b - 1) ** 4 / (4 * b**3 - 11 * b**2 + 4 * b + 6)
    return series.t_interval(_overlapping(series.values, series.frame, cut.size), df, level=level)


def lugsail(
    x: ArrayLike,
    *,
    batch_size: int | None = None,
    r: float = 3,
    c: float = 0.5,
    level: float = 0.95,
) -> Interval:
    """Lugsail batch means, which offset the usual estimate's low bias.

    Parameters
    ----------
    x : array_like
        One run of at least 20 values, or of two batches of `batch_size`, along the last axis.
    batch_size : int, optional
        The batch size m, at least `r`. By default it is chosen for each series.
    r : float
        How many times shorter the second estimate's batches are; at least 1.
    c : float
        The weight of the correction, from 0 to below 1.
    level : float
        The confidence level.

    Returns
    -------
    Interval
        Around the mean of the whole run.

    Notes
    -----
    With V(m) the batch-means estimate at batch size m, on n // m - 1 degrees of freedom::

        V = V(m) / (1 - c) - c V(floor(m / r)) / (1 - c)

    V is V(m), with a flag, if the difference is not positive. With φ the lag-1 correlation, the
    automatic batch size is::

        m = ∛(n (2φ / (1 - φ²))²), at most n / 10; 1 if φ is not significant

    With that size, V is V(m) if floor(m / r) < 2, which by default means m < 6. With a
    `batch_size`, the formula always applies.

    References
    ----------
    Vats and Flegal. Written from a second-hand statement of the formula.

    Examples
    --------
    >>> from simcover.estimators import lugsail
    >>> from simcover.processes import AR1
    >>> x = AR1(0.5).sample(1, 4000, seed=1)[0]
    >>> interval = lugsail(x)
    >>> round(interval.low, 3), round(interval.high, 3)
    (-0.062, 0.054)
    """
    r, c = _checked_correction(r, c)
    if batch_size is None:
        series = Series.of(x, minimum=20, method="lugsail")
        size = _AUTOMATIC
    else:
        series, cut = Batching.of_size(batch_size, "lugsail").series(x)
        size = cut.size
        if size < r:
            raise InputError(f"lugsail needs a batch_size of at least r = {r:g}, not {size}")
    variance, df, fell_back = _lugsail(series.values, series.frame, size, r, c)
    return series.t_interval(variance, df, level=level, flags=flag_where(fell_back, Flag.FALLBACK))


def _checked_correction(r: float, c: float) -> tuple[float, float]:
    r, c = check_float("r", r), check_float("c", c, below=1)
    if r < 1:
        raise InputError(f"r must be at least 1, not {r:g}")
    if c < 0:
        raise InputError(f"c must not be negative, not {c:g}")
    return r, c


@kernel
def _overlapping(values: Floats, frame: Floats, size: int) -> Floats:
    n = values.shape[1]
    variance = np.empty(len(values))
    sums = np.empty(n + 1)
    for row in range(len(values)):
        partial_sums(values, frame, row, sums)
        variance[row] = squared_window_sums(sums, size) / (n - size + 1)
    return variance * (n / size / (n - size))


@inline
def _batch_variance(sums: Floats, size: int) -> float:
    n = len(sums) - 1
    squares = 0.0
    for start in range(n % size, n, size):
        squares += (sums[start + size] - sums[start]) ** 2
    return squares / size / (n // size - 1)


@inline
def _lugsail_batch_size(z: Floats) -> int:
    n = len(z)
    phi = dot(z, 0, z, 1, n - 1) / dot(z, 0, z, 0, n)
    if abs(phi) > 1.96 / math.sqrt(n):
        return max(1, int(min(n / 10, (n * (2 * phi / (1 - phi * phi)) ** 2) ** (1 / 3))))
    return 1


@kernel
def _lugsail(
    values: Floats, frame: Floats, batch_size: int, r: float, c: float
) -> tuple[Floats, Floats, NDArray[np.bool_]]:
    """Each row's estimate, its degrees of freedom, and whether V(m) had to stand in for it."""
    n = values.shape[1]
    variance = np.empty(len(values))
    df = np.empty(len(values))
    fell_back = np.zeros(len(values), np.bool_)
    sums = np.empty(n + 1)
    z = np.empty(n)
    for row in range(len(values)):
        size = batch_size
        if batch_size == _AUTOMATIC:
            standardise_row(values, frame, row, z)
            size = _lugsail_batch_size(z)
        partial_sums(values, frame, row, sums)
        variance[row] = _batch_variance(sums, size)
        df[row] = n // size - 1
        short_size = int(size / r)
        if batch_size != _AUTOMATIC or short_size >= _MIN_AUTOMATIC_SHORT_SIZE:
            lifted = (variance[row] - c * _batch_variance(sums, short_size)) / (1 - c)
            if lifted > NEGLIGIBLE_VARIANCE:
                variance[row] = lifted
            else:
                fell_back[row] = True
    return variance, df, fell_back
