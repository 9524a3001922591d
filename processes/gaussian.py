"""Gaussian processes that are stationary from their first value."""

import math
from dataclasses import KW_ONLY, dataclass

import numpy as np
from numpy.typing import NDArray

from .._runtime.checks import InputError, check_float
from .._runtime.jit import kernel
from .._runtime.simd import LANES, fma
from .base import Process
from .streams import TILE, Streams, flush, lane_state, new_tile, put
from .variates import normal_pair


class Gaussian(Process):
    """A process whose steady-state values are normal, by default with mean 0 and variance 1."""

    @property
    def mean(self) -> float:
        return 0.0

    @property
    def _normal_sd(self) -> float:
        return 1.0


def normal_sd(process: Process) -> float:
    if process._normal_sd is None:
        raise InputError(f"the values of {process!r} are not known to be normal")
    return process._normal_sd


@dataclass(frozen=True)
class Normal(Gaussian):
    """Independent normal values.

    Parameters
    ----------
    mu : float, optional
        The mean.
    sigma : float, optional
        The standard deviation.
    """

    _: KW_ONLY
    mu: float = 0.0
    sigma: float = 1.0

    def __post_init__(self) -> None:
        check_float("mu", self.mu)
        check_float("sigma", self.sigma, above=0)

    @property
    def mean(self) -> float:
        return float(self.mu)

    @property
    def variance_parameter(self) -> float:
        return float(self.sigma) ** 2

    @property
    def _normal_sd(self) -> float:
        return float(self.sigma)

    def _fill(self, streams: Streams, out: NDArray[np.float64]) -> None:
        fill_linear(streams, out, mu=self.mu, new=self.sigma)


@dataclass(frozen=True)
class AR1(Gaussian):
    """Y' - mu = phi (Y - mu) + Z, with Z normal and scaled so that Y has variance 1.

    Parameters
    ----------
    phi : float
        The lag-1 correlation, between -1 and 1.
    mu : float, optional
        The mean.
    """

    phi: float
    _: KW_ONLY
    mu: float = 0.0

    def __post_init__(self) -> None:
        check_float("phi", self.phi, above=-1, below=1)
        check_float("mu", self.mu)

    @property
    def mean(self) -> float:
        return float(self.mu)

    @property
    def variance_parameter(self) -> float:
        return (1 + self.phi) / (1 - self.phi)

    def _fill(self, streams: Streams, out: NDArray[np.float64]) -> None:
        fill_linear(streams, out, mu=self.mu, phi=self.phi, new=math.sqrt(1 - self.phi**2))


@dataclass(frozen=True)
class MA1(Gaussian):
    """Y' = mu + theta Z + Z', with standard normal Z.

    Parameters
    ----------
    theta : float
        The weight of the previous shock.
    mu : float, optional
        The mean.
    """

    theta: float
    _: KW_ONLY
    mu: float = 0.0

    def __post_init__(self) -> None:
        check_float("theta", self.theta)
        check_float("mu", self.mu)

    @property
    def mean(self) -> float:
        return float(self.mu)

    @property
    def variance_parameter(self) -> float:
        return (1.0 + self.theta) ** 2

    @property
    def _normal_sd(self) -> float:
        return math.hypot(1, self.theta)

    def _fill(self, streams: Streams, out: NDArray[np.float64]) -> None:
        fill_linear(streams, out, mu=self.mu, old=self.theta)


def fill_linear(
    streams: Streams,
    out: NDArray[np.float64],
    *,
    mu: float = 0.0,
    phi: float = 0.0,
    new: float = 1.0,
    old: float = 0.0,
    start: float | None = None,
) -> None:
    """Write mu + Y_1, mu + Y_2, ..., where Y' = phi Y + new Z' + old Z and Z is standard normal.

    Y_0 is `start`, or by default another standard normal.
    """
    start_mean, start_sd = (0.0, 1.0) if start is None else (start, 0.0)
    _linear(streams.states(), out, *map(float, (mu, phi, new, old, start_mean, start_sd)))


@kernel
def _linear(
    states: NDArray,
    out: NDArray,
    mu: float,
    phi: float,
    new: float,
    old: float,
    start_mean: float,
    start_sd: float,
) -> None:
    rows, n = out.shape
    tile = new_tile()
    for first in range(0, rows, LANES):
        state, y, previous = normal_pair(lane_state(states, first))
        y = fma(start_sd, y, start_mean)
        for start in range(0, n, TILE):
            for step in range(0, min(TILE, n - start), 2):
                state, z, following = normal_pair(state)
                y = fma(phi, y, fma(new, z, old * previous))
                put(tile, step, y + mu)
                y = fma(phi, y, fma(new, following, old * z))
                put(tile, step + 1, y + mu)
                previous = following
            flush(tile, out, first, start)
