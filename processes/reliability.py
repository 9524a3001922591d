"""The three-component reliability model of Law's paper."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .._runtime.checks import check_float
from .._runtime.jit import kernel
from .._runtime.simd import LANES, where
from .base import Process
from .distributions import quantile_from_tail
from .streams import TILE, Streams, flush, lane_state, new_tile, put
from .variates import exp, log, uniform


@dataclass(frozen=True, kw_only=True)
class Reliability(Process):
    """Independent system lifetimes min(T1, max(T2, T3)), with Weibull components.

    Parameters
    ----------
    shape, scale : float, optional
        The parameters of each component's Weibull lifetime.
    """

    shape: float = 0.5
    scale: float = 1.0

    def __post_init__(self) -> None:
        check_float("shape", self.shape, above=0.06)
        check_float("scale", self.scale, above=0)

    def moment(self, order: int) -> float:
        """E T^order. With H = (t / scale)^shape, the system survives with 2 e^-2H - e^-3H.

        Parameters
        ----------
        order : int
            The power of the lifetime T.

        Returns
        -------
        float
        """
        power = order / self.shape
        return self.scale**order * math.gamma(1 + power) * (2 * 2**-power - 3**-power)

    @property
    def mean(self) -> float:
        return self.moment(1)

    @property
    def variance_parameter(self) -> float:
        return self.moment(2) - self.mean**2

    def _quantile(self, p: float) -> float:
        return quantile_from_tail(self._share_above, p, self.scale)

    def _share_above(self, threshold: float) -> float:
        hazard = (max(threshold, 0) / self.scale) ** self.shape
        return 2 * math.exp(-2 * hazard) - math.exp(-3 * hazard)

    def _fill(self, streams: Streams, out: NDArray[np.float64]) -> None:
        _lifetimes(streams.states(), out, 1 / self.shape, float(self.scale))


@kernel
def _lifetimes(states: NDArray, out: NDArray, power: float, scale: float) -> None:
    rows, n = out.shape
    tile = new_tile()
    for first in range(0, rows, LANES):
        state = lane_state(states, first)
        for start in range(0, n, TILE):
            for step in range(min(TILE, n - start)):
                # A lifetime falls as its uniform rises, so only the deciding one is transformed.
                state, single = uniform(state)
                state, left = uniform(state)
                state, right = uniform(state)
                pair = where(left < right, left, right)
                hazard = 0.0 - log(where(single > pair, single, pair))
                put(tile, step, scale * exp(power * log(hazard)))
            flush(tile, out, first, start)
