"""The searches behind Chodera's rule and the window rule.

Both need the autocovariances of what each cut would keep. They go back from the end of the run, so
each step adds one product to the sum at each lag, and nothing is ever subtracted from those sums.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._runtime.jit import inline, kernel
from ..._runtime.simd import LANES, fma, load, spread, store, where
from ..core.inputs import Floats
from ..core.kernels import total

# Lags are taken in blocks, so that the lanes are seldom added up.
_BLOCK = 4 * LANES


class _LaggedSums(NamedTuple):
    """The work space for one run. Each array has room for a block beyond the run's end."""

    z: Floats
    """The scaled run, minus its last value."""
    from_here: Floats
    """Σ z[i:], for each i."""
    of_last: Floats
    """The sum of the last l values, for each lag l."""
    lags: Floats
    products: Floats
    """Σ z[i] z[i + l] over i ≥ reached[l // _BLOCK], for each lag l."""
    reached: NDArray[np.int64]
    centred: Floats
    """The same sums about the mean of what is kept: its autocovariances times its length."""


@kernel
def largest_effective_size_cuts(values: Floats, inverse_scales: Floats) -> NDArray[np.int64]:
    """Chodera's cut of each row. A tie gives the earlier cut."""
    n = values.shape[1]
    cuts = np.zeros(len(values), np.int64)
    for row in range(len(values)):
        sums = _lagged_sums(values[row], inverse_scales[row])
        largest = 1.0
        for cut in range(n - 2, -1, -1):
            size = _effective_size(sums, cut, n - cut, largest)
            if size >= largest:
                largest = size
                cuts[row] = cut
    return cuts


@inline
def _effective_size(sums: _LaggedSums, cut: int, kept: int, to_beat: float) -> float:
    """The effective size of what is kept; 0 if it does not vary, or falls below `to_beat`."""
    summed = 0.0
    for first in range(0, kept, _BLOCK):
        block_sum, all_positive = _centre_block(sums, cut, kept, first)
        squares = sums.centred[0]
        if not 0 < squares < math.inf:
            return 0.0
        if not all_positive:
            for lag in range(first, first + _BLOCK):
                if not sums.centred[lag] > 0:
                    break
                summed += sums.centred[lag]
            return kept / (2 * summed / squares - 1)
        summed += block_sum
        # Further lags could only lower the size.
        if kept * squares < to_beat * (2 * summed - squares):
            break
    return 0.0


@kernel
def least_variance_cuts(values: Floats, inverse_scales: Floats, last: int) -> NDArray[np.int64]:
    """The window rule's cut of each row, up to `last`. A tie gives the earlier cut."""
    n = values.shape[1]
    cuts = np.zeros(len(values), np.int64)
    for row in range(len(values)):
        sums = _lagged_sums(values[row], inverse_scales[row])
        least = math.inf
        for cut in range(last, -1, -1):
            variance = _variance_of_mean(sums, cut, n - cut)
            if variance <= least and variance < math.inf:
                least = variance
                cuts[row] = cut
    return cuts


@inline
def _variance_of_mean(sums: _LaggedSums, cut: int, kept: int) -> float:
    """By Bartlett's window, but never less than for independent values."""
    window = int(math.sqrt(kept) + 0.5)
    weighted = spread(0.0)
    for first in range(0, window, _BLOCK):
        _centre_block(sums, cut, kept, first)
        for lag in range(first, first + _BLOCK, LANES):
            weights = float(window) - load(sums.lags, lag)
            terms = weights * load(sums.centred, lag)
            weighted += where(weights > spread(0.0), terms, spread(0.0))
    squares = sums.centred[0]
    return max(squares, 2 * total(weighted) / window - squares) / kept / kept


@inline
def _lagged_sums(x: Floats, inverse_scale: float) -> _LaggedSums:
    """Every cut keeps the last value. With it as the origin, no transient costs the rest digits."""
    n = len(x)
    room = n + 2 * _BLOCK
    sums = _LaggedSums(
        np.zeros(room),
        np.zeros(room),
        np.zeros(room),
        np.zeros(room),
        np.zeros(room),
        np.zeros(room // _BLOCK, np.int64),
        np.zeros(room),
    )
    origin = x[n - 1] * inverse_scale
    for i in range(n - 1, -1, -1):
        sums.z[i] = fma(x[i], inverse_scale, -origin)
        sums.from_here[i] = sums.from_here[i + 1] + sums.z[i]
        sums.of_last[n - i] = sums.from_here[i]
    for lag in range(room):
        sums.lags[lag] = lag
    for block in range(len(sums.reached)):
        sums.reached[block] = n - block * _BLOCK
    return sums


@inline
def _centre_block(sums: _LaggedSums, cut: int, kept: int, first: int) -> tuple[float, bool]:
    """Fill the block of `centred` from lag `first`. Return its sum, and whether all are > 0."""
    _add_products(sums, cut, first)
    mean = sums.from_here[cut] / kept
    summed = not_positive = spread(0.0)
    for lag in range(first, first + _BLOCK, LANES):
        ends = load(sums.from_here, cut + lag) - load(sums.of_last, lag)
        centred = fma(fma(load(sums.lags, lag), mean, ends), -mean, load(sums.products, lag))
        store(sums.centred, lag, centred)
        summed += centred
        not_positive = where(centred > spread(0.0), not_positive, spread(1.0))
    return total(summed), total(not_positive) == 0


@inline
def _add_products(sums: _LaggedSums, cut: int, first: int) -> None:
    """Bring a block of `products` back to `cut`. A block is left behind while no cut needs it."""
    block = first // _BLOCK
    for i in range(sums.reached[block] - 1, cut - 1, -1):
        value = sums.z[np.uint64(i)]
        for lag in range(first, first + _BLOCK, LANES):
            store(sums.products, lag, fma(load(sums.z, i + lag), value, load(sums.products, lag)))
    sums.reached[block] = cut
