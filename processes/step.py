"""Ockerman and Goldsman's STEP process."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .._runtime.jit import kernel
from .._runtime.simd import LANES, where
from .base import DiscreteProcess
from .distributions import Discrete
from .streams import TILE, Streams, flush, lane_state, new_tile, next_bits, put


@dataclass(frozen=True)
class Step(DiscreteProcess):
    """Independent values, +1 or -1 with equal probability."""

    @property
    def variance_parameter(self) -> float:
        return 1.0

    @property
    def _distribution(self) -> Discrete:
        return Discrete.of([-1, 1], [1, 1])

    def _fill(self, streams: Streams, out: NDArray[np.float64]) -> None:
        _signs(streams.states(), out)


@kernel
def _signs(states: NDArray, out: NDArray) -> None:
    rows, n = out.shape
    tile = new_tile()
    for first in range(0, rows, LANES):
        state = lane_state(states, first)
        for start in range(0, n, TILE):
            state, bits = next_bits(state)  # a tile has as many steps as a draw has bits
            for step in range(TILE):
                put(tile, step, where((bits & np.uint64(1)) == np.uint64(0), -1.0, 1.0))
                bits >>= np.uint64(1)
            flush(tile, out, first, start)
