"""Delays in the M/M/1 queue, by Lindley's recursion D' = max(D + S - A, 0)."""

import math
from dataclasses import KW_ONLY, dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray
from scipy.special import gammainc

from .._runtime.checks import InputError, check_float, check_int
from .._runtime.jit import inline, kernel
from .._runtime.simd import LANES, Lanes, fma, spread, where
from .base import Process, Terminating, run_length
from .pairs import BusyCycles
from .state_logs import QueueLog
from .streams import TILE, State, Streams, flush, lane_state, new_tile, put
from .variates import exponential, log, uniform

_STEADY = -1


@dataclass(frozen=True)
class MM1(Process):
    """Successive customers' delays in queue, with arrival rate 1 and mean service time `rho`.

    Parameters
    ----------
    rho : float
        The load. At 1 or more there is no steady state, and only transient values are known.
    start : {"empty", "steady"} or int, optional
        An integer is the number of customers in the system at time 0. Their own delays are not
        reported.

    Examples
    --------
    >>> from simcover.processes import MM1
    >>> queue = MM1(0.9)
    >>> round(queue.mean, 2), round(queue.quantile(0.95), 2)
    (8.1, 26.01)
    """

    rho: float
    _: KW_ONLY
    start: int | Literal["empty", "steady"] = "empty"

    def __post_init__(self) -> None:
        check_float("rho", self.rho, above=0)
        if self._present == _STEADY:
            self._require_steady_state()

    @property
    def mean(self) -> float:
        self._require_steady_state()
        return self.rho**2 / (1 - self.rho)

    @property
    def variance_parameter(self) -> float:
        self._require_steady_state()
        rho = self.rho
        return rho**3 * (2 + 5 * rho - 4 * rho**2 + rho**3) / (1 - rho) ** 4

    def expected_delays(self, n: int) -> NDArray[np.float64]:
        """The exact expected delay of each of the first n customers.

        Parameters
        ----------
        n : int
            The number of customers.

        Returns
        -------
        ndarray
        """
        n = run_length(n)
        if self._present == _STEADY:
            return np.full(n, self.mean)
        return self._expectations(self.rho * self._queue_lengths(n), n)

    def expected_average(self, n: int) -> float:
        return float(self.expected_delays(n).mean())

    def proportion_at_most(self, x: float, n: int | None = None) -> float:
        """The expected proportion of customers whose delay is at most x.

        Parameters
        ----------
        x : float
            A delay.
        n : int, optional
            Count only the first n customers. By default the proportion is for the steady state.

        Returns
        -------
        float
        """
        if check_float("x", x) < 0:
            return 0.0
        if n is None or self._present == _STEADY:
            return 1 - self._share_above(x)
        found = self._queue_lengths(run_length(n))
        erlang = np.where(found == 0, 1.0, gammainc(np.maximum(found, 1), x / self.rho))
        return float(self._expectations(erlang, int(n)).mean())

    def terminating(self, customers: int) -> Process:
        """Independent outputs, each the average delay of the first `customers` of a fresh run.

        Parameters
        ----------
        customers : int
            The length of each run.

        Returns
        -------
        Process
        """
        return Terminating(self, run_length(customers, "customers"), self._fill_averages)

    def state_log(self) -> Process:
        """The number in the system, with a row at time 0 and at each arrival or departure.

        Returns
        -------
        Process
            Its truths are weighted by time; ``share_above(0)`` is the utilisation.
        """
        self._require_steady_state()
        return QueueLog(self.rho, start=None if self._present == _STEADY else self._present)

    def cycles(self) -> Process:
        """Independent pairs: the total delay and the number of customers in a busy cycle.

        Returns
        -------
        Process
            Its `ratio` is the steady-state mean delay.
        """
        self._require_steady_state()
        return BusyCycles(self.rho)

    def _quantile(self, p: float) -> float:
        self._require_steady_state()
        return max(0.0, math.log(self.rho / (1 - p)) * self.rho / (1 - self.rho))

    def _share_above(self, threshold: float) -> float:
        self._require_steady_state()
        return 1.0 if threshold < 0 else self.rho * math.exp(-(1 / self.rho - 1) * threshold)

    @property
    def _stationary(self) -> Process:
        return MM1(self.rho, start="steady")

    @property
    def _present(self) -> int:
        if not isinstance(self.start, str):
            return check_int("start", self.start, 0, 10**6)
        if self.start not in ("empty", "steady"):
            raise InputError(
                f"start must be 'empty', 'steady' or a number of customers, not {self.start!r}"
            )
        return 0 if self.start == "empty" else _STEADY

    def _require_steady_state(self) -> None:
        if self.rho >= 1:
            raise InputError(f"rho must be below 1 for a steady state to exist, not {self.rho:g}")

    def _queue_lengths(self, n: int) -> NDArray[np.float64]:
        """List the queue lengths that an arrival can find with a probability above 1e-20."""
        growth = n if self.rho >= 1 else min(n, math.ceil(math.log(1e-20) / math.log(self.rho)))
        return np.arange(self._present + growth + 2.0)

    def _expectations(self, value_by_length: NDArray, n: int) -> NDArray[np.float64]:
        return _expectations(float(self.rho), self._present, value_by_length, n)

    def _fill(self, streams: Streams, out: NDArray[np.float64]) -> None:
        _delays(streams.states(), out, float(self.rho), self._present)

    def _fill_averages(self, streams: Streams, out: NDArray[np.float64], customers: int) -> None:
        _average_delays(streams.states(), out, float(self.rho), self._present, customers)


@kernel
def _expectations(rho: float, present: int, value_by_length: NDArray, n: int) -> NDArray:
    """Step the Markov chain of the number in the system just after each arrival."""
    arrival_first = rho / (1 + rho)
    after = np.zeros(len(value_by_length) + 1)
    after[present] = 1.0
    expectations = np.zeros(n)
    for customer in range(n):
        passing = 0.0
        for length in range(len(value_by_length) - 1, -1, -1):
            passing = passing * (1 - arrival_first) + after[length]
            found = passing * arrival_first if length else passing
            after[length + 1] = found
            expectations[customer] += found * value_by_length[length]
        after[0] = 0.0
    return expectations


@inline
def _first_delay(state: State, rho: float, present: int) -> tuple[State, Lanes]:
    delay = spread(0.0)
    if present == _STEADY:
        state, u = uniform(state)
        delay = log(rho / u) * (rho / (1 - rho))
    elif present > 0:
        for _ in range(present):
            state, service = exponential(state)
            delay += rho * service
        state, interarrival = exponential(state)
        delay -= interarrival
    return state, where(delay > 0.0, delay, 0.0)


@inline
def _next_delay(state: State, delay: Lanes, rho: float) -> tuple[State, Lanes]:
    # S - A is exponential on each side of 0, so one uniform gives it by inversion.
    state, u = uniform(state)
    grows = u < rho / (1 + rho)
    tail = where(grows, u * ((1 + rho) / rho), (1.0 - u) * (1 + rho))
    delay = fma(log(tail), where(grows, -rho, 1.0), delay)
    return state, where(delay > 0.0, delay, 0.0)


@kernel
def _delays(states: NDArray, out: NDArray, rho: float, present: int) -> None:
    rows, n = out.shape
    tile = new_tile()
    for first in range(0, rows, LANES):
        state, delay = _first_delay(lane_state(states, first), rho, present)
        for start in range(0, n, TILE):
            for step in range(min(TILE, n - start)):
                put(tile, step, delay)
                state, delay = _next_delay(state, delay, rho)
            flush(tile, out, first, start)


@kernel
def _average_delays(states: NDArray, out: NDArray, rho: float, present: int, length: int) -> None:
    rows, n = out.shape
    tile = new_tile()
    for first in range(0, rows, LANES):
        state = lane_state(states, first)
        for start in range(0, n, TILE):
            for step in range(min(TILE, n - start)):
                state, delay = _first_delay(state, rho, present)
                total = delay
                for _ in range(length - 1):
                    state, delay = _next_delay(state, delay, rho)
                    total += delay
                put(tile, step, total / length)
            flush(tile, out, first, start)
