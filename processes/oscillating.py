"""Processes that oscillate."""

import math
from dataclasses import KW_ONLY, dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.special import pdtr

from .._runtime.checks import InputError, check_float, check_int
from .._runtime.jit import kernel
from .base import DiscreteProcess, Process, paths, require_plain
from .distributions import Discrete
from .gaussian import Gaussian, Normal
from .markov import stationary_distribution
from .streams import Streams, scalar_state
from .variates import uniform

MAX_ARRIVALS = 24
MAX_BACKLOG = 300


@dataclass(frozen=True)
class DampedOscillator(Gaussian):
    """A stationary Gaussian AR(2) with complex roots, mean 0 and variance 1.

    Parameters
    ----------
    period : float
        The period of the autocorrelation, in steps. It must be above 2.
    damping : float, optional
        The roots' modulus: each step multiplies the correlation's envelope by it.
    """

    period: float
    _: KW_ONLY
    damping: float = 0.95

    def __post_init__(self) -> None:
        check_float("period", self.period, above=2)
        check_float("damping", self.damping, above=0, below=1)

    @property
    def variance_parameter(self) -> float:
        return self._shock_variance / (1 - sum(self._coefficients)) ** 2

    @property
    def _coefficients(self) -> tuple[float, float]:
        return 2 * self.damping * math.cos(2 * math.pi / self.period), -(self.damping**2)

    @property
    def _lag_one(self) -> float:
        first, second = self._coefficients
        return first / (1 - second)

    @property
    def _shock_variance(self) -> float:
        return (1 - self._lag_one**2) * (1 - self.damping**4)

    def _fill(self, streams: Streams, out: NDArray[np.float64]) -> None:
        out[:] = paths(Normal(), streams, out.shape[1])
        _second_order(out, *self._coefficients, self._lag_one, math.sqrt(self._shock_variance))


@dataclass(frozen=True)
class WithCycle(Process):
    """A process plus a sine wave, whose phase is uniform.

    Parameters
    ----------
    process : Process
        The process to which the wave is added.
    amplitude : float
        The wave's height above its middle.
    period : float
        The wave's period, in steps. It must be at least 2.
    """

    process: Process
    _: KW_ONLY
    amplitude: float
    period: float

    def __post_init__(self) -> None:
        require_plain(self.process)
        check_float("amplitude", self.amplitude)
        if check_float("period", self.period) < 2:
            raise InputError(f"period must be at least 2, not {self.period:g}")

    @property
    def mean(self) -> float:
        return self.process.mean

    @property
    def variance_parameter(self) -> float:
        return self.process.variance_parameter

    def expected_average(self, n: int) -> float:
        return self.process.expected_average(n)

    def _fill(self, streams: Streams, out: NDArray[np.float64]) -> None:
        n = out.shape[1]
        # A pair of independent normals points in a uniform direction.
        direction = paths(Normal(), streams.child(f"phase {self.period:g}"), 2)
        direction /= np.hypot(*direction.T)[:, None]
        angles = 2 * np.pi / self.period * np.arange(n)
        wave = direction[:, :1] * np.sin(angles) + direction[:, 1:] * np.cos(angles)
        out[:] = paths(self.process, streams, n) + self.amplitude * wave


@dataclass(frozen=True)
class PeriodicQueue(DiscreteProcess):
    """The backlog after each slot, from empty, when one job is served in a slot.

    Arrivals in slot i are Poisson with mean rho (1 + swing sin(2π i / period)). The truths are
    averages over the cycle, from the Markov chain of the backlog.
    """

    rho: float
    _: KW_ONLY
    swing: float
    period: int

    def __post_init__(self) -> None:
        # These limits keep the backlog far below MAX_BACKLOG.
        check_float("rho", self.rho, above=0, below=0.91)
        check_float("swing", self.swing, above=0, below=1)
        check_int("period", self.period, 2, 200)

    def expected_average(self, n: int) -> float:
        raise InputError("the periodic queue's transient mean is not known")

    @cached_property
    def _arrival_cdfs(self) -> NDArray[np.float64]:
        angles = 2 * np.pi * np.arange(self.period) / self.period
        rates = self.rho * (1 + self.swing * np.sin(angles))
        cdfs = pdtr(np.arange(MAX_ARRIVALS + 1), rates[:, None])
        cdfs[:, -1] = 1.0
        return cdfs

    @cached_property
    def _distribution(self) -> Discrete:  # pyright: ignore[reportIncompatibleMethodOverride]
        whole_cycle = np.eye(MAX_BACKLOG + 1)
        for cdf in self._arrival_cdfs:
            whole_cycle = whole_cycle @ _slot_transitions(cdf)
        after_slot = stationary_distribution(whole_cycle)
        total = np.zeros_like(after_slot)
        for cdf in self._arrival_cdfs:
            after_slot = after_slot @ _slot_transitions(cdf)
            total += after_slot
        return Discrete.of(np.arange(len(total)), total.clip(0))

    def _fill(self, streams: Streams, out: NDArray[np.float64]) -> None:
        _backlogs(streams.states(), out, self._arrival_cdfs)


def _slot_transitions(arrival_cdf: NDArray) -> NDArray:
    before = np.arange(MAX_BACKLOG + 1)
    transitions = np.zeros((len(before), len(before)))
    for arrivals, probability in enumerate(np.diff(arrival_cdf, prepend=0)):
        transitions[before, np.clip(before + arrivals - 1, 0, MAX_BACKLOG)] += probability
    return transitions


@kernel
def _second_order(y: NDArray, first: float, second: float, lag_one: float, shock: float) -> None:
    """Turn independent standard normals into the AR(2), in place."""
    for path in y:
        if len(path) > 1:
            path[1] = lag_one * path[0] + math.sqrt(1 - lag_one**2) * path[1]
        for i in range(2, len(path)):
            path[i] = first * path[i - 1] + second * path[i - 2] + shock * path[i]


@kernel
def _backlogs(states: NDArray, out: NDArray, arrival_cdfs: NDArray) -> None:
    for row in range(len(out)):
        state = scalar_state(states, row)
        backlog = 0
        for slot in range(out.shape[1]):
            state, u = uniform(state)
            phase = slot % len(arrival_cdfs)
            arrivals = 0
            while arrival_cdfs[phase, arrivals] < u:
                arrivals += 1
            backlog = max(backlog + arrivals - 1, 0)
            out[row, slot] = backlog
