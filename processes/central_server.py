"""Law and Carson's central-server model of a computer: a CPU and its peripheral units."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np
from numpy.typing import NDArray

from .._runtime.checks import InputError, check_float, check_int
from .._runtime.jit import inline, kernel
from .._runtime.simd import LANES, Lanes, fma, load, spread, store, where
from .base import Process
from .distributions import phase_type_tail, quantile_from_tail
from .markov import asymptotic_variance
from .network import mean_response_time
from .streams import TILE, State, Streams, flush, lane_state, new_tile, put
from .variates import exponential, uniform

# The cost of a value grows in proportion to the number of jobs.
MAX_JOBS = 1000
# The Markov chains are dense matrices. A quantile of a larger one takes over half a second.
MAX_STATES = 300

_CPU = 0

Counts = tuple[int, ...]


@dataclass(frozen=True)
class CentralServer(Process):
    """Response times, in order of completion: from a job's arrival at the CPU until its next.

    A job is served at the CPU and then at one peripheral unit. It then leaves, and a new job takes
    its place at once. Each station is one exponential, first-come-first-served server.

    Parameters
    ----------
    service_rates : sequence of float
        The CPU's rate, and then each unit's.
    routing : sequence of float
        The probability that a job goes to each unit.
    start : sequence of int
        The number of jobs at time 0 at the CPU, and then at each unit. Their response times count
        from 0.

    Notes
    -----
    The quantiles and the variance parameter come from Markov chains, and are refused if those have
    more than 300 states. Law and Carson's ``CentralServer((1, 0.45, 0.05), (0.9, 0.1), (5, 1, 2))``
    needs 136.
    """

    service_rates: Sequence[float]
    routing: Sequence[float]
    start: Sequence[int]

    def __post_init__(self) -> None:
        for name in "service_rates", "routing", "start":
            numbers = getattr(self, name)
            if np.ndim(np.array(numbers, object)) != 1:
                raise InputError(f"{name} must be a list of numbers, not {numbers!r}")
            # A tuple can be hashed, for the cache of quantiles.
            object.__setattr__(self, name, tuple(numbers))
        stations = len(self.service_rates)
        if stations < 2:
            raise InputError("service_rates needs a rate for the CPU and for at least one unit")
        if len(self.routing) != stations - 1:
            raise InputError(f"routing needs a probability for each of {stations - 1} units")
        if len(self.start) != stations:
            raise InputError(f"start needs a number of jobs for each of {stations} stations")
        for rate in self.service_rates:
            check_float("each service rate", rate, above=0)
        total = sum(check_float("each routing probability", p, above=0) for p in self.routing)
        if not math.isclose(total, 1):
            raise InputError(f"routing must sum to 1, not {total}")
        jobs = sum(check_int("each number in start", count, 0) for count in self.start)
        check_int("the number of jobs", jobs, 1, MAX_JOBS)

    @property
    def mean(self) -> float:
        return mean_response_time(self._jobs, self._demands)

    @property
    def variance_parameter(self) -> float:
        # Every job is always in a response, so n responses add up to the number of jobs times the
        # time of the nth completion, apart from end effects. The variance of that time follows from
        # the variance of the count of completions, here at the CPU.
        self._require_small_chain(_count_placements(self._jobs, len(self.start)))
        placements = _placements(self._jobs, len(self.start))
        index = {counts: i for i, counts in enumerate(placements)}
        event_rate = sum(self.service_rates)
        transitions = np.zeros((len(index), len(index)))
        completions = np.zeros_like(transitions)
        for counts, i in index.items():
            for source, target, rate in self._moves:
                j = index[_moved(counts, source, target)] if counts[source] else i
                transitions[i, j] += rate / event_rate
                completions[i, j] = source == _CPU and j != i
        throughput = self._jobs / self.mean
        # The uniformised chain takes a Poisson number of steps, which adds the second term.
        count_variance = event_rate * asymptotic_variance(transitions, completions)
        count_variance += throughput**2 / event_rate
        return self._jobs**2 * count_variance / throughput**3

    def expected_average(self, n: int) -> float:
        raise InputError(
            "the transient mean of CentralServer is not known; only its steady-state mean is"
        )

    def _quantile(self, p: float) -> float:
        return _cached_quantile(self, p)

    def _share_above(self, threshold: float) -> float:
        # The initial probabilities may add up to just over 1.
        return min(1.0, phase_type_tail(*self._tagged_job(), threshold))

    @property
    def _jobs(self) -> int:
        return int(sum(self.start))

    @property
    def _demands(self) -> NDArray[np.float64]:
        """The mean work that one job brings to each station."""
        return np.array([1, *self.routing], float) / np.array(self.service_rates, float)

    @property
    def _moves(self) -> list[tuple[int, int, float]]:
        """Each move's source and target, and its rate while the source is busy."""
        moves = []
        for unit, probability in enumerate(self.routing, 1):
            moves.append((_CPU, unit, self.service_rates[_CPU] * probability))
            moves.append((unit, _CPU, self.service_rates[unit]))
        return moves

    def _tagged_job(self) -> tuple[NDArray, NDArray]:
        """The initial probabilities and the rates of a chain that follows one job's response.

        A state is the job's station, and the number at each station who can still delay the job.
        """
        stations = len(self.start)
        others = self._jobs - 1
        # The extra station holds those who are behind the job at the CPU.
        at_cpu = _count_placements(others, stations + 1)
        self._require_small_chain(at_cpu + (stations - 1) * self._jobs)
        states = [(_CPU, counts[:-1]) for counts in _placements(others, stations + 1)]
        for unit in range(1, stations):
            states += [(unit, (ahead,)) for ahead in range(self._jobs)]
        index = {state: i for i, state in enumerate(states)}

        weights = np.zeros(len(states))
        # By the arrival theorem the job finds the product form of a network with one job fewer.
        relative_demands = self._demands / self._demands.max()
        for counts in _placements(others, stations):
            weights[index[_CPU, counts]] = np.prod(relative_demands**counts)

        rates = np.zeros((len(states), len(states)))
        for (station, counts), i in index.items():
            for following, rate in self._tagged_moves(station, counts):
                rates[i, i] -= rate
                if following is not None:
                    rates[i, index[following]] += rate
        return weights / weights.sum(), rates

    def _tagged_moves(
        self, station: int, counts: Counts
    ) -> list[tuple[tuple[int, Counts] | None, float]]:
        """The states that can follow one of `_tagged_job`, with their rates. None is the end."""
        if station != _CPU:
            (ahead,) = counts
            return [((station, (ahead - 1,)) if ahead else None, self.service_rates[station])]
        moves = []
        for source, target, rate in self._moves:
            if counts[source]:
                # Whoever returns to the CPU is behind the job, and no longer counts.
                moved = _moved(counts, source, None if target == _CPU else target)
                moves.append(((_CPU, moved), rate))
            elif source == _CPU:
                moves.append(((target, (counts[target],)), rate))
        return moves

    def _require_small_chain(self, states: int) -> None:
        if states > MAX_STATES:
            raise InputError(
                f"this truth of CentralServer needs a Markov chain of {states:,} states, and the "
                f"limit is {MAX_STATES}; use fewer jobs or units"
            )

    def _fill(self, streams: Streams, out: NDArray[np.float64]) -> None:
        means = 1 / np.array(self.service_rates, float)
        cuts = np.cumsum(np.array(self.routing[:-1], float))
        # The jobs at the CPU come last: they queue behind those who are already at the units.
        origins = np.repeat(np.arange(len(means)), np.array(self.start, np.intp))[::-1].copy()
        _responses(streams.states(), out, means, cuts, origins)


@lru_cache(maxsize=256)
def _cached_quantile(model: CentralServer, p: float) -> float:
    return quantile_from_tail(partial(phase_type_tail, *model._tagged_job()), p, model.mean)


def _placements(jobs: int, stations: int) -> list[Counts]:
    """List the ways to divide the jobs among the stations."""
    if stations == 1:
        return [(jobs,)]
    return [
        (here, *rest) for here in range(jobs + 1) for rest in _placements(jobs - here, stations - 1)
    ]


def _count_placements(jobs: int, stations: int) -> int:
    return math.comb(jobs + stations - 1, jobs)


def _moved(counts: Counts, source: int, target: int | None) -> Counts:
    return tuple(count - (i == source) + (i == target) for i, count in enumerate(counts))


@kernel
def _responses(
    states: NDArray, out: NDArray, means: NDArray, cuts: NDArray, origins: NDArray
) -> None:
    """Follow one job a step, in order of arrival at the CPU, with no list of events.

    Nobody overtakes at a station, so a job's whole response is known once it reaches the CPU.
    `ends` holds the times at which the current responses end, in order, and `responses` their
    lengths. `free` holds the time at which each station finishes the work that it has been given.
    """
    rows, n = out.shape
    tile = new_tile()
    for first in range(0, rows, LANES):
        state = lane_state(states, first)
        free = np.zeros(len(means) * LANES)
        # Each job that is present at time 0 replaces one of these zeros.
        ends = np.zeros(len(origins) * LANES)
        responses = np.zeros(len(origins) * LANES)
        for origin in origins:
            if origin == _CPU:
                state, end = _respond(state, spread(0.0), free, means, cuts)
            else:
                state, work = exponential(state)
                end = _finish(spread(0.0), work, free, means, origin)
                store(free, origin * LANES, end)
            _replace_earliest(ends, responses, end, end)
        for start in range(0, n, TILE):
            for step in range(min(TILE, n - start)):
                put(tile, step, load(responses, 0))
                arrival = load(ends, 0)
                state, end = _respond(state, arrival, free, means, cuts)
                _replace_earliest(ends, responses, end, end - arrival)
            flush(tile, out, first, start)


@inline
def _finish(arrival: Lanes, work: Lanes, free: NDArray, means: NDArray, station: int) -> Lanes:
    """The time at which a station would finish a job that needs `work` times its mean service."""
    available = load(free, station * LANES)
    return fma(means[station], work, where(available > arrival, available, arrival))


@inline
def _respond(
    state: State, arrival: Lanes, free: NDArray, means: NDArray, cuts: NDArray
) -> tuple[State, Lanes]:
    """Send a job through the CPU and a unit, and return the time at which it leaves."""
    state, cpu_work = exponential(state)
    state, u = uniform(state)
    state, unit_work = exponential(state)
    transfer = _finish(arrival, cpu_work, free, means, _CPU)
    store(free, _CPU * LANES, transfer)
    chosen = spread(1.0)
    for i in range(len(cuts)):
        chosen += where(u > cuts[i], 1.0, 0.0)
    end = transfer
    for unit in range(1, len(means)):
        finish = _finish(transfer, unit_work, free, means, unit)
        end = where(chosen == unit, finish, end)
        store(free, unit * LANES, where(chosen == unit, finish, load(free, unit * LANES)))
    return state, end


@inline
def _replace_earliest(ends: NDArray, responses: NDArray, end: Lanes, response: Lanes) -> None:
    """Drop the first entry of the sorted lists, and insert a new one in its place in the order."""
    last = len(ends) - LANES
    for place in range(0, last, LANES):
        next_end = load(ends, place + LANES)
        next_response = load(responses, place + LANES)
        earlier = next_end < end
        store(ends, place, where(earlier, next_end, end))
        store(responses, place, where(earlier, next_response, response))
        end = where(earlier, end, next_end)
        response = where(earlier, response, next_response)
    store(ends, last, end)
    store(responses, last, response)
