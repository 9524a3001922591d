"""Draw output that grows for as long as a procedure asks for values."""

import numpy as np
from numpy.typing import NDArray

from ...._runtime.checks import InputError, check_int
from ....estimators.core.inputs import Floats
from ....estimators.runs import Runs
from ....processes.base import paths
from ....processes.streams import Streams
from ....processes.systems import system_values
from ..scenario import Scenario
from .answers import BadResult, CapReached

_FIRST_LENGTH = 2048
_FIRST_OF_A_SYSTEM = 256  # enough for most systems, so that few are drawn again one at a time


def first_size(scenario: Scenario) -> int:
    """Return the number of values that `first_draw` gives for one replication."""
    if scenario.delta:
        return _FIRST_OF_A_SYSTEM * len(scenario.systems)
    return min(_FIRST_LENGTH, scenario.n) if scenario.precision else scenario.size


def first_draw(scenario: Scenario, streams: Streams) -> Runs:
    """Draw the scenario's output; for a procedure that samples, draw only its beginning."""
    if scenario.delta:
        systems, n = scenario.systems, _FIRST_OF_A_SYSTEM
        each = [system_values(systems, index, streams, n) for index in range(len(systems))]
        return Runs(np.concatenate(each, axis=1), np.full(len(systems), n))
    if scenario.precision:
        x = paths(scenario.process, streams, first_size(scenario))
        return Runs(x, np.array([x.shape[1]]))
    return scenario.draw(streams)


def longer_runs(scenario: Scenario, streams: Streams, begun: Floats, n: int) -> Floats:
    """Continue the runs of a sequential scenario to n values, or to its cap."""
    x = paths(scenario.process, streams, min(n, scenario.n))
    if not np.array_equal(x[:, : begun.shape[1]], begun):
        raise InputError(
            f"{scenario.label} cannot be run sequentially: a longer path must begin like a "
            "shorter one"
        )
    return x


def shuffled_systems(scenario: Scenario, streams: Streams) -> NDArray[np.int64]:
    """Return, for each replication, the system that stands behind each index of a procedure."""
    generators = streams.child("order").generators()
    return np.array([rng.permutation(len(scenario.systems)) for rng in generators])


class Sampler:
    """The first argument of a procedure that chooses its sample, in one replication."""

    def __init__(self, scenario: Scenario, streams: Streams) -> None:
        self._scenario = scenario
        self._streams = streams
        self.used = 0
        self.fault: InputError | None = None
        """A fault of the process, which must not be blamed on the plug-in."""
        self.failure = ""
        """Why the replication is a failure, whatever the procedure returns."""

    @property
    def _beyond_cap(self) -> str:
        return f"asked for more than the cap of {self._scenario.n:,} values"


class SequentialSampler(Sampler):
    """The `draw` argument of a sequential plug-in: each call returns more values of one run."""

    def __init__(self, scenario: Scenario, streams: Streams, begun: Floats) -> None:
        super().__init__(scenario, streams)
        self._path = begun

    def __call__(self, k: int = 1) -> Floats:
        end = self.used + check_int("the number of values to draw", k, 0)
        if end > self._scenario.n:
            raise BadResult(self._beyond_cap)
        if end > len(self._path):
            try:
                [self._path] = longer_runs(self._scenario, self._streams, self._path[None], 2 * end)
            except InputError as fault:
                self.fault = fault
                raise
        values = self._path[self.used : end].copy()
        self.used = end
        return values


class SystemSampler(Sampler):
    """The `sample` argument of a selection procedure: a call returns more values of one system."""

    def __init__(self, scenario: Scenario, streams: Streams, begun: Floats) -> None:
        super().__init__(scenario, streams)
        [self._order] = shuffled_systems(scenario, streams)
        self._values = list(begun.reshape(len(self._order), -1)[self._order])
        self._taken = [0] * len(self._order)
        # Calls are capped too, or a loop that asks for no values would never end.
        self._calls_left = scenario.n + len(self._order)

    def __call__(self, i: int, m: int = 1) -> Floats:
        # A procedure may call this for every value, so the usual arguments skip the full check.
        if not (type(i) is type(m) is int and 0 <= i < len(self._taken) and m >= 0):
            i = check_int("the index of a system", i, 0, len(self._taken) - 1)
            m = check_int("the number of values to sample", m, 0)
        self.used += m
        self._calls_left -= 1
        if self.used > self._scenario.n or self._calls_left < 0:
            self.used = min(self.used, self._scenario.n)
            self.failure = f"{self._beyond_cap} (the scenario's n)" if m else "did not stop"
            raise CapReached(self.failure)
        start = self._taken[i]
        self._taken[i] = end = start + m
        while end > len(self._values[i]):
            self._double(i)
        return self._values[i][start:end].copy()

    def _double(self, i: int) -> None:
        """The values are independent, so the new ones can have a stream of their own."""
        n = len(self._values[i])
        streams = self._streams.child(f"from {n}")
        try:
            [more] = system_values(self._scenario.systems, int(self._order[i]), streams, n)
        except InputError as fault:
            self.fault = fault
            raise
        self._values[i] = np.concatenate([self._values[i], more])
