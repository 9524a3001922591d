"""A benchmark as experiments of the study engine: one for each method, scenario and level."""

import shutil
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from ...._runtime import storage
from ...._runtime.checks import InputError
from ....processes.streams import Streams
from ...engine import Experiment, Progress, Store, complete
from ..methods import Method
from ..scenario import Scenario
from .baselines import Baseline
from .precomputed import Tabled
from .records import PLAIN, Record
from .trials import Trial, run_trials

_VALUES_A_SHARD = 4_000_000
_MOST_ROWS = 10_000
_TYPICAL_SEQUENTIAL_SIZE = 40_000


class Entrant(NamedTuple):
    method: Method
    digest: str


@dataclass(frozen=True)
class Sheet:
    """One scenario at one level, and the methods that enter it."""

    scenario: Scenario
    digest: str
    entrants: Sequence[Entrant]
    replications: int
    seed: int
    level: float

    @property
    def kind(self) -> str:
        return self.entrants[0].method.kind

    @cached_property
    def timed(self) -> set[str]:
        """The methods that run here. A table's intervals were computed elsewhere."""
        return {method.name for method, _ in self.entrants if not isinstance(method, Tabled)}

    @cached_property
    def experiments(self) -> dict[str, Experiment]:
        """By the method's name. None depends on which other methods there are."""
        each = _TYPICAL_SEQUENTIAL_SIZE if self.scenario.precision else self.scenario.size
        return {
            method.name: Experiment(
                self.scenario.name,
                _Measure(self.scenario, Trial(method, self.level)),
                depends_on=storage.digest(self.digest, digest, repr(self.level)),
                seed=self.seed,
                replications=self.replications,
                shard_size=min(_MOST_ROWS, max(1, _VALUES_A_SHARD // each // 8) * 8),
                divisible=True,
                shared=isinstance(method, Baseline),
                together=_on_the_same_paths,
            )
            for method, digest in self.entrants
        }

    def read(self, name: str, store: Store) -> Record:
        shards = store.shards(self.experiments[name])
        parts = [Record.from_bytes(store.read(shard)) for shard in shards]
        return Record.joined(parts).first(self.replications)


class Reuse(NamedTuple):
    """How many of a method's replications, over all scenarios and levels, were found stored."""

    found: int
    of: int


def complete_sheets(
    sheets: Sequence[Sheet], store: Store, cores: int | None, progress: Progress | None
) -> dict[str, Reuse]:
    """Run what the store lacks, and say for each method what it had."""
    reuse: dict[str, Reuse] = defaultdict(lambda: Reuse(0, 0))
    shards = []
    for sheet in sheets:
        for name, experiment in sheet.experiments.items():
            own = store.shards(experiment)
            found = sheet.replications - sum(len(one.numbers) for one in own if not store.has(one))
            reuse[name] = Reuse(reuse[name].found + found, reuse[name].of + sheet.replications)
            shards += own
    _require_disk(sum(each.of - each.found for each in reuse.values()), store)
    complete(shards, store, cores, progress)
    return dict(reuse)


@dataclass(frozen=True)
class _Measure:
    scenario: Scenario
    trial: Trial

    def __call__(self, streams: Streams) -> bytes:
        return _on_the_same_paths([self], streams)[0]


def _on_the_same_paths(measures: Sequence[_Measure], streams: Streams) -> list[bytes]:
    records = run_trials(measures[0].scenario, [measure.trial for measure in measures], streams)
    return [record.to_bytes() for record in records]


def _require_disk(records: int, store: Store) -> None:
    needed = 8 * (PLAIN + 1) * records
    store.folder.mkdir(parents=True, exist_ok=True)
    free = shutil.disk_usage(store.folder).free
    if needed > free:
        raise InputError(
            f"the study needs {needed / 1e6:,.1f} MB of disk for its records, and "
            f"{free / 1e6:,.1f} MB are free; choose fewer baselines or replications"
        )
