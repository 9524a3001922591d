"""Finite Markov chains: their exact long-run behaviour, and the two-state process."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .._runtime.checks import check_float
from .._runtime.jit import kernel
from .._runtime.simd import LANES, where
from .base import DiscreteProcess
from .distributions import Discrete
from .streams import TILE, Streams, flush, lane_state, new_tile, put
from .variates import uniform


def stationary_distribution(transitions: NDArray) -> NDArray[np.floating]:
    size = len(transitions)
    return np.linalg.solve((np.eye(size) - transitions + 1).T, np.ones(size))


def asymptotic_variance(transitions: NDArray, rewards: NDArray) -> float:
    """σ² of rewards earned on transitions: the variance of the martingale in Poisson's equation."""
    weights = stationary_distribution(transitions)
    expected = (transitions * rewards).sum(axis=1)
    mean = weights @ expected
    potential = np.linalg.solve(np.eye(len(transitions)) - transitions + weights, expected - mean)
    increments = rewards - mean + potential - potential[:, None]
    return float(weights @ (transitions * increments**2).sum(axis=1))


@dataclass(frozen=True, kw_only=True)
class TwoStateChain(DiscreteProcess):
    """A stationary Markov chain of 0s and 1s.

    Parameters
    ----------
    up : float
        The probability of leaving 0 in a step.
    down : float
        The probability of leaving 1.
    """

    up: float
    down: float

    def __post_init__(self) -> None:
        check_float("up", self.up, above=0, below=1)
        check_float("down", self.down, above=0, below=1)

    @property
    def mean(self) -> float:
        return self.up / (self.up + self.down)

    @property
    def variance_parameter(self) -> float:
        return self.mean * (1 - self.mean) * (2 / (self.up + self.down) - 1)

    @property
    def _distribution(self) -> Discrete:
        return Discrete.of([0, 1], [self.down, self.up])

    def _fill(self, streams: Streams, out: NDArray[np.float64]) -> None:
        _two_states(streams.states(), out, self.mean, float(self.up), 1.0 - self.down)


@kernel
def _two_states(states: NDArray, out: NDArray, mean: float, rise: float, stay: float) -> None:
    rows, n = out.shape
    tile = new_tile()
    for first in range(0, rows, LANES):
        state, u = uniform(lane_state(states, first))
        high = u < mean
        for start in range(0, n, TILE):
            for step in range(min(TILE, n - start)):
                put(tile, step, where(high, 1.0, 0.0))
                state, u = uniform(state)
                high = u < where(high, stay, rise)
            flush(tile, out, first, start)
