"""Stationary autoregressions that are not Gaussian."""

import math
from dataclasses import KW_ONLY, dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr, ndtri

from .._runtime.checks import InputError, check_float
from .._runtime.jit import kernel
from .._runtime.simd import LANES, fma, where
from .base import Process
from .gaussian import AR1
from .streams import TILE, Streams, flush, lane_state, new_tile, put
from .variates import exp, exponential, log, uniform


@dataclass(frozen=True)
class ExponentialAR1(Process):
    """Y' = phi Y, plus a unit exponential with probability 1 - phi.

    Every value is a unit exponential, and the lag-j correlation is phi^j.

    Parameters
    ----------
    phi : float
        From 0, for independent values, to below 1.
    """

    phi: float

    def __post_init__(self) -> None:
        if check_float("phi", self.phi, below=1) < 0:
            raise InputError(f"phi must not be negative, not {self.phi:g}")

    @property
    def mean(self) -> float:
        return 1.0

    @property
    def variance_parameter(self) -> float:
        return (1 + self.phi) / (1 - self.phi)

    def _quantile(self, p: float) -> float:
        return -math.log1p(-p)

    def _share_above(self, threshold: float) -> float:
        return math.exp(-max(threshold, 0))

    def _fill(self, streams: Streams, out: NDArray[np.float64]) -> None:
        _jumps(streams.states(), out, float(self.phi))


@dataclass(frozen=True)
class LognormalAR1(Process):
    """exp(sigma Y) for Y an `AR1(phi)`: skewed, with a heavy upper tail.

    Parameters
    ----------
    phi : float
        The lag-1 correlation of the logarithms.
    sigma : float, optional
        Their standard deviation.
    """

    phi: float
    _: KW_ONLY
    sigma: float = 1.0

    def __post_init__(self) -> None:
        check_float("phi", self.phi, above=-1, below=1)
        check_float("sigma", self.sigma, above=0, below=10)

    @property
    def mean(self) -> float:
        return math.exp(self.sigma**2 / 2)

    @property
    def variance_parameter(self) -> float:
        # The lag-j covariance is mean² (exp(sigma² phi^j) - 1); each power sums geometrically.
        k = np.arange(1, 400)
        terms = np.cumprod(self.sigma**2 / k) * (1 + self.phi**k) / (1 - self.phi**k)
        return float(self.mean**2 * terms.sum())

    def _quantile(self, p: float) -> float:
        return math.exp(self.sigma * ndtri(p))

    def _share_above(self, threshold: float) -> float:
        return ndtr(-math.log(threshold) / self.sigma) if threshold > 0 else 1.0

    def _fill(self, streams: Streams, out: NDArray[np.float64]) -> None:
        AR1(self.phi)._fill(streams, out)
        _exponentiate(out, float(self.sigma))


@kernel
def _jumps(states: NDArray, out: NDArray, phi: float) -> None:
    rows, n = out.shape
    tile = new_tile()
    for first in range(0, rows, LANES):
        state, y = exponential(lane_state(states, first))
        for start in range(0, n, TILE):
            for step in range(min(TILE, n - start)):
                put(tile, step, y)
                state, u = uniform(state)
                jump = log((1 - phi) / u)
                y = fma(phi, y, where(jump > 0.0, jump, 0.0))
            flush(tile, out, first, start)


@kernel
def _exponentiate(y: NDArray, sigma: float) -> None:
    for row in range(len(y)):
        for i in range(y.shape[1]):
            y[row, i] = exp(sigma * y[row, i])
