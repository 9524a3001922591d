"""A model and all the data collected from it so far."""

import json
import time
from array import array
from collections.abc import Iterator, Mapping, Sequence
from numbers import Real
from typing import Any

import numpy as np
from joblib import effective_n_jobs
from numpy.typing import NDArray

from .._runtime.checks import InputError, choice, count
from .._runtime.workers import in_parallel
from ..processes.streams import Streams
from .built_in import BUILT_IN
from .models import BatchModel, Model, ModelError, Outputs, Point, is_long_run, label, replicate

_BATCH = 8
_TASK_SECONDS = 0.02


class Explorer:
    """Runs a model on demand and remembers every output, so that a new goal starts from the old.

    `model` is a built-in's name, or a function of a NumPy Generator `rng` and of parameters that
    returns a number or a mapping of named numbers. A generator function, which yields them, is one
    long run. Replication r at given parameters has the same random numbers for any `workers`.
    """

    def __init__(self, model: Model | str, *, seed: int = 0, workers: int | None = None) -> None:
        if isinstance(model, str):
            model = BUILT_IN[choice("a built-in model", model, BUILT_IN)]
        if not (callable(model) or isinstance(model, BatchModel)):
            raise InputError(f"model must be a function or a built-in's name, not {model!r}")
        self.model, self.seed = model, count("seed", seed, 0)
        self._workers = None if workers is None else count("workers", workers, 1, 4096)
        self._responses: tuple[str, ...] = ()
        self._data: dict[str, array[float]] = {}
        self._faults: dict[str, str] = {}
        self._runs: dict[str, Iterator[Outputs | str]] = {}
        self._seconds_each = 0.0

    @property
    def responses(self) -> tuple[str, ...]:
        """The names of the model's outputs, once it has run."""
        return self._responses

    def outputs(self, parameters: Point, n: int | None = None) -> NDArray[np.float64]:
        """Shape (responses, n): the first n outputs at these parameters, by default all so far."""
        if n is not None:
            self.collect([parameters], [n])
        width = max(1, len(self._responses))
        values = self._data.get(_name(parameters), array("d"))[: None if n is None else n * width]
        return np.frombuffer(values).reshape(-1, width).T

    def rng(self, parameters: Point, replication: int) -> np.random.Generator:
        """The Generator that one replication was given, to replay it."""
        return next(Streams.of([replication], self.seed, _name(parameters)).generators())

    def collect(self, points: Sequence[Point], sizes: Sequence[int]) -> None:
        """Run the model until each point has at least its size, or a long run has ended."""
        wanted = [(p, _name(p), n) for p, n in zip(points, sizes, strict=True)]
        while short := [(p, name, n) for p, name, n in wanted if self._size(name) < n]:
            for point, name, _ in short:
                if name in self._faults:
                    raise ModelError(self._report(point, name, self._faults.pop(name)))
            if is_long_run(self.model):
                for point, name, n in short:
                    self._continue_run(point, name, n)
                wanted = [(p, name, n) for p, name, n in short if name in self._faults]
            else:
                self._replicate(short)

    def _size(self, name: str) -> int:
        return len(self._data.get(name, ())) // max(1, len(self._responses))

    def _replicate(self, short: list[tuple[Point, str, int]]) -> None:
        """One round of work. Outputs beyond what is wanted wait, unseen, until they are."""
        workers = effective_n_jobs(self._workers)
        if isinstance(self.model, BatchModel) or workers == 1 or self._seconds_each < 1e-3:
            for point, name, n in short:
                # Built-ins run in groups of lanes. A lone first call shows how slow a model is.
                n = -(-n // _BATCH) * _BATCH if isinstance(self.model, BatchModel) else n
                have = self._size(name)
                streams = Streams.of(range(have, n), self.seed, name)
                started = time.perf_counter()
                for done, outputs in enumerate(replicate(self.model, point, streams), 1):
                    self._record(name, outputs)
                    if workers > 1 and not isinstance(self.model, BatchModel):
                        self._seconds_each = (time.perf_counter() - started) / done
                        if self._seconds_each >= 1e-3:
                            return
            return
        each = max(1, int(_TASK_SECONDS / self._seconds_each))
        ahead = each * -(-workers // len(short))
        tasks = [
            (point, name, Streams.of(range(first, first + each), self.seed, name))
            for point, name, n in short
            for first in range(self._size(name), max(n, self._size(name) + ahead), each)
        ]
        work = ((self.model, point, streams) for point, _, streams in tasks)
        with in_parallel(_replicate_all, work, self._workers, ordered=True) as results:
            for (_, name, _), batch in zip(tasks, results, strict=True):
                for outputs in batch or ():
                    self._record(name, outputs)

    def _continue_run(self, point: Point, name: str, n: int) -> None:
        # Taken out meanwhile, since an interruption would leave the generator out of step.
        run, skip = self._runs.pop(name, None), 0
        if run is None:
            run, skip = (
                replicate(self.model, point, Streams.of(1, self.seed, name)),
                self._size(name),
            )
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
        return {"seed": self.seed, "responses": list(self._responses), "data": data}

    def restore(self, stored: Mapping[str, Any]) -> None:
        """Take up what `to_json` gave, for the same model and seed."""
        if stored["seed"] != self.seed:
            raise InputError(f"the data were collected with seed {stored['seed']}, not {self.seed}")
        self._responses, self._runs = tuple(stored["responses"]), {}
        self._data = {name: array("d", values) for name, values in stored["data"].items()}


def _replicate_all(model: Model, point: Point, streams: Streams) -> list[Outputs | str]:
    return list(replicate(model, point, streams))


def _name(point: Point) -> str:
    """Equal for equal parameters, in any order and whether a number is written 2 or 2.0."""

    def plain(value: Any) -> str:
        return repr(float(value)) if isinstance(value, Real) else repr(value)

    return json.dumps({name: plain(point[name]) for name in sorted(point)})
