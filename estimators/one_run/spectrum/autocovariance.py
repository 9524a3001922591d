"""Sample autocovariances, always with divisor n."""

import math

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from ...._runtime.jit import inline, kernel
from ...._runtime.simd import LANES, fma, load, spread
from ...core.inputs import Floats
from ...core.kernels import standardise_row, total

LAGS_AT_ONCE = 64
PADDING = 2 * LAGS_AT_ONCE
"""How many zeros `add_lagged_products` needs after a series."""

# So many values stay in the processor's nearest cache while all their lags are taken.
_CHUNK_SIZE = 1536
_BLOCKS_AT_ONCE = 4


def autocovariances(z: Floats) -> Floats:
    """The autocovariances at every lag, of rows whose mean is 0."""
    n = z.shape[1]
    size = fft.next_fast_len(2 * n, real=True)
    return np.fft.irfft(np.abs(np.fft.rfft(z, size)) ** 2, size)[:, :n] / n


def products_by_blocks(z: Floats, lags: int) -> Floats:
    """Σ z_i z_{i + l} of one series for each l < `lags`, from transforms that fit the cache.

    Cut into blocks of `lags` values, each pair lies within a block or in two neighbours.
    """
    spectrum = np.zeros(lags + 1, np.complex128)
    previous = np.zeros_like(spectrum)
    for start in range(0, len(z), _BLOCKS_AT_ONCE * lags):
        transforms = fft.rfft(_padded_blocks(z[start : start + _BLOCKS_AT_ONCE * lags], lags))
        for transform in transforms:
            _add_cross_spectrum(previous, transform, spectrum)
            previous = transform
    return fft.irfft(spectrum)[:lags]


def _padded_blocks(z: Floats, size: int) -> Floats:
    whole, rest = divmod(len(z), size)
    blocks = np.zeros((math.ceil(len(z) / size), 2 * size))
    blocks[:whole, :size] = z[: whole * size].reshape(whole, size)
    blocks[whole:, :rest] = z[whole * size :]
    return blocks


@kernel
def _add_cross_spectrum(previous: NDArray, own: NDArray, spectrum: NDArray) -> None:
    """Add the pairs that end in a block. A shift by half the length negates the odd terms."""
    for term in range(len(own)):
        earlier = -previous[term] if term % 2 else previous[term]
        spectrum[term] += (earlier + own[term]).conjugate() * own[term]


@kernel
def first_autocovariances(values: Floats, frame: Floats, lags: int) -> Floats:
    """The autocovariances of each standardised row, at lags 0 to `lags` - 1."""
    n = values.shape[1]
    covariances = np.empty((len(values), lags))
    z = np.zeros(n + PADDING)
    for row in range(len(values)):
        standardise_row(values, frame, row, z)
        sums = np.zeros(lags + LAGS_AT_ONCE)
        for first in range(0, lags, LAGS_AT_ONCE):
            add_lagged_products(z, z, n, first, 1, sums)
        for lag in range(lags):
            covariances[row, lag] = sums[lag] / n
    return covariances


@inline
def add_lagged_products(z: Floats, u: Floats, n: int, first: int, step: int, sums: Floats) -> None:
    """Add Σ z_i u_{i + l} to sums[l], for every `step`-th of the 64 lags l from `first` on."""
    for start in range(0, n - first, _CHUNK_SIZE):
        stop = min(start + _CHUNK_SIZE, n - first)
        for lag in range(first, first + LANES, step):
            _add_eight_lags(z, u, start, stop, lag, sums)


@inline
def _add_eight_lags(z: Floats, u: Floats, start: int, stop: int, lag: int, sums: Floats) -> None:
    """Take the lags `lag`, `lag` + 8, ..., `lag` + 56.

    They lie a whole register apart, so each step loads two registers for eight products.
    """
    s0 = s1 = s2 = s3 = s4 = s5 = s6 = s7 = spread(0.0)
    at = start + lag
    u0, u1, u2, u3 = load(u, at), load(u, at + 8), load(u, at + 16), load(u, at + 24)
    u4, u5, u6 = load(u, at + 32), load(u, at + 40), load(u, at + 48)
    for i in range(start, stop, LANES):
        x = load(z, i)
        u7 = load(u, i + lag + 56)
        s0, s1, s2, s3 = fma(x, u0, s0), fma(x, u1, s1), fma(x, u2, s2), fma(x, u3, s3)
        s4, s5, s6, s7 = fma(x, u4, s4), fma(x, u5, s5), fma(x, u6, s6), fma(x, u7, s7)
        u0, u1, u2, u3, u4, u5, u6 = u1, u2, u3, u4, u5, u6, u7
    totals = total(s0), total(s1), total(s2), total(s3), total(s4), total(s5), total(s6), total(s7)
    for k in range(8):
        sums[lag + LANES * k] += totals[k]
