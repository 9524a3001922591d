"""Applying methods to one chunk of replications. Nothing a method does can spoil another's data."""

import time
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._runtime.checks import InputError, count
from ...processes.base import paths
from ...processes.streams import Streams
from .methods import Baseline, Method, caller
from .suites import Scenario

ESTIMATE, LOW, HIGH, SIZE, FLAGS = range(5)
FAILED = -1
"""In place of the flags; the other fields are then 0."""
_LARGEST, _FAILURES_KEPT, _FIRST_LENGTH = 1e60, 5, 2048


@dataclass
class Trials:
    records: NDArray[np.float64]
    """Shape (methods, the five fields, replications)."""
    averages: NDArray[np.float64]
    """The plain mean of each path."""
    seconds: list[float]
    failures: list[tuple[int, int, str]]
    """The first few of each method: its position, the replication, and the reason."""


class BadResult(Exception):
    """A method returned something that is not an answer."""


def run_trials(
    scenario: Scenario, methods: Sequence[Method], numbers: range, seed: int, level: float
) -> Trials:
    streams, done = Streams.of(numbers, seed, scenario.name), 0
    trials = Trials(
        np.zeros((len(methods), 5, len(numbers))), np.zeros(len(numbers)), [0.0] * len(methods), []
    )
    n = min(_FIRST_LENGTH, scenario.n) if scenario.precision else scenario.n
    with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
        for block in streams.blocks(n, 2**19):
            x, rows = paths(scenario.process, block, n), slice(done, done := done + len(block))
            trials.averages[rows] = x.mean(axis=1)
            for index, method in enumerate(methods):
                call, data = caller(method, level, scenario.precision), x
                if isinstance(method, Baseline) and method.runs > 1:
                    runs = [
                        paths(scenario.process, block.child(i), n // method.runs)
                        for i in range(method.runs)
                    ]
                    data = np.stack(runs, axis=1)
                started = time.perf_counter()
                reasons = _apply(
                    method, call, scenario, block, data, trials.records[index, :, rows]
                )
                trials.seconds[index] += time.perf_counter() - started
                room = _FAILURES_KEPT - sum(failure[0] == index for failure in trials.failures)
                kept = sorted(reasons.items())[:room]
                trials.failures += [(index, int(block.replications[row]), why) for row, why in kept]
    return trials


def _apply(
    method: Method,
    call: Callable[[Any], Any],
    scenario: Scenario,
    block: Streams,
    x: NDArray,
    out: NDArray,
) -> dict[int, str]:
    """Fills `out`, and returns the reason for each row that failed."""
    reasons: dict[int, str] = {}
    sequential, trusted = method.kind == "sequential", isinstance(method, Baseline)
    if sequential and trusted:
        out[:] = _until_reached(call, scenario, block, x)
        reasons = dict.fromkeys(np.flatnonzero(out[FLAGS] == FAILED).tolist(), "reached the cap")
    elif not (
        method.vectorised
        and not sequential
        and _whole_block(method, call, x if trusted else x.copy(), out)
    ):
        for row in range(len(x)):
            data = Draws(scenario, block[row : row + 1], x[row]) if sequential else x[row].copy()
            try:
                if method.vectorised and isinstance(data, np.ndarray):
                    fields = read_result(method.kind, call(data[None]), (1,))
                else:
                    fields = read_result(method.kind, call(data), ())
                out[:, row] = np.ravel(fields)
            except (Exception, SystemExit) as error:
                reasons[row] = (
                    str(error)
                    if isinstance(error, BadResult)
                    else f"raised {type(error).__name__}: {error}"
                )
            if isinstance(data, Draws):
                out[SIZE, row] = data.used
                if data.fault:
                    raise data.fault
    if not sequential:
        out[SIZE] = x[0].size
    ends = out[:SIZE]
    for why, bad in {
        "returned NaN": np.isnan(ends).any(axis=0),
        "returned an infinite or absurdly large value": (np.abs(ends) > _LARGEST).any(axis=0),
        "returned a reversed interval": out[LOW] > out[HIGH],
        "drew no values": out[SIZE] == 0,
    }.items():
        reasons = dict.fromkeys(np.flatnonzero(bad).tolist(), why) | reasons
    out[:SIZE, list(reasons)], out[FLAGS, list(reasons)] = 0, FAILED
    return reasons


def _whole_block(method: Method, call: Callable[[Any], Any], x: NDArray, out: NDArray) -> bool:
    """False if it raised: the rows are then tried one by one, so that only the guilty ones fail."""
    try:
        out[:] = read_result(method.kind, call(x), (len(x),))
    except (Exception, SystemExit):
        return False
    return True


def read_result(kind: str, result: Any, shape: tuple[int, ...]) -> list[Any]:
    """The five fields. Without an estimate of its own, an interval's midpoint stands in."""
    try:
        if kind == "variance":
            low = high = result
        else:
            low, high = (result.low, result.high) if hasattr(result, "low") else result
        ends = np.array([low, high])
        if ends.dtype.kind not in "fiu" or ends.shape != (2, *shape):
            raise ValueError
    except (TypeError, ValueError):
        wanted = "one number" if kind == "variance" else "(low, high)"
        shown = " ".join(repr(result).split())[:60]
        raise BadResult(f"returned {shown}, not {wanted}{' for each row' * len(shape)}") from None
    own, zero = hasattr(result, "estimate") and hasattr(result, "dropped"), np.zeros(shape)
    if own:
        return [result.estimate, *ends, result.n + result.dropped, result.flags]
    return [ends[0] / 2 + ends[1] / 2, *ends, zero, zero]


def _longer(scenario: Scenario, streams: Streams, begun: NDArray, n: int) -> NDArray:
    x = paths(scenario.process, streams, min(n, scenario.n))
    if not np.array_equal(x[:, : begun.shape[1]], begun):
        raise InputError(
            f"{scenario.label} cannot be run sequentially: a longer path must begin like a "
            "shorter one"
        )
    return x


def _until_reached(
    call: Callable[[Any], Any], scenario: Scenario, streams: Streams, x: NDArray
) -> NDArray:
    result = call(x)
    out = np.array(read_result("sequential", result, (len(x),)), float)
    short, n = np.flatnonzero(~result.reached), 3 * x.shape[1]
    if x.shape[1] == scenario.n:
        out[FLAGS, short] = FAILED
        return out
    step = max(8, 2**21 // n)
    for rows in (short[first : first + step] for first in range(0, len(short), step)):
        out[:, rows] = _until_reached(
            call, scenario, streams[rows], _longer(scenario, streams[rows], x[rows], n)
        )
    return out


class Draws:
    """What a sequential plug-in calls for more values of its one run."""

    def __init__(self, scenario: Scenario, streams: Streams, begun: NDArray) -> None:
        self._scenario, self._streams, self._path = scenario, streams, begun
        self.used = 0
        self.fault: InputError | None = None
        """A fault of the process, which must not be blamed on the plug-in."""

    def __call__(self, k: int = 1) -> NDArray[np.float64]:
        end = self.used + count("the number of values to draw", k, 0)
        if end > self._scenario.n:
            raise BadResult(f"asked for more than the cap of {self._scenario.n:,} values")
        if end > len(self._path):
            try:
                self._path = _longer(self._scenario, self._streams, self._path[None], 2 * end)[0]
            except InputError as fault:
                self.fault = fault
                raise
        values, self.used = self._path[self.used : end].copy(), end
        return values
