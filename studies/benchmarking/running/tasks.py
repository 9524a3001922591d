"""A benchmark as experiments of the study engine: one for each method, scenario and level."""

import shutil
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...._runtime import storage
from ...._runtime.checks import InputError
from ....estimators.core.inputs import Floats
from ...engine import Experiment, Progress, Store, complete
from ..kinds import KINDS
from ..methods import Method
from ..scenario import Scenario
from .baselines import Baseline
from .records import PLAIN, Record
from .trials import Reference, Trial, run_trials

_VALUES_PER_SHARD = 8_000_000  # about half a second of all baselines; each shard costs files
MAX_SHARD_SIZE = 10_000
_TYPICAL_SEQUENTIAL_SIZE = 40_000


class MethodVersion(NamedTuple):
    """A method, and a digest that changes when its code or settings do."""

    method: Method
    digest: str


@dataclass(frozen=True)
class ScenarioTask:
    """One scenario at one level, with the methods that apply to it."""

    scenario: Scenario
    digest: str
    methods: Sequence[MethodVersion]
    replications: int
    seed: int
    level: float
    max_shard_size: int = MAX_SHARD_SIZE
    seconds_each: float = 0.0
    """The rough cost of a replication of one method, if the shards are to be dealt to jobs."""
    shares_baselines: bool = True
    """Whether the baselines' records are kept in the user's cache too."""

    @property
    def kind(self) -> str:
        return self.methods[0].method.kind

    @cached_property
    def experiments(self) -> dict[str, Experiment]:
        """An experiment for each method, by name. None depends on the other methods."""
        each = typical_size(self.scenario)
        return {
            method.name: Experiment(
                self.scenario.name,
                Trial(self.scenario, method, self.level),
                depends_on=storage.digest(self.digest, digest, repr(self.level)),
                seed=self.seed,
                replications=self.replications,
                shard_size=min(self.max_shard_size, max(1, _VALUES_PER_SHARD // each // 8) * 8),
                seconds_each=self.seconds_each,
                divisible=True,
                shared=self.shares_baselines and isinstance(method, Baseline),
                together=run_trials,
            )
            for method, digest in self.methods
        }

    @cached_property
    def reference(self) -> Experiment:
        """The experiment for the kind's `reference`, which is the same at every level."""
        return replace(
            next(iter(self.experiments.values())),
            measure=Reference(self.scenario, self.kind),
            depends_on=storage.digest(self.digest, "reference", self.kind),
            shared=False,  # it is many times the size of a record, and cheap to compute
            together=None,
        )

    def references(self, store: Store) -> Iterator[Floats]:
        """Yield the kind's `reference` in blocks, with a row for each replication."""
        for shard in store.shards(self.reference):
            rows = np.frombuffer(store.read(shard), "<f8").reshape(len(shard.numbers), -1)
            yield rows[: self.replications - shard.numbers.start]

    def read(self, name: str, store: Store) -> Record:
        shards = store.shards(self.experiments[name])
        parts = [Record.from_bytes(store.read(shard)) for shard in shards]
        return Record.joined(parts).first(self.replications)


def typical_size(scenario: Scenario) -> int:
    """The number of values that one replication uses."""
    return _TYPICAL_SEQUENTIAL_SIZE if scenario.precision else scenario.size


def complete_tasks(
    tasks: Sequence[ScenarioTask], store: Store, cores: int | None, progress: Progress | None
) -> dict[str, float]:
    """Run the shards that the store lacks. Return the proportion that each method reused."""
    wanted, missing = Counter[str](), Counter[str]()
    shards = []
    for task in tasks:
        for name, experiment in task.experiments.items():
            own = store.shards(experiment)
            wanted[name] += task.replications
            missing[name] += sum(len(one.numbers) for one in own if not store.has(one))
            shards += own
    needed = 8 * (PLAIN + 1) * missing.total()
    for task in {task.scenario.name: task for task in tasks if task.methods}.values():
        if size := KINDS[task.kind].reference_size:
            own = store.shards(task.reference)
            needed += 8 * size * sum(len(one.numbers) for one in own if not store.has(one))
            shards += own
    require_disk(store.folder, needed, "records", "baselines or replications")
    complete(shards, store, cores, progress)
    return {name: (total - missing[name]) / total for name, total in wanted.items()}


def require_disk(folder: Path, needed: int, contents: str, remedy: str) -> None:
    """Create `folder`, and refuse to start if it has no room for `needed` bytes."""
    folder.mkdir(parents=True, exist_ok=True)
    free = shutil.disk_usage(folder).free
    if needed > free:
        raise InputError(
            f"the {contents} need {needed / 1e6:,.1f} MB of disk, and {free / 1e6:,.1f} MB are "
            f"free; choose fewer {remedy}"
        )
