"""Running a study as shards on disk. A shard's name is a digest of all that it depends on."""

import io
import json
import re
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor
from dataclasses import dataclass
from pathlib import Path
from pickle import PicklingError

import numpy as np
from joblib.parallel import get_active_backend

from ..._runtime import storage
from ..._runtime.checks import InputError
from ..._runtime.fingerprint import fingerprint
from ..._runtime.workers import in_parallel
from .methods import Baseline, Method
from .suites import Scenario
from .trials import Trials, run_trials

Progress = Callable[[int, int], None]
_VALUES_A_SHARD, _MOST_ROWS = 4_000_000, 10_000


@dataclass(frozen=True)
class Sheet:
    """One scenario at one level. Baselines and plug-ins have separate shards, so that an edited
    plug-in does not make the baselines run again."""

    scenario: Scenario
    groups: Sequence[tuple[Sequence[Method], str]]
    replications: int
    seed: int
    level: float

    @property
    def methods(self) -> list[Method]:
        return [method for group, _ in self.groups for method in group]

    def chunks(self) -> Iterator[range]:
        each = 40_000 if self.scenario.precision else self.scenario.n
        step, numbers = (
            min(_MOST_ROWS, max(1, _VALUES_A_SHARD // each // 8) * 8),
            range(self.replications),
        )
        return (numbers[first : first + step] for first in numbers[::step])

    def file(self, group_digest: str, numbers: range) -> str:
        return storage.digest(group_digest, repr((self.seed, self.level, numbers))) + ".npz"

    def read(self, folder: Path) -> Iterator[Trials]:
        """In blocks of some thousand replications, with the groups joined."""
        chunks = list(self.chunks())
        step = max(1, _MOST_ROWS // len(chunks[0]))
        for first in range(0, len(chunks), step):
            records, averages, seconds, failures = [], np.empty(0), [], []
            for _, mark in self.groups:
                parts = [
                    _load(folder / self.file(mark, numbers))
                    for numbers in chunks[first : first + step]
                ]
                failures += [
                    (i + len(seconds), *rest) for part in parts for i, *rest in part.failures
                ]
                seconds += np.sum([part.seconds for part in parts], axis=0).tolist()
                records.append(np.concatenate([part.records for part in parts], axis=2))
                averages = np.concatenate([part.averages for part in parts])
            yield Trials(np.concatenate(records), averages, seconds, failures)


def _load(file: Path) -> Trials:
    with np.load(file) as stored:
        return Trials(stored["records"], stored["averages"], *json.loads(stored["notes"].item()))


def sheets(
    scenarios: Sequence[Scenario],
    plugins: Sequence[Method],
    baselines: Sequence[Baseline],
    replications: int,
    seed: int,
    level: float,
) -> list[Sheet]:
    made, own = [], [([method], fingerprint(method)) for method in plugins]
    for scenario in scenarios:
        fitting = [baseline for baseline in baselines if scenario.n >= baseline.minimum]
        groups = own + [(fitting, repr([(b.name, b.kind) for b in fitting]))] * bool(fitting)
        if not groups:
            raise InputError(f"the runs of {scenario.name} are too short for every baseline chosen")
        place = storage.source_digest(), fingerprint(scenario)
        named = [(group, storage.digest(*place, mark)) for group, mark in groups]
        made.append(Sheet(scenario, named, replications, seed, level))
    return made


def complete(
    study: Sequence[Sheet], folder: Path, cores: int | None, progress: Progress
) -> set[str]:
    """Run the shards that `folder` lacks, and return the names of all that the study uses."""
    tasks = {
        sheet.file(mark, numbers): (sheet.scenario, group, numbers, sheet.seed, sheet.level)
        for sheet in study
        for numbers in sheet.chunks()
        for group, mark in sheet.groups
    }
    missing = [file for file in tasks if not (folder / file).exists()]
    progress(len(tasks) - len(missing), len(tasks))
    # Unless joblib has been configured, a study uses the whole machine.
    jobs = cores or get_active_backend()[1] or -1
    try:
        work = ((file, *tasks[file]) for file in missing)
        with in_parallel(_shard, work, jobs, ordered=False) as shards:
            for done, (file, contents) in enumerate(shards, len(tasks) - len(missing) + 1):
                storage.write_atomically(folder / file, contents)
                progress(done, len(tasks))
    except (PicklingError, BrokenExecutor) as error:
        if jobs == 1 or not re.search("pickle|serialize", str(error)):
            raise InputError(
                "a worker process was killed, by a crash or for lack of memory"
            ) from error
        warnings.warn(
            "the estimator or process cannot be sent to other processes, so one core is used",
            stacklevel=3,
        )
        return complete(study, folder, 1, progress)
    return set(tasks)


def _shard(
    file: str,
    scenario: Scenario,
    methods: Sequence[Method],
    numbers: range,
    seed: int,
    level: float,
) -> tuple[str, bytes]:
    trials, packed = run_trials(scenario, methods, numbers, seed, level), io.BytesIO()
    notes = json.dumps([trials.seconds, trials.failures])
    np.savez(packed, records=trials.records, averages=trials.averages, notes=notes)
    return file, packed.getvalue()
