"""The number of customers in a queue, logged at each change."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from .._runtime.checks import InputError, check_float, check_int
from .._runtime.jit import kernel
from .base import ColumnProcess, Columns, DiscreteProcess
from .distributions import Discrete
from .streams import Streams, scalar_state
from .variates import exponential, uniform

_NEGLIGIBLE = 1e-20


class StateLog(ColumnProcess, DiscreteProcess):
    """A step function whose proportion of time at each value is known."""

    @property
    def timed(self) -> bool:
        return True

    def expected_average(self, n: int) -> float:
        raise InputError("a state log's transient mean is not known; only its time average is")


@dataclass(frozen=True)
class QueueLog(StateLog):
    """The number in an M/M/c system with arrival rate 1 and load `rho` on each server.

    It begins with `start` customers, or if that is None in steady state.
    """

    rho: float
    servers: int = 1
    start: int | None = 0

    def __post_init__(self) -> None:
        check_float("rho", self.rho, above=0, below=0.99999)
        check_int("servers", self.servers, 1, 500)

    @property
    def _distribution(self) -> Discrete:
        max_present = self.servers + math.ceil(math.log(_NEGLIGIBLE) / math.log(self.rho))
        present = np.arange(max_present + 1)
        up_over_down = self.rho * self.servers / np.minimum(present[1:], self.servers)
        return Discrete.of(present, np.cumprod([1.0, *up_over_down]))

    @cached_property
    def _start_cdf(self) -> NDArray[np.float64]:
        if self.start is None:
            return np.cumsum(self._distribution.probabilities)
        return np.append(np.zeros(self.start), 1.0)

    def _columns(self, streams: Streams, n: int) -> Columns:
        values, times = np.empty((2, len(streams), n))
        service_rate = 1 / (self.rho * self.servers)
        _changes(streams.states(), values, times, self._start_cdf, service_rate, int(self.servers))
        return Columns(values, times=times)


@kernel
def _changes(
    states: NDArray,
    values: NDArray,
    times: NDArray,
    start_cdf: NDArray,
    service_rate: float,
    servers: int,
) -> None:
    for row in range(len(values)):
        state, u = uniform(scalar_state(states, row))
        present = 0
        while present < len(start_cdf) - 1 and start_cdf[present] < u:
            present += 1
        clock = 0.0
        for i in range(values.shape[1]):
            values[row, i] = present
            times[row, i] = clock
            rate = 1 + service_rate * min(present, servers)
            state, wait = exponential(state)
            state, u = uniform(state)
            clock += wait / rate
            present += 1 if u * rate < 1 else -1
