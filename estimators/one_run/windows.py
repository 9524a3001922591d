"""Relatives of batch means: overlapping windows, and the lugsail with its own batch size."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ..._runtime.checks import count
from ..._runtime.jit import inline, kernel
from ..inputs import Floats
from ..interval import Flag, Interval
from ..passes import dot, partial_sums, standardise_row
from ..series import NEGLIGIBLE_VARIANCE, Series


def overlapping_batch_means(x: ArrayLike, *, batches: int = 20, level: float = 0.95) -> Interval:
    """From the means M of all windows of m = n // `batches` values; nothing is left out.

    V = n m Σ (M - mean)² / ((n - m + 1)(n - m)), on about 1.5 (batches - 1) degrees of freedom.
    """
    batches = count("batches", batches, 2)
    method = f"overlapping_batch_means with {batches} batches"
    series = Series.of(x, minimum=2 * batches, method=method)
    size = series.n // batches
    b = series.n / size
    df = 6 * (b - 1) ** 4 / (4 * b**3 - 11 * b**2 + 4 * b + 6)
    return series.t_interval(_overlapping(series.values, series.frame, size), df, level=level)


def lugsail(x: ArrayLike, *, level: float = 0.95) -> Interval:
    """Vats and Flegal's 2 V(m) - V(m // 3), from batch means V; nothing is left out of the mean.

    With φ the lag-1 correlation, m = ∛(n (2φ / (1 - φ²))²), at most n / 10, or 1 if φ is not
    significant. V(m) stands alone if m < 6 or, flagged, if the difference is not positive.
    """
    series = Series.of(x, minimum=20, method="lugsail")
    variance, df, fell_back = _lugsail(series.values, series.frame)
    return series.t_interval(variance, df, level=level, flags=(fell_back > 0) * Flag.FALLBACK.value)


@kernel
def _overlapping(values: Floats, frame: Floats, size: int) -> Floats:
    n = values.shape[1]
    variance, sums, windows = np.empty(len(values)), np.empty(n + 1), np.empty(n - size + 1)
    for row in range(len(values)):
        partial_sums(values, frame, row, sums)
        later = sums[size:]
        for i in range(len(windows)):
            windows[i] = later[i] - sums[i]
        variance[row] = dot(windows, 0, windows, 0, len(windows)) / len(windows)
    return variance * (n / size / (n - size))


@inline
def _batch_variance(sums: Floats, size: int) -> float:
    n, squares = len(sums) - 1, 0.0
    for start in range(n % size, n, size):
        squares += (sums[start + size] - sums[start]) ** 2
    return squares / size / (n // size - 1)


@kernel
def _lugsail(values: Floats, frame: Floats) -> Floats:
    n = values.shape[1]
    out, sums, z = np.zeros((3, len(values))), np.empty(n + 1), np.empty(n)
    for row in range(len(values)):
        standardise_row(values, frame, row, z)
        partial_sums(values, frame, row, sums)
        phi, size = dot(z, 0, z, 1, n - 1) / dot(z, 0, z, 0, n), 1
        if abs(phi) > 1.96 / math.sqrt(n):
            size = max(1, int(min(n / 10, (n * (2 * phi / (1 - phi * phi)) ** 2) ** (1 / 3))))
        variance = _batch_variance(sums, size)
        if size >= 6:
            lifted = 2 * variance - _batch_variance(sums, size // 3)
            out[2, row] = lifted <= NEGLIGIBLE_VARIANCE
            variance = variance if out[2, row] else lifted
        out[0, row], out[1, row] = variance, n // size - 1
    return out
