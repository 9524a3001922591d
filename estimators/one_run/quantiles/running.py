"""The running quantile of each batch, and the signed area of its standardised time series."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...._runtime.jit import kernel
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
    rows = np.ascontiguousarray(batches).reshape(-1, size)
    order = np.argsort(rows)
    places = position(p, np.arange(1, size + 1))
    quantiles, sums = _weighted_deviations(read_only(rows), order, places)
    areas = math.sqrt(12) * sums
    return BatchStatistics(quantiles.reshape(batches.shape[:-1]), areas.reshape(batches.shape[:-1]))


@kernel
def _weighted_deviations(values: Floats, order: NDArray, places: NDArray) -> tuple[Floats, Floats]:
    """For each row, q(m) and Σ k (q(m) - q(k)) / m². Of k values, q(k) is at `places[k - 1]`.

    The values leave a sorted, doubly linked list one by one, the latest first. The quantile then
    moves by at most one link, so after the sort the time is linear.
    """
    rows, m = values.shape
    quantiles, sums = np.empty(rows), np.empty(rows)
    # Nodes 1 to m hold the values in order, and nodes 0 and m + 1 close the list.
    ordered = np.empty(m + 2)
    node_of = np.empty(m, np.uint32)
    before, after = np.empty(m + 2, np.uint32), np.empty(m + 2, np.uint32)
    for row in range(rows):
        for node in range(1, m + 1):
            index = order[row, node - 1]
            ordered[node] = values[row, index]
            node_of[index] = node
            before[node] = node - 1
            after[node] = node + 1
        current = np.uint32(places[m - 1] + 1)
        quantiles[row] = last = ordered[current]
        total = 0.0
        for k in range(m - 1, 0, -1):
            leaving = node_of[k]
            after[before[leaving]] = after[leaving]
            before[after[leaving]] = before[leaving]
            place_falls = places[k - 1] < places[k]
            if place_falls and leaving >= current:
                current = before[current]
            elif not place_falls and leaving <= current:
                current = after[current]
            total += (last - ordered[current]) * (k / m)
        sums[row] = total / m
    return quantiles, sums
