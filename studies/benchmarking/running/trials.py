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
from ..kinds import KINDS
from ..methods import Method
from ..scenario import Scenario
from .answers import BadResult, Reasons, failing
from .baselines import Baseline
from .calling import METHOD_ERRORS, Caller
from .precomputed import PrecomputedIntervals
from .records import ESTIMATE, FAILED, FLAGS, HIGH, LOW, MAX_FAILURES_KEPT, PLAIN, SIZE, Record
from .samplers import Sampler, first_draw, first_size, longer_runs

MAX_MAGNITUDE = 1e60  # the standard error of a squared error needs its fourth power to be finite
_VALUES_PER_BLOCK = 2**20
_SPLIT_RUNS = 5
_FLAGS_ALLOWING_INFINITY = (Flag.UNSEEN_TAIL | Flag.SMALL_DENOMINATOR).value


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
        if sampler := KINDS[method.kind].sampler:
            return [sampler(self.scenario, self.streams[row : row + 1], self.runs.values[row])]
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


@dataclass(frozen=True)
class Reference:
    """What a kind measures every method against. It is the `measure` of an experiment."""

    scenario: Scenario
    kind: str

    def __call__(self, streams: Streams) -> bytes:
        blocks = streams.blocks(self.scenario.size, _VALUES_PER_BLOCK)
        rows = [KINDS[self.kind].reference(self.scenario, some) for some in blocks]
        return np.concatenate(rows).astype("<f8").tobytes()


class _Recorder:
    """Collects one trial's answers, block by block."""

    def __init__(self, trial: Trial, streams: Streams) -> None:
        self._trial = trial
        self._call = Caller(trial.method, trial.scenario, trial.level)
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
        kind = self._call.kind
        if not kind.sampler:
            fields[SIZE] = block.runs.values.shape[1]
        reasons = kind.invalid(fields, block.scenario) | _invalid_numbers(fields) | reasons
        failed = list(reasons)
        fields[:SIZE, failed] = 0  # which is a valid answer of every kind, and can be followed up
        kind.follow_up(fields, block.scenario, block.streams, block.runs.values, self._trial.level)
        fields[:SIZE, failed] = 0
        fields[FLAGS, failed] = FAILED
        self._reasons |= {self._filled + row: reason for row, reason in reasons.items()}
        self._filled += len(plain)

    def record(self) -> Record:
        reasons = self._reasons
        first = sorted(reasons)[:MAX_FAILURES_KEPT]
        failures = [(int(self._numbers[row]), reasons[row]) for row in first]
        return Record(self._fields, self._seconds / self._filled, failures)


def _fill(trial: Trial, call: Caller, block: Block, answers: Floats) -> Reasons:
    method = trial.method
    if isinstance(method, PrecomputedIntervals):
        return method.fill(answers, block.scenario.name, trial.level, block.streams.replications)
    if call.takes_blocks and _fill_at_once(call, block, answers):
        return {}
    if method.kind == "sequential" and isinstance(method, Baseline):
        answers[:] = _until_reached(call, block.scenario, block.streams, block.runs.values)
        return failing(answers[FLAGS] == FAILED, "reached the cap")
    return _fill_row_by_row(call, block, answers)


def _fill_at_once(call: Caller, block: Block, answers: Floats) -> bool:
    """Call the method on the whole block. Return False if it raised, to retry row by row."""
    trusted = isinstance(call.method, Baseline)
    data = block.arguments if trusted else [_copied(one, slice(None)) for one in block.arguments]
    try:
        answers[:] = call.kind.read(call(data, block.streams), answers.shape[1:])
    except METHOD_ERRORS:
        return False
    return True


def _until_reached(call: Caller, scenario: Scenario, streams: Streams, x: Floats) -> Floats:
    """Run a sequential baseline, and retry on longer paths where it did not reach its goal."""
    result = call([x], streams)
    answers = np.array(call.kind.read(result, (len(x),)), float)
    short = np.flatnonzero(~result.reached)
    if x.shape[1] == scenario.n:
        answers[FLAGS, short] = FAILED
        return answers
    n = 3 * x.shape[1]
    step = max(8, 2**21 // n)
    for first in range(0, len(short), step):
        rows = short[first : first + step]
        longer = longer_runs(scenario, streams[rows], x[rows], n)
        answers[:, rows] = _until_reached(call, scenario, streams[rows], longer)
    return answers


def _fill_row_by_row(call: Caller, block: Block, answers: Floats) -> Reasons:
    reasons = {}
    for row in range(answers.shape[1]):
        data = block.data(call.method, row)
        try:
            answers[:, row] = np.ravel(call.one_answer(data, block.streams[row : row + 1]))
        except BadResult as error:
            reasons[row] = str(error)
        except METHOD_ERRORS as error:
            reasons[row] = f"raised {type(error).__name__}: {error}"
        if isinstance(sampler := data[0], Sampler):
            answers[SIZE, row] = sampler.used
            if sampler.fault:
                raise sampler.fault
            if sampler.failure:
                reasons[row] = sampler.failure
    return reasons


def _invalid_numbers(fields: Floats) -> Reasons:
    """Return why each invalid answer is a failure. Of several reasons, the last here wins."""
    excused = fields[FLAGS].astype(np.int64) & _FLAGS_ALLOWING_INFINITY != 0
    too_large = np.abs(fields[:SIZE]) > MAX_MAGNITUDE
    too_large[LOW] &= ~(excused & np.isneginf(fields[LOW]))
    too_large[HIGH] &= ~(excused & np.isposinf(fields[HIGH]))
    return (
        failing(fields[LOW] > fields[HIGH], "returned a reversed interval")
        | failing(too_large.any(axis=0), "returned an infinite or absurdly large value")
        | failing(np.isnan(fields[ESTIMATE:SIZE]).any(axis=0), "returned NaN")
    )
