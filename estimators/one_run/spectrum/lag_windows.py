"""Lag-window estimators of σ², in a time that does not depend on the truncation point."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ...._runtime.checks import check_int
from ...._runtime.jit import inline, kernel
from ...._runtime.simd import LANES, fma, load, spread, transpose
from ...core.inputs import Floats
from ...core.interval import Interval
from ...core.kernels import partial_sums, squared_window_sums, standardise_row, total
from ...core.series import Series

MIN_LENGTH = 4  # below this, the default window holds no lag but 0


def bartlett(x: ArrayLike, *, batch_size: int | None = None, level: float = 0.95) -> Interval:
    """The spectral variance estimator with Bartlett's triangular lag window.

    Parameters
    ----------
    x : array_like
        One run of at least 4 values, along the last axis.
    batch_size : int, optional
        The truncation point b, from 1 to n. The default is √n, rounded down.
    level : float
        The confidence level.

    Returns
    -------
    Interval
        Around the mean of the whole run, with ``se = √(V / n)``.

    Notes
    -----
    With R(s) the autocovariance at lag s, about the mean and with divisor n::

        V = Σ (1 - |s|/b) R(s), over |s| < b

    The t quantile has the window's equivalent degrees of freedom, 3n / (2b). Flegal and Jones use t
    on n - b. But for end effects, V is the estimate of `overlapping_batch_means`.

    References
    ----------
    Flegal and Jones (2010), Annals of Statistics 38(2), 1034-1070; cited second-hand. Checked
    against arch's Bartlett window.

    Examples
    --------
    >>> from simcover.estimators import bartlett
    >>> from simcover.processes import AR1
    >>> x = AR1(0.5).sample(1, 4000, seed=1)[0]
    >>> interval = bartlett(x)
    >>> round(interval.low, 3), round(interval.high, 3)
    (-0.061, 0.053)
    """
    series, b = _series_and_truncation(x, batch_size, "bartlett")
    variance = _bartlett(series.values, series.frame, b)
    return series.t_interval(variance, 3 * series.n / (2 * b), level=level)


def tukey_hanning(x: ArrayLike, *, batch_size: int | None = None, level: float = 0.95) -> Interval:
    """The spectral variance estimator with the Tukey-Hanning lag window.

    Parameters
    ----------
    x : array_like
        One run of at least 4 values, along the last axis.
    batch_size : int, optional
        The truncation point b, from 1 to n. The default is √n, rounded down.
    level : float
        The confidence level.

    Returns
    -------
    Interval
        Around the mean of the whole run, with ``se = √(V / n)``.

    Notes
    -----
    With R(s) the autocovariance at lag s, about the mean and with divisor n::

        V = Σ (1 + cos(π s/b)) R(s) / 2, over |s| < b

    The t quantile has the window's equivalent degrees of freedom, 4n / (3b). Flegal and Jones use t
    on n - b. V can be negative; the sample variance then takes its place, and the result is
    flagged.

    References
    ----------
    Flegal and Jones (2010), Annals of Statistics 38(2), 1034-1070; cited second-hand.

    Examples
    --------
    >>> from simcover.estimators import tukey_hanning
    >>> from simcover.processes import AR1
    >>> x = AR1(0.5).sample(1, 4000, seed=1)[0]
    >>> interval = tukey_hanning(x)
    >>> round(interval.low, 3), round(interval.high, 3)
    (-0.062, 0.054)
    """
    series, b = _series_and_truncation(x, batch_size, "tukey_hanning")
    variance = _tukey_hanning(series.values, series.frame, b)
    return series.t_interval(variance, 4 * series.n / (3 * b), level=level)


def _series_and_truncation(x: ArrayLike, batch_size: int | None, method: str) -> tuple[Series, int]:
    if batch_size is None:
        series = Series.of(x, minimum=MIN_LENGTH, method=method)
        return series, math.isqrt(series.n)
    b = check_int("batch_size", batch_size)
    return Series.of(x, minimum=max(MIN_LENGTH, b), method=f"{method} with batch_size={b}"), b


@kernel
def _bartlett(values: Floats, frame: Floats, b: int) -> Floats:
    """Two values s apart share b - s windows of b values, once the run is padded with zeros."""
    n = values.shape[1]
    variance = np.empty(len(values))
    padding = b - 1
    sums = np.empty(padding + n + 1 + padding)
    for row in range(len(values)):
        sums[:padding] = 0.0
        partial_sums(values, frame, row, sums[padding:])
        sums[padding + n + 1 :] = sums[padding + n]
        variance[row] = squared_window_sums(sums, b) / n / b
    return variance


@kernel
def _tukey_hanning(values: Floats, frame: Floats, b: int) -> Floats:
    """Each lane of a vector takes one segment of the run, led by the b values before it."""
    n = values.shape[1]
    variance = np.empty(len(values))
    cosines, sines = np.empty(b), np.empty(b)
    for j in range(b):
        cosines[j], sines[j] = math.cos(math.pi * j / b), math.sin(math.pi * j / b)
    steps = LANES * math.ceil((b + n / LANES) / LANES)  # `transpose` moves whole tiles
    segment = steps - b
    padded = np.zeros(b + LANES * segment)
    table = np.empty(steps * LANES)
    for row in range(len(values)):
        standardise_row(values, frame, row, padded[b:])
        for step in range(0, steps, LANES):
            transpose(padded, step, segment, table, step * LANES, LANES)
        variance[row] = _weighted_products(table, cosines, sines) / n
    return variance


@inline
def _weighted_products(table: Floats, cosines: Floats, sines: Floats) -> float:
    """Σ w(i - j) z_i z_j, where `table` holds the segments side by side.

    With θ = π/b, twice the weight is 1 + cos θi cos θj + sin θi sin θj. So each value needs only
    the running sums of z, z cos θj and z sin θj over the last b values.
    """
    b = len(cosines)
    steps = len(table) // LANES
    plain_sum = cosine_sum = sine_sum = products = spread(0.0)
    for j in range(b):
        z = load(table, j * LANES)
        plain_sum += z
        cosine_sum = fma(cosines[j], z, cosine_sum)
        sine_sum = fma(sines[j], z, sine_sum)
    for start in range(b, steps, b):
        # A step of b changes the sign of both waves, so b angles serve the whole run.
        cosine_sum, sine_sum = 0.0 - cosine_sum, 0.0 - sine_sum
        for j in range(min(b, steps - start)):
            z = load(table, (start + j) * LANES)
            leaving = load(table, (start + j - b) * LANES)
            plain_sum += z - leaving
            cosine_sum = fma(cosines[j], z + leaving, cosine_sum)
            sine_sum = fma(sines[j], z + leaving, sine_sum)
            weighted = fma(cosines[j], cosine_sum, fma(sines[j], sine_sum, plain_sum))
            # `weighted` counts each lag for both its signs, but lag 0 has only one.
            products = fma(z, weighted - z, products)
    return total(products)
