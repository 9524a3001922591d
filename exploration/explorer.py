"""A model and all the data collected from it so far."""

import json
import time
from array import array
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from joblib import effective_n_jobs
from numpy.typing import NDArray

from .._runtime.arguments import argument
from .._runtime.checks import InputError, check_choice, check_int
from .._runtime.workers import in_parallel
from ..processes.streams import Replications, Streams
from .built_in import BUILT_IN
from .models import BatchModel, Model, ModelError, Outputs, Point, is_long_run, label, replicate

_COMMON_STREAM = "common random numbers"  # no point has this key
_BATCH = 8
_TASK_SECONDS = 0.02
_SLOW_SECONDS = 1e-3
_NUMBERS = float, int, Real  # the check against Real is several times slower, so it comes last


class _Request(NamedTuple):
    point: Point
    name: str
    size: int


class Explorer:
    """Run a model on demand, and keep every output so that later goals can reuse the data.

    Parameters
    ----------
    model : callable or str
        A built-in's name, or a function of a NumPy Generator `rng` and of parameters that
        returns a number or a mapping of named numbers. A generator function, which yields
        them, is one long run.
    seed : int, optional
        The seed, the parameters and a replication's number determine its random numbers.
    workers : int, optional
        The number of processes for a slow model. Results do not depend on it.
    common_random_numbers : bool, optional
        Give a replication the same random numbers whatever the parameters. `select` then compares
        paired differences, which often takes far fewer runs. `fit_response` refuses it.

    Examples
    --------
    >>> from simcover.exploration import Explorer
    >>> Explorer(lambda rng, rate: rng.exponential(1 / rate)).outputs({"rate": 2}, 5).shape
    (1, 5)
    """

    def __init__(
        self,
        model: Model | str,
        *,
        seed: int = 0,
        workers: int | None = None,
        common_random_numbers: bool = False,
    ) -> None:
        if isinstance(model, str):
            model = BUILT_IN[check_choice("a built-in model", model, BUILT_IN)]
        if not (callable(model) or isinstance(model, BatchModel)):
            raise InputError(f"model must be a function or a built-in's name, not {model!r}")
        self.model = model
        self.seed = check_int("seed", seed, 0)
        self._common = bool(common_random_numbers)
        self._workers = None if workers is None else check_int("workers", workers, 1, 4096)
        self._responses: tuple[str, ...] = ()
        self._data: dict[str, array[float]] = {}
        self._faults: dict[str, str] = {}
        self._runs: dict[str, Iterator[Outputs | str]] = {}
        self._seconds_each = 0.0

    @property
    def responses(self) -> tuple[str, ...]:
        """The names of the model's outputs, once it has run."""
        return self._responses

    @property
    def common_random_numbers(self) -> bool:
        """Whether a replication has the same random numbers at every point."""
        return self._common

    def outputs(self, parameters: Point, n: int | None = None) -> NDArray[np.float64]:
        """The outputs at these parameters, running the model if more are needed.

        Parameters
        ----------
        parameters : mapping
            Passed to the model.
        n : int, optional
            The number of outputs; by default all that have been collected.

        Returns
        -------
        ndarray
            Shape (responses, n).
        """
        if n is not None:
            self.collect([parameters], [n])
        width = max(1, len(self._responses))
        values = self._data.get(_point_key(parameters), array("d"))[
            : None if n is None else n * width
        ]
        return np.frombuffer(values).reshape(-1, width).T

    def rng(self, parameters: Point, replication: int) -> np.random.Generator:
        """The Generator that one replication was given, to replay it.

        Parameters
        ----------
        parameters : mapping
            Passed to the model.
        replication : int
            Its number, from 0.

        Returns
        -------
        numpy.random.Generator
        """
        return next(self._streams([replication], _point_key(parameters)).generators())

    def collect(self, points: Sequence[Point], sizes: Sequence[int]) -> None:
        """Run the model until each point has at least its size, or a long run has ended.

        Parameters
        ----------
        points : sequence of mapping
            The parameters of each point.
        sizes : sequence of int
            The number of outputs wanted at each.
        """
        wanted = [
            _Request(point, _point_key(point), n) for point, n in zip(points, sizes, strict=True)
        ]
        while pending := [request for request in wanted if self._size(request.name) < request.size]:
            for point, name, _ in pending:
                if name in self._faults:
                    raise ModelError(self._report(point, name, self._faults.pop(name)))
            if is_long_run(self.model):
                for request in pending:
                    self._continue_run(*request)
                wanted = [request for request in pending if request.name in self._faults]
            elif self._worth_parallelising:
                self._replicate_in_parallel(pending)
            else:
                self._replicate_here(pending)

    def _streams(self, replications: Replications, name: str) -> Streams:
        return Streams.of(replications, self.seed, _COMMON_STREAM if self._common else name)

    def _size(self, name: str) -> int:
        return len(self._data.get(name, ())) // max(1, len(self._responses))

    @property
    def _worth_parallelising(self) -> bool:
        return self._seconds_each >= _SLOW_SECONDS and effective_n_jobs(self._workers) > 1

    def _replicate_here(self, pending: list[_Request]) -> None:
        """Run in this process, until the model proves slow enough to run in parallel."""
        batched = isinstance(self.model, BatchModel)
        could_parallelise = not batched and effective_n_jobs(self._workers) > 1
        for point, name, n in pending:
            if batched:
                # Built-in models run in SIMD batches. Any extra outputs are kept for later.
                n = -(-n // _BATCH) * _BATCH
            streams = self._streams(range(self._size(name), n), name)
            started = time.perf_counter()
            for done, outputs in enumerate(replicate(self.model, point, streams), 1):
                self._record(name, outputs)
                if could_parallelise:
                    self._seconds_each = (time.perf_counter() - started) / done
                    if self._seconds_each >= _SLOW_SECONDS:
                        return

    def _replicate_in_parallel(self, pending: list[_Request]) -> None:
        """Run one round of tasks, with extra replications so that no worker is idle."""
        each = max(1, int(_TASK_SECONDS / self._seconds_each))
        ahead = each * -(-effective_n_jobs(self._workers) // len(pending))
        tasks = [
            (point, name, self._streams(range(first, first + each), name))
            for point, name, n in pending
            for first in range(self._size(name), max(n, self._size(name) + ahead), each)
        ]
        work = ((self.model, point, streams) for point, _, streams in tasks)
        with in_parallel(_replicate_all, work, self._workers, ordered=True) as results:
            for (_, name, _), batch in zip(tasks, results, strict=True):
                for outputs in batch:
                    self._record(name, outputs)

    def _continue_run(self, point: Point, name: str, n: int) -> None:
        # Remove the generator while it runs: after an interruption it would be out of step.
        run = self._runs.pop(name, None)
        skip = 0
        if run is None:
            run = replicate(self.model, point, self._streams(1, name))
            skip = self._size(name)
        for index, outputs in enumerate(run):
            if index >= skip or isinstance(outputs, str):
                self._record(name, outputs)
            if name in self._faults or self._size(name) >= n:
                break
        if name not in self._faults:
            self._runs[name] = run

    def _record(self, name: str, outputs: Outputs | str) -> None:
        if name in self._faults:
            return
        if isinstance(outputs, str):
            self._faults[name] = outputs
            return
        self._responses = self._responses or tuple(outputs)
        if outputs.keys() != set(self._responses):
            self._faults[name] = f"returned {list(outputs)}, after {list(self._responses)} before"
        else:
            self._data.setdefault(name, array("d")).extend([outputs[r] for r in self._responses])

    def _report(self, point: Point, name: str, fault: str) -> str:
        unit = "value" if is_long_run(self.model) else "replication"
        place = (
            f"parameters {label(point) or '(none)'}, seed {self.seed}, {unit} {self._size(name)}"
        )
        return f"the model {fault} ({place}); the data so far are kept"

    def to_json(self) -> dict[str, Any]:
        """Everything collected, in plain types."""
        data = {name: values.tolist() for name, values in self._data.items()}
        streams = {"seed": self.seed, "common_random_numbers": self._common}
        return streams | {"responses": list(self._responses), "data": data}

    def restore(self, stored: Mapping[str, Any]) -> None:
        """Load the data that `to_json` returned for the same model and random numbers.

        Parameters
        ----------
        stored : mapping
            It replaces whatever has been collected.
        """
        if stored["seed"] != self.seed:
            raise InputError(f"the data were collected with seed {stored['seed']}, not {self.seed}")
        if mismatch := random_numbers_mismatch(stored, self._common):
            raise InputError(f"the data cannot be used, since {mismatch}")
        self._responses = tuple(stored["responses"])
        self._runs = {}
        self._data = {name: array("d", values) for name, values in stored["data"].items()}


def random_numbers_mismatch(stored: Mapping[str, Any], common: bool) -> str:
    """Say why stored data cannot join those of a run with or without `common` random numbers."""
    if stored.get("common_random_numbers", False) == common:  # 0.2.0 and earlier had none
        return ""
    flag = argument("common_random_numbers", True)
    return f"they were collected {'without' if common else 'with'} {flag}"


def _replicate_all(model: Model, point: Point, streams: Streams) -> list[Outputs | str]:
    return list(replicate(model, point, streams))


def _point_key(point: Point) -> str:
    """Make a key that ignores the parameters' order, and whether a number is written 2 or 2.0."""
    return _as_json(tuple([(name, _plain(point[name])) for name in sorted(point)]))


def _plain(value: Any) -> str:
    return repr(float(value)) if isinstance(value, _NUMBERS) else repr(value)


@lru_cache(maxsize=4096)
def _as_json(pairs: tuple[tuple[str, str], ...]) -> str:
    return json.dumps(dict(pairs))
