"""Running the shards that a store lacks, on joblib's workers."""

from collections import defaultdict
from collections.abc import Callable, Sequence

from ..._runtime import user_cache
from ..._runtime.memory import keep_freed_memory
from ..._runtime.workers import in_parallel, usual_jobs
from .experiments import Shard
from .store import Store

Progress = Callable[[int, int], None]
"""Told how many shards are done, and of how many."""


def complete(
    shards: Sequence[Shard], store: Store, cores: int | None, progress: Progress | None = None
) -> None:
    """Store each of `shards`. Without `cores`, joblib's setting holds, or the whole machine."""
    report = progress or (lambda done, total: None)
    missing = [shard for shard in shards if not store.has(shard)]
    done = len(shards) - len(missing)
    report(done, len(shards))
    if not missing:
        return
    groups = _sharing_a_draw(missing)
    jobs = cores or usual_jobs()
    with in_parallel(_numbered_records, enumerate(groups), jobs, ordered=False) as results:
        for index, records in results:
            for shard, record in zip(groups[index], records, strict=True):
                store.write(shard, record)
            done += len(records)
            report(done, len(shards))
    if any(shard.experiment.shared for shard in missing):
        user_cache.trim()


def _sharing_a_draw(shards: Sequence[Shard]) -> list[list[Shard]]:
    groups = defaultdict(list)
    for shard in shards:
        experiment = shard.experiment
        company = experiment.together or experiment
        groups[company, experiment.name, experiment.seed, shard.numbers].append(shard)
    return list(groups.values())


def _numbered_records(index: int, group: Sequence[Shard]) -> tuple[int, list[bytes]]:
    keep_freed_memory()
    first = group[0]
    if first.experiment.together is None:
        return index, [shard.run() for shard in group]
    measures = [shard.experiment.measure for shard in group]
    return index, first.experiment.together(measures, first.streams)
