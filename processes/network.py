"""A closed queueing network, simulated event by event, with mean value analysis as its truth."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import gammaln

from .._runtime.checks import InputError, check_float, check_int
from .._runtime.jit import kernel
from .._runtime.simd import LANES, lane, load, spread, store, where
from .base import Columns, Process
from .distributions import Discrete
from .markov import stationary_distribution
from .state_logs import StateLog
from .streams import Streams, lane_state, scalar_state
from .variates import exponential, uniform


def mean_response_time(customers: int, demands: ArrayLike, think: float = 0.0) -> float:
    """Mean value analysis. `demands` holds each single server's mean work for one response."""
    queues = np.zeros(np.shape(demands))
    response = 0.0
    for present in range(1, customers + 1):
        residence = np.multiply(demands, 1 + queues)
        response = float(residence.sum())
        queues = residence * present / (think + response)
    return response


class ClosedNetwork(Process):
    """Response times, in order of completion: from leaving station 0 until coming back to it.

    Station 0 is the terminals, where nobody queues and everybody starts. Each other station is one
    first-come-first-served server.

    Parameters
    ----------
    customers : int
        The number of customers in the network.
    service_times : sequence of float
        The mean of each station's exponential service.
    routing : array_like
        ``routing[i][j]`` is the probability of going from station i to j.
    """

    def __init__(
        self, *, customers: int, service_times: Sequence[float], routing: ArrayLike
    ) -> None:
        self.customers = check_int("customers", customers, 1, 100_000)
        self.service_times = np.array(
            [check_float("a service time", t, above=0) for t in service_times]
        )
        self.routing = np.array(routing, float)
        stations = len(self.service_times)
        if stations < 2 or self.routing.shape != (stations, stations):
            raise InputError("routing needs a row and a column for each of 2 or more stations")
        for station, row in enumerate(self.routing):
            if not ((row >= 0).all() and abs(row.sum() - 1) < 1e-9):
                raise InputError(f"row {station} of routing must be probabilities that sum to 1")
        returns = np.arange(stations) == 0
        for _ in range(stations):
            returns |= self.routing @ returns > 0
        if not returns.all():
            raise InputError(f"routing has no way from station {returns.argmin()} to station 0")

    @classmethod
    def central_server(
        cls, *, cpu: float = 0.015, think: float = 9.0, disk: float = 0.025, customers: int = 100
    ) -> "ClosedNetwork":
        """MacNair and Welch's model: from the cpu, to the terminals or one of four disks.

        Parameters
        ----------
        cpu, think, disk : float, optional
            Mean times at the cpu (station 1), the terminals (0) and each disk (2 to 5).
        customers : int, optional
            The number of customers in the network.

        Returns
        -------
        ClosedNetwork
        """
        routing = np.zeros((6, 6))
        routing[:, 1] = 1
        routing[1] = 0.2, 0, 0.2, 0.2, 0.2, 0.2
        return cls(customers=customers, service_times=[think, cpu, *[disk] * 4], routing=routing)

    def __repr__(self) -> str:
        return f"ClosedNetwork({self.customers} customers, {len(self.service_times)} stations)"

    @property
    def mean(self) -> float:
        visits = stationary_distribution(self.routing)
        think, *demands = self.service_times * visits / visits[0]
        return mean_response_time(self.customers, demands, think)

    def expected_average(self, n: int) -> float:
        raise InputError("the network's transient mean is not known; only its steady-state mean is")

    def state_log(self, station: int = 1) -> Process:
        """The number of customers at one station, with a row at time 0 and at each change.

        Parameters
        ----------
        station : int, optional
            0 is the terminals.

        Returns
        -------
        Process
            Its truths are weighted by time, and come from the product form.
        """
        station = check_int("station", station, 0, len(self.service_times) - 1)
        return NetworkLog(
            self.customers, self.service_times.tolist(), self.routing.tolist(), station
        )

    def _fill(self, streams: Streams, out: NDArray[np.float64]) -> None:
        sources, targets = map(np.ascontiguousarray, np.nonzero(self.routing))
        rates = self.routing[sources, targets] / self.service_times[sources]
        queues = np.empty((LANES, len(self.routing), 1 << self.customers.bit_length()))
        _responses(streams.states(), out, self.customers, sources, targets, rates, queues)


@kernel
def _responses(
    states: NDArray,
    out: NDArray,
    customers: int,
    sources: NDArray,
    targets: NDArray,
    rates: NDArray,
    queues: NDArray,
) -> None:
    """Service is memoryless, so each event is drawn in proportion to its rate.

    Each queue is a ring buffer of the times at which its customers left the terminals.
    """
    rows, n = out.shape
    stations = queues.shape[1]
    wrap = queues.shape[2] - 1
    cumulative_rates = np.empty(len(rates) * LANES)
    for first in range(0, rows, LANES):
        state = lane_state(states, first)
        clock = spread(0.0)
        present = np.zeros(stations * LANES)
        present[:LANES] = customers
        served = np.zeros((LANES, stations), np.intp)
        joined = np.zeros((LANES, stations), np.intp)
        running = used = min(LANES, rows - first)
        while running:
            total = spread(0.0)
            for move in range(len(rates)):
                store(cumulative_rates, move * LANES, total)
                here = load(present, sources[move] * LANES)
                total += rates[move] * (where(here > 0.0, 1.0, 0.0) if sources[move] else here)
            state, wait = exponential(state)
            state, u = uniform(state)
            clock += wait / total
            source = target = spread(0.0)
            for move in range(len(rates)):
                passed = load(cumulative_rates, move * LANES) < u * total
                source = where(passed, float(sources[move]), source)
                target = where(passed, float(targets[move]), target)
            for station in range(stations):
                change = where(target == station, 1.0, 0.0) - where(source == station, 1.0, 0.0)
                store(present, station * LANES, load(present, station * LANES) + change)
            for i in range(used):
                now = lane(clock, i)
                origin = int(lane(source, i))
                goal = int(lane(target, i))
                began = where(origin == 0, now, queues[i, origin, served[i, origin] & wrap])
                served[i, origin] += 1
                place = joined[i, goal]
                queues[i, goal, place & wrap] = began
                joined[i, goal] = place + 1
                if goal == 0 and place < n:
                    out[first + i, place] = now - began
                    if place == n - 1:
                        running -= 1


@dataclass(frozen=True, repr=False)
class NetworkLog(StateLog):
    """The number of customers at one `station` of a `ClosedNetwork`, logged at each change."""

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
        """Compute the product form in logs: the station's factor times the others' convolution."""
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
    cumulative_rates = np.empty(len(rates))
    for row in range(len(values)):
        state = scalar_state(states, row)
        present = np.zeros(len(rates))
        present[0] = customers
        clock = 0.0
        for i in range(values.shape[1]):
            values[row, i] = present[watched]
            times[row, i] = clock
            while present[watched] == values[row, i]:
                cumulative_rates[0] = rates[0] * present[0]
                for station in range(1, len(rates)):
                    rate = rates[station] * min(present[station], 1)
                    cumulative_rates[station] = cumulative_rates[station - 1] + rate
                state, wait = exponential(state)
                clock += wait / cumulative_rates[-1]
                state, u = uniform(state)
                source = 0
                while cumulative_rates[source] < u * cumulative_rates[-1]:
                    source += 1
                state, u = uniform(state)
                target = 0
                while onward[source, target] < u:
                    target += 1
                present[source] -= 1
                present[target] += 1
