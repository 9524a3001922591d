"""Exponential servers in series."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._runtime.checks import InputError, check_float, check_int
from .._runtime.jit import kernel
from .._runtime.simd import LANES, fma, spread, where
from .base import Process, paths
from .distributions import phase_type_tail, quantile_from_tail
from .skewed import ExponentialAR1
from .streams import TILE, Streams, flush, lane_state, new_tile, put
from .variates import exponential

# The chain for σ² leaves out the queue lengths whose probability is below this.
_NEGLIGIBLE_TAIL = 1e-13
_MAX_STATES = 100_000  # enough for two loads of 0.9; a larger chain takes seconds


@dataclass(frozen=True)
class Tandem(Process):
    """Successive customers' times through single servers in series, from an empty start.

    Parameters
    ----------
    rhos : sequence of float
        Each station's mean service time, below 1. Service is exponential, and arrivals are
        Poisson with rate 1.

    Notes
    -----
    In steady state a customer's times at the stations are independent exponentials, with
    means ``rho / (1 - rho)``.
    """

    rhos: Sequence[float]

    def __post_init__(self) -> None:
        if np.ndim(self.rhos) != 1:
            raise InputError(f"rhos must list each station's load, not {self.rhos!r}")
        check_int("the number of stations", len(self.rhos), 1, 100)
        for rho in self.rhos:
            check_float("each rho", rho, above=0, below=1)

    @property
    def mean(self) -> float:
        return float(sum(rho / (1 - rho) for rho in self.rhos))

    def expected_average(self, n: int) -> float:
        raise InputError("the transient mean of Tandem is not known; only its steady-state mean is")

    def _quantile(self, p: float) -> float:
        return quantile_from_tail(self._share_above, p, self.mean)

    def _share_above(self, threshold: float) -> float:
        leaving = 1 / np.array(self.rhos) - 1
        rates = np.diag(leaving[:-1], 1) - np.diag(leaving)
        return phase_type_tail(np.eye(len(leaving))[0], rates, threshold)

    def _fill(self, streams: Streams, out: NDArray[np.float64]) -> None:
        def exponentials(label: str | int) -> NDArray[np.float64]:
            return paths(ExponentialAR1(0), streams.child(label), out.shape[1])

        arrivals = exponentials("arrivals").cumsum(axis=1)
        departures = arrivals
        for station, rho in enumerate(self.rhos):
            services = rho * exponentials(station)
            work = services.cumsum(axis=1)
            idle = np.maximum.accumulate(departures - (work - services), axis=1)
            departures = work + idle
        out[:] = departures - arrivals


@dataclass(frozen=True)
class TandemDelays(Process):
    """Successive customers' total delays in the two queues of M/M/1/M/1, from an empty start.

    Unlike the values of `Tandem`, these leave out the service times.

    Parameters
    ----------
    first, second : float
        The mean service time at each station, below 1. Arrivals are Poisson with rate 1.

    Notes
    -----
    A customer's two delays are dependent, but only through whether they are 0. In steady state
    their positive parts are independent exponentials, with rates ``1 / first - 1`` and
    ``1 / second - 1``.
    """

    first: float
    second: float

    def __post_init__(self) -> None:
        check_float("first", self.first, above=0, below=1)
        check_float("second", self.second, above=0, below=1)

    @property
    def mean(self) -> float:
        return float(sum(rho**2 / (1 - rho) for rho in (self.first, self.second)))

    @property
    def variance_parameter(self) -> float:
        return _variance_parameter(float(self.first), float(self.second), self.mean)

    def expected_average(self, n: int) -> float:
        raise InputError(
            "the transient mean of TandemDelays is not known; only its steady-state mean is"
        )

    def _quantile(self, p: float) -> float:
        return quantile_from_tail(self._share_above, p, self.mean)

    def _share_above(self, threshold: float) -> float:
        ending = 1 / np.array([self.first, self.second]) - 1
        # A busy second station holds a geometric number of customers, so it empties at the rate
        # ending[1]. This is the probability that it outlasts a service at the first.
        still_busy = 1 / (1 + self.first * ending[1])
        # A customer who was delayed begins service as the one ahead joins the second station.
        # One who was not finds that station in steady state.
        start = np.array([self.first, (1 - self.first) * self.second * still_busy])
        rates = np.diag([ending[0] * still_busy], 1) - np.diag(ending)
        return phase_type_tail(start, rates, threshold)

    def _fill(self, streams: Streams, out: NDArray[np.float64]) -> None:
        _total_delays(streams.states(), out, float(self.first), float(self.second))


@lru_cache(maxsize=16)
def _variance_parameter(first: float, second: float, mean: float) -> float:
    """σ² of the total delay, from Poisson's equation for the numbers at the two stations.

    The delays add up to the integral of the number waiting. So σ² is the variance rate of that
    integral less `mean` for each arrival.
    """
    from scipy import sparse
    from scipy.sparse.linalg import spsolve

    rows, columns = (2 + int(math.log(_NEGLIGIBLE_TAIL, rho)) for rho in (first, second))
    if rows * columns > _MAX_STATES:
        raise InputError("the variance parameter of TandemDelays is not known at such high loads")
    states = np.arange(rows * columns)
    at_first, at_second = np.divmod(states, columns)
    # An arrival, a transfer and a departure: the next state, and the rate. The edges block a move.
    moves = [
        (states + columns * (at_first < rows - 1), 1.0),
        (states + (1 - columns) * ((at_first > 0) & (at_second < columns - 1)), 1 / first),
        (states - (at_second > 0), 1 / second),
    ]
    identity = sparse.eye_array(len(states), format="csr")
    generator: Any = sum(rate * (identity[following] - identity) for following, rate in moves)
    waiting = np.maximum(at_first - 1, 0) + np.maximum(at_second - 1, 0)
    potential = np.append(0, spsolve(generator[1:, 1:], mean - waiting[1:]))

    jumps = np.array([potential[following] - potential for following, _ in moves])
    jumps[0] -= mean
    weights = (1 - first) * first**at_first * (1 - second) * second**at_second
    return float(np.array([rate for _, rate in moves]) @ jumps**2 @ weights)


@kernel
def _total_delays(states: NDArray, out: NDArray, first_mean: float, second_mean: float) -> None:
    """Lindley's recursion at each station. Both times are measured from a customer's arrival."""
    rows, n = out.shape
    tile = new_tile()
    for first in range(0, rows, LANES):
        state = lane_state(states, first)
        first_free = second_free = spread(0.0)
        for start in range(0, n, TILE):
            for step in range(min(TILE, n - start)):
                state, first_service = exponential(state)
                state, second_service = exponential(state)
                state, interarrival = exponential(state)
                first_delay = where(first_free > 0.0, first_free, 0.0)
                transfer = fma(first_mean, first_service, first_delay)
                second_delay = where(second_free > transfer, second_free - transfer, 0.0)
                put(tile, step, first_delay + second_delay)
                departure = fma(second_mean, second_service, transfer + second_delay)
                first_free = transfer - interarrival
                second_free = departure - interarrival
            flush(tile, out, first, start)
