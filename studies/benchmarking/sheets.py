"""A benchmark as experiments of the study engine: one for each method, scenario and level."""

import io
import shutil
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, cast

from ..._runtime import storage
from ..._runtime.checks import InputError
from ...processes.streams import Streams
from ..engine import Experiment, Progress, Shard, Store, complete
from .baselines import Baseline
from .methods import Method
from .records import PLAIN, Record
from .scenario import Scenario
from .trials import Trial, run_trials

_VALUES_A_SHARD = 4_000_000
_MOST_ROWS = 10_000
_LENGTH_BYTES = 8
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
    """Run what the store lacks. Methods that lack the same replications share one draw of them."""
    reuse: dict[str, Reuse] = defaultdict(lambda: Reuse(0, 0))
    missing: dict[tuple[str, range], list[Shard]] = defaultdict(list)
    stored = 0
    for sheet in sheets:
        for name, experiment in sheet.experiments.items():
            found = 0
            for shard in store.shards(experiment):
                if store.has(shard):
                    stored += 1
                    found += min(shard.numbers.stop, sheet.replications) - shard.numbers.start
                else:
                    missing[experiment.name, shard.numbers].append(shard)
            reuse[name] = Reuse(reuse[name].found + found, reuse[name].of + sheet.replications)
    bundles = [_Bundle.of(shards) for shards in missing.values()]
    _require_disk(bundles, store)
    unbundling = _Unbundling(store.folder, [])
    total = stored + sum(len(bundle.members) for bundle in bundles)

    def report(*_: int) -> None:
        if progress:
            progress(stored + len(unbundling.written), total)

    complete(bundles, unbundling, cores, report)
    return dict(reuse)


@dataclass(frozen=True)
class _Measure:
    scenario: Scenario
    trial: Trial

    def __call__(self, streams: Streams) -> bytes:
        [record] = run_trials(self.scenario, [self.trial], streams)
        return record.to_bytes()


@dataclass(frozen=True)
class _Bundle(Shard):
    """Shards of the same replications of one scenario, run as one."""

    members: Sequence[Shard]

    @classmethod
    def of(cls, members: Sequence[Shard]) -> "_Bundle":
        shared = any(member.experiment.shared for member in members)
        return cls(replace(members[0].experiment, shared=shared), members[0].numbers, members)

    def run(self) -> bytes:
        """Its members' records, each behind its length."""
        measures = [cast(_Measure, member.experiment.measure) for member in self.members]
        streams = Streams.of(self.numbers, self.experiment.seed, self.experiment.name)
        records = run_trials(measures[0].scenario, [one.trial for one in measures], streams)
        parts = [record.to_bytes() for record in records]
        return b"".join(len(part).to_bytes(_LENGTH_BYTES) + part for part in parts)


@dataclass(frozen=True)
class _Unbundling(Store):
    """It stores the members of a bundle apart, so that each can be reused alone."""

    written: list[Shard]

    def has(self, shard: Shard) -> bool:
        return False

    def write(self, shard: Shard, record: bytes) -> None:
        parts = io.BytesIO(record)
        for member in cast(_Bundle, shard).members:
            length = int.from_bytes(parts.read(_LENGTH_BYTES))
            super().write(member, parts.read(length))
            self.written.append(member)


def _require_disk(bundles: Sequence[_Bundle], store: Store) -> None:
    needed = 8 * (PLAIN + 1) * sum(len(one.numbers) * len(one.members) for one in bundles)
    store.folder.mkdir(parents=True, exist_ok=True)
    free = shutil.disk_usage(store.folder).free
    if needed > free:
        raise InputError(
            f"the study needs {needed / 1e6:,.1f} MB of disk for its records, and "
            f"{free / 1e6:,.1f} MB are free; choose fewer baselines or replications"
        )
