"""Estimates of σ² as the spectrum at frequency 0."""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft

from ..._runtime.checks import count
from ..._runtime.jit import inline, kernel
from ..._runtime.simd import LANES, fma, load, spread
from ..inputs import Floats
from ..interval import Interval
from ..passes import dot, standardise_row, total
from ..series import NEGLIGIBLE_VARIANCE, Series

# Beyond about this many lags, one Fourier transform is cheaper than a product for each lag.
_DIRECT_LAGS = 4096
# The mean of two periodogram values is a Gamma(2): minus its log's mean, and that log's variance.
_LOG_BIAS, _LOG_VARIANCE = np.euler_gamma - 1 + math.log(2), math.pi**2 / 6 - 1


def cosine(x: ArrayLike, *, terms: int | None = None, level: float = 0.95) -> Interval:
    """The mean square of the first `terms` cosine transforms; by default ⌊0.4 n^(2/3)⌋ of them."""
    minimum = 4 if terms is None else count("terms", terms) + 1
    series = Series.of(x, minimum=minimum, method="cosine")
    df = int(terms or 0.4 * series.n ** (2 / 3) + 1e-9)
    variance = series.reduce(lambda z: (cosine_transforms(z, df) ** 2).mean(axis=1))
    return series.t_interval(variance, df, level=level)


def cosine_transforms(z: Floats, terms: int) -> Floats:
    """√(2/n) Σ z_i cos(π j (i - ½) / n), for j = 1 .. terms."""
    return np.asarray(fft.dct(z, norm="ortho", overwrite_x=True))[:, 1 : terms + 1]


def geyer(x: ArrayLike, *, level: float = 0.95) -> Interval:
    """The initial monotone sequence, with the normal quantile.

    Autocovariances are summed in adjacent pairs while those are positive, each pair capped by the
    one before.
    """
    series = Series.of(x, minimum=4, method="geyer")
    variance, finished = _direct_geyer(series.values, series.frame)
    for row in np.flatnonzero(finished == 0).tolist():
        covariances = autocovariances(series.standardised(slice(row, row + 1)))[0]
        pairs = covariances[: series.n // 2 * 2].reshape(-1, 2).sum(axis=1)
        variance[row] = 2 * np.minimum.accumulate(pairs).clip(0).sum() - covariances[0]
    return series.t_interval(variance, math.inf, level=level)


def autocovariances(z: Floats) -> Floats:
    """At every lag, with divisor n, of rows whose mean is 0."""
    n = z.shape[1]
    size = fft.next_fast_len(2 * n, real=True)
    return np.fft.irfft(np.abs(np.fft.rfft(z, size)) ** 2, size)[:, :n] / n


def heidelberger_welch(
    x: ArrayLike, *, points: int = 25, degree: int = 2, level: float = 0.95
) -> Interval:
    """Fit a polynomial to the first `points` values of the log of the paired periodogram.

    The run is first batched down to between L and 2L means, L = max(100, 4 points); the values
    that fill no batch are left out from the start.
    """
    degree = count("degree", degree, 0, 3)
    points = count("points", points, 4 * degree + 2)
    fewest = max(100, 4 * points)
    series = Series.of(x, minimum=fewest, method="heidelberger_welch")
    size = series.n // fewest
    means = series.batch_means(series.n // size, size)
    periodogram = np.abs(np.fft.rfft(means)[:, 1 : 2 * points + 1]) ** 2 / means.shape[1]
    paired = (periodogram[:, ::2] + periodogram[:, 1::2]) / 2
    intercept, correction, df = log_spectrum_fit(points, degree)
    logs = np.log(np.maximum(paired, NEGLIGIBLE_VARIANCE)) + _LOG_BIAS
    variance = size * correction * np.exp((logs * intercept).sum(axis=1))
    return series.t_interval(
        np.where(paired.min(axis=1) > NEGLIGIBLE_VARIANCE, variance, 0.0),
        df,
        level=level,
        centre=means.mean(axis=1),
        dropped=series.n % size,
    )


@lru_cache(maxsize=32)
def log_spectrum_fit(points: int, degree: int) -> tuple[Floats, float, int]:
    """The weights that give the intercept, the factor C1, and the degrees of freedom."""
    frequencies = (4 * np.arange(1, points + 1) - 1) / (4 * points)
    intercept = np.linalg.pinv(np.vander(frequencies, degree + 1, increasing=True))[0]
    spread = _LOG_VARIANCE * float((intercept**2).sum())
    return intercept, math.exp(-spread / 2), round(2 / math.expm1(spread))


@inline
def _eight_lags(z: Floats, u: Floats, n: int, lag: int, out: Floats, at: int) -> None:
    """Σ z_i u_{i + l} for l = lag, lag + 8, ..., lag + 56, into every fourth place of `out`.

    Those lags lie a whole register apart, so each step loads two registers for eight products.
    """
    s0 = s1 = s2 = s3 = s4 = s5 = s6 = s7 = spread(0.0)
    u0, u1, u2, u3 = load(u, lag), load(u, lag + 8), load(u, lag + 16), load(u, lag + 24)
    u4, u5, u6 = load(u, lag + 32), load(u, lag + 40), load(u, lag + 48)
    for i in range(0, n - lag, LANES):
        x, u7 = load(z, i), load(u, i + lag + 56)
        s0, s1, s2, s3 = fma(x, u0, s0), fma(x, u1, s1), fma(x, u2, s2), fma(x, u3, s3)
        s4, s5, s6, s7 = fma(x, u4, s4), fma(x, u5, s5), fma(x, u6, s6), fma(x, u7, s7)
        u0, u1, u2, u3, u4, u5, u6 = u1, u2, u3, u4, u5, u6, u7
    out[at], out[at + 4], out[at + 8], out[at + 12] = total(s0), total(s1), total(s2), total(s3)
    out[at + 16], out[at + 20], out[at + 24], out[at + 28] = (
        total(s4),
        total(s5),
        total(s6),
        total(s7),
    )


@kernel
def _direct_geyer(values: Floats, frame: Floats) -> Floats:
    n = values.shape[1]
    out, pairs = np.zeros((2, len(values))), np.empty(32)
    z, neighbours = np.zeros(n + 128), np.zeros(n + 128)
    for row in range(len(values)):
        standardise_row(values, frame, row, z)
        for i in range(n):
            neighbours[i] = z[i] + z[i + 1]  # so that one product gives a pair of lags
        variance, cap, lag = -dot(z, 0, z, 0, n), math.inf, 0
        while cap > 0 and lag < min(n, _DIRECT_LAGS):
            for pair in range(4):
                _eight_lags(z, neighbours, n, lag + 2 * pair, pairs, pair)
            for pair in range(32):
                cap = min(cap, pairs[pair]) if lag + 2 * pair + 1 < n else 0.0
                variance += 2 * max(cap, 0.0)
            lag += 64
        out[0, row], out[1, row] = variance / n, cap <= 0 or lag >= n
    return out
