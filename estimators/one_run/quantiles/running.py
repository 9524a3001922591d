"""The running quantile of each batch, and the signed area of its standardised time series."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...._runtime.jit import inline, kernel
from ...core.inputs import Floats, read_only
from .samples import position


class BatchStatistics(NamedTuple):
    """Two statistics of each batch. Both have a variance near σ² / m in a batch of m values."""

    quantiles: Floats
    areas: Floats
    """√12 Σ k (q(m) - q(k)) / m², where q(k) is the quantile of the batch's first k values."""


def batch_statistics(batches: Floats, p: float) -> BatchStatistics:
    """The p-quantile and the signed area of each batch, whose values lie along the last axis."""
    size = batches.shape[-1]
    rows = read_only(np.ascontiguousarray(batches).reshape(-1, size))
    counts = np.arange(1, size + 1)
    running = _running_quantiles(rows, position(p, counts)).reshape(batches.shape)
    quantiles = running[..., -1].copy()
    deviations = np.subtract(quantiles[..., None], running, out=running)
    areas = np.einsum("...k,k->...", deviations, math.sqrt(12) * counts / size**2)
    return BatchStatistics(quantiles, areas)


@kernel
def _running_quantiles(values: Floats, places: NDArray) -> Floats:
    """The quantile of each row's first 1, 2, ... values, which stands at `places` in their order.

    It is the top of a heap of the lower values. The others are negated, in a second heap. numba's
    own heapq takes three to seven times as long.
    """
    running = np.empty(values.shape)
    lower = np.full(values.shape[1] + 2, np.inf)
    upper = lower.copy()
    for row in range(len(values)):
        running[row, 0] = lower[1] = values[row, 0]
        for seen in range(1, values.shape[1]):
            value = values[row, seen]
            lower_size = places[seen - 1] + 1
            upper_size = seen - lower_size
            if places[seen] > places[seen - 1]:
                if upper_size and value > -upper[1]:
                    value = -_replace_top(upper, upper_size, -value)
                _push(lower, lower_size, value)
            else:
                if value < lower[1]:
                    value = _replace_top(lower, lower_size, value)
                _push(upper, upper_size, -value)
            running[row, seen] = lower[1]
    return running


# A heap has its greatest value at index 1, and infinity at index 0 to stop a rising value. The
# indices are unsigned, since numba would otherwise test each for a negative value.
_ONE = np.uintp(1)


@inline
def _push(heap: Floats, size: int, value: float) -> None:
    place = np.uintp(size + 1)
    while heap[place >> _ONE] < value:
        heap[place] = heap[place >> _ONE]
        place >>= _ONE
    heap[place] = value


@inline
def _replace_top(heap: Floats, size: int, value: float) -> float:
    """Put `value` into the heap in place of the top, and return that top."""
    top = heap[1]
    heap[size + 1] = -np.inf  # so that a last child has a sibling to beat
    place = _ONE
    while place << _ONE <= size:
        child = place << _ONE
        child += np.uintp(heap[child + _ONE] > heap[child])
        if heap[child] <= value:
            break
        heap[place] = heap[child]
        place = child
    heap[place] = value
    return top
