"""Apply methods to the same replications. No method can alter the data of another."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ...._runtime.jit import clock_without_compilation
from ....estimators.core.inputs import Floats
from ....estimators.core.interval import Flag
from ....estimators.runs import Runs
from ....processes.base import paths
from ....processes.streams import Streams
from ..methods import Method
from ..scenario import Scenario
from .baselines import Baseline
from .calling import BadResult, Caller, read_answer
from .precomputed import PrecomputedIntervals
from .records import ESTIMATE, FAILED, FLAGS, HIGH, LOW, MAX_FAILURES_KEPT, PLAIN, SIZE, Record
from .sequential import SequentialSampler, first_draw, first_size, until_reached

MAX_MAGNITUDE = 1e60  # the standard error of a squared error needs its fourth power to be finite
_VALUES_PER_BLOCK = 2**20
_SPLIT_RUNS = 5
_FLAGS_ALLOWING_INFINITY = (Flag.UNSEEN_TAIL | Flag.SMALL_DENOMINATOR).value

Reasons = dict[int, str]
"""The reason for each failed row."""


@dataclass(frozen=True)
class Trial:
    """One method in one scenario, at one level. It is the `measure` of an experiment."""

    scenario: Scenario
    method: Method
    level: float

    def __call__(self, streams: Streams) -> bytes:
        return run_trials([self], streams)[0]

    def record(self, streams: Streams) -> Record:
        """Run these replications here, and store nothing."""
        return Record.from_bytes(self(streams))


@dataclass(frozen=True)
class Block:
    """A few replications of a scenario: as many as stay in the processor's cache."""

    scenario: Scenario
    streams: Streams
    runs: Runs

    @classmethod
    def drawn(cls, scenario: Scenario, streams: Streams) -> "Block":
        return cls(scenario, streams, first_draw(scenario, streams))

    @cached_property
    def arguments(self) -> tuple[Any, ...]:
        return self.scenario.estimand.arguments(self.runs)

    def plain_estimates(self) -> Floats:
        if self.scenario.estimand.is_plain_mean:  # a third of the cost of a weighted average
            return self.runs.values.mean(axis=1)
        return self.scenario.estimand.estimate(self.runs)

    def split(self) -> "Block":
        """Draw several independent runs whose total length is that of the scenario's one run."""
        length = self.scenario.n // _SPLIT_RUNS
        children = [self.streams.child(index) for index in range(_SPLIT_RUNS)]
        parts = [paths(self.scenario.process, child, length) for child in children]
        lengths = np.full(_SPLIT_RUNS, length)
        return replace(self, runs=Runs(np.concatenate(parts, axis=1), lengths))

    def data(self, method: Method, row: int) -> Sequence[Any]:
        """Return a copy of one replication, as the arguments that `method` takes."""
        if method.kind == "sequential":
            return [
                SequentialSampler(self.scenario, self.streams[row : row + 1], self.runs.values[row])
            ]
        rows = slice(row, row + 1) if method.vectorised else row
        return [_copied(argument, rows) for argument in self.arguments]


def _copied(argument: Any, rows: int | slice) -> Any:
    """Copy some rows of an array, or of each run in a list. A number is returned as it is."""
    if isinstance(argument, list):
        return [_copied(run, rows) for run in argument]
    return argument[rows].copy() if isinstance(argument, np.ndarray) else argument


def run_trials(trials: Sequence[Trial], streams: Streams) -> list[bytes]:
    """Return a record for each trial of one scenario. The paths are drawn once, for all of them."""
    scenario = trials[0].scenario
    recorders = [_Recorder(trial, streams) for trial in trials]
    with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
        for some in streams.blocks(first_size(scenario), _VALUES_PER_BLOCK):
            block = Block.drawn(scenario, some)
            plain = block.plain_estimates()
            for recorder in recorders:
                recorder.add(block, plain)
        return [recorder.record().to_bytes() for recorder in recorders]


class _Recorder:
    """Collects one trial's answers, block by block."""

    def __init__(self, trial: Trial, streams: Streams) -> None:
        self._trial = trial
        self._call = Caller(trial.method, trial.level, trial.scenario.precision)
        self._numbers = streams.replications
        self._fields = np.zeros((PLAIN + 1, len(streams)))
        self._filled = 0
        self._seconds = 0.0
        self._reasons: Reasons = {}

    def add(self, block: Block, plain: Floats) -> None:
        method = self._trial.method
        if isinstance(method, Baseline) and method.splits(block.scenario):
            block = block.split()
        fields = self._fields[:, self._filled : self._filled + len(plain)]
        fields[PLAIN] = plain
        started = clock_without_compilation()
        reasons = _fill(self._trial, self._call, block, fields[:PLAIN])
        self._seconds += clock_without_compilation() - started
        if method.kind != "sequential":
            fields[SIZE] = block.runs.values.shape[1]
        self._reasons |= {self._filled + row: reason for row, reason in reasons.items()}
        self._filled += len(plain)

    def record(self) -> Record:
        fields = self._fields
        reasons = _invalid_answers(fields) | self._reasons
        fields[:SIZE, list(reasons)] = 0
        fields[FLAGS, list(reasons)] = FAILED
        first = sorted(reasons)[:MAX_FAILURES_KEPT]
        failures = [(int(self._numbers[row]), reasons[row]) for row in first]
        return Record(fields, self._seconds / self._filled, failures)


def _fill(trial: Trial, call: Caller, block: Block, answers: Floats) -> Reasons:
    method = trial.method
    if isinstance(method, PrecomputedIntervals):
        return method.fill(answers, block.scenario.name, trial.level, block.streams.replications)
    if call.takes_blocks and _fill_at_once(call, block, answers):
        return {}
    if method.kind == "sequential" and isinstance(method, Baseline):
        answers[:] = until_reached(call, block.scenario, block.streams, block.runs.values)
        return _rows(answers[FLAGS] == FAILED, "reached the cap")
    return _fill_row_by_row(call, block, answers)


def _fill_at_once(call: Caller, block: Block, answers: Floats) -> bool:
    """Call the method on the whole block. Return False if it raised, to retry row by row."""
    trusted = isinstance(call.method, Baseline)
    data = block.arguments if trusted else [_copied(one, slice(None)) for one in block.arguments]
    try:
        answers[:] = read_answer(call.method.kind, call(data, block.streams), answers.shape[1:])
    except (Exception, SystemExit):
        return False
    return True


def _fill_row_by_row(call: Caller, block: Block, answers: Floats) -> Reasons:
    reasons = {}
    for row in range(answers.shape[1]):
        data = block.data(call.method, row)
        try:
            answers[:, row] = np.ravel(call.one_answer(data, block.streams[row : row + 1]))
        except BadResult as error:
            reasons[row] = str(error)
        except (Exception, SystemExit) as error:
            reasons[row] = f"raised {type(error).__name__}: {error}"
        if isinstance(draws := data[0], SequentialSampler):
            answers[SIZE, row] = draws.used
            if draws.fault:
                raise draws.fault
    return reasons


def _invalid_answers(fields: Floats) -> Reasons:
    """Return why each invalid answer is a failure. Of several reasons, the last here wins."""
    excused = fields[FLAGS].astype(np.int64) & _FLAGS_ALLOWING_INFINITY != 0
    too_large = np.abs(fields[:SIZE]) > MAX_MAGNITUDE
    too_large[LOW] &= ~(excused & np.isneginf(fields[LOW]))
    too_large[HIGH] &= ~(excused & np.isposinf(fields[HIGH]))
    return (
        _rows(fields[SIZE] == 0, "drew no values")
        | _rows(fields[LOW] > fields[HIGH], "returned a reversed interval")
        | _rows(too_large.any(axis=0), "returned an infinite or absurdly large value")
        | _rows(np.isnan(fields[ESTIMATE:SIZE]).any(axis=0), "returned NaN")
    )


def _rows(condition: Any, reason: str) -> Reasons:
    return dict.fromkeys(np.flatnonzero(condition).tolist(), reason)
