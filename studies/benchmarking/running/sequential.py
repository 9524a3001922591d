"""Draw runs that grow for as long as a sequential procedure asks for values."""

import numpy as np

from ...._runtime.checks import InputError, check_int
from ....estimators.core.inputs import Floats
from ....estimators.runs import Runs
from ....processes.base import paths
from ....processes.streams import Streams
from ..scenario import Scenario
from .calling import BadResult, Caller, read_answer
from .records import FAILED, FLAGS

_FIRST_LENGTH = 2048


def first_size(scenario: Scenario) -> int:
    """Return the number of values that `first_draw` gives for one replication."""
    return min(_FIRST_LENGTH, scenario.n) if scenario.precision else scenario.size


def first_draw(scenario: Scenario, streams: Streams) -> Runs:
    """Draw the scenario's output; for a sequential procedure, draw only its beginning."""
    if scenario.precision:
        x = paths(scenario.process, streams, first_size(scenario))
        return Runs(x, np.array([x.shape[1]]))
    return scenario.draw(streams)


def until_reached(call: Caller, scenario: Scenario, streams: Streams, x: Floats) -> Floats:
    """Run a sequential baseline, and retry on longer paths where it did not reach its goal."""
    result = call([x], streams)
    answers = np.array(read_answer("sequential", result, (len(x),)), float)
    short = np.flatnonzero(~result.reached)
    if x.shape[1] == scenario.n:
        answers[FLAGS, short] = FAILED
        return answers
    n = 3 * x.shape[1]
    step = max(8, 2**21 // n)
    for first in range(0, len(short), step):
        rows = short[first : first + step]
        longer = _longer(scenario, streams[rows], x[rows], n)
        answers[:, rows] = until_reached(call, scenario, streams[rows], longer)
    return answers


class SequentialSampler:
    """The `draw` argument of a sequential plug-in: each call returns more values of one run."""

    def __init__(self, scenario: Scenario, streams: Streams, begun: Floats) -> None:
        self._scenario = scenario
        self._streams = streams
        self._path = begun
        self.used = 0
        self.fault: InputError | None = None
        """A fault of the process, which must not be blamed on the plug-in."""

    def __call__(self, k: int = 1) -> Floats:
        end = self.used + check_int("the number of values to draw", k, 0)
        if end > self._scenario.n:
            raise BadResult(f"asked for more than the cap of {self._scenario.n:,} values")
        if end > len(self._path):
            try:
                self._path = _longer(self._scenario, self._streams, self._path[None], 2 * end)[0]
            except InputError as fault:
                self.fault = fault
                raise
        values = self._path[self.used : end].copy()
        self.used = end
        return values


def _longer(scenario: Scenario, streams: Streams, begun: Floats, n: int) -> Floats:
    x = paths(scenario.process, streams, min(n, scenario.n))
    if not np.array_equal(x[:, : begun.shape[1]], begun):
        raise InputError(
            f"{scenario.label} cannot be run sequentially: a longer path must begin like a "
            "shorter one"
        )
    return x
