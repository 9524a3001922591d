"""The number of customers at one station of a closed network."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import gammaln

from .._runtime.checks import InputError
from .._runtime.jit import kernel
from .base import Columns
from .distributions import Discrete
from .markov import stationary_distribution
from .state_logs import StateLog
from .streams import Streams, scalar_state
from .variates import exponential, uniform


@dataclass(frozen=True, repr=False)
class NetworkLog(StateLog):
    """A row for each change at `station`; the other fields are `ClosedNetwork`'s."""

    customers: int
    service_times: Sequence[float]
    routing: Sequence[Sequence[float]]
    station: int

    def __post_init__(self) -> None:
        # Otherwise the log would wait for ever for its next row.
        visited = self._demands > 1e-12 * self._demands.max()
        if not visited[self.station] or visited.sum() < 2:
            raise InputError(f"the number of customers at station {self.station} never changes")

    def __repr__(self) -> str:
        return f"ClosedNetwork({self.customers} customers), station {self.station}"

    @property
    def _demands(self) -> NDArray:
        return stationary_distribution(np.array(self.routing)).clip(0) * self.service_times

    @property
    def _distribution(self) -> Discrete:
        """The product form: the station's own factor, times the others' convolved, in logs."""
        present = np.arange(self.customers + 1)
        log_demands = np.log(self._demands.clip(1e-300))
        factors = log_demands[:, None] * present
        factors[0] -= gammaln(present + 1)
        first, *rest = np.delete(np.arange(len(factors)), self.station)
        others = factors[first]
        for queue in rest:
            others = factors[queue] + np.logaddexp.accumulate(others - factors[queue])
        log_weights = factors[self.station] + others[::-1]
        return Discrete.of(present, np.exp(log_weights - log_weights.max()))

    def _columns(self, streams: Streams, n: int) -> Columns:
        values, times = np.empty((2, len(streams), n))
        rates = 1 / np.array(self.service_times)
        onward = np.cumsum(self.routing, axis=1)
        onward /= onward[:, -1:]
        _changes(streams.states(), values, times, self.customers, rates, onward, self.station)
        return Columns(values, times=times)


@kernel
def _changes(
    states: NDArray,
    values: NDArray,
    times: NDArray,
    customers: int,
    rates: NDArray,
    onward: NDArray,
    watched: int,
) -> None:
    race = np.empty(len(rates))
    for row in range(len(values)):
        state = scalar_state(states, row)
        present = np.zeros(len(rates))
        present[0] = customers
        clock = 0.0
        for i in range(values.shape[1]):
            values[row, i] = present[watched]
            times[row, i] = clock
            while present[watched] == values[row, i]:
                race[0] = rates[0] * present[0]
                for station in range(1, len(rates)):
                    race[station] = race[station - 1] + rates[station] * min(present[station], 1)
                state, wait = exponential(state)
                clock += wait / race[-1]
                state, u = uniform(state)
                source = 0
                while race[source] < u * race[-1]:
                    source += 1
                state, u = uniform(state)
                target = 0
                while onward[source, target] < u:
                    target += 1
                present[source] -= 1
                present[target] += 1
