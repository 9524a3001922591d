"""Running the shards that a store lacks, on joblib's workers."""

from collections import defaultdict
from collections.abc import Callable, Sequence

from ..._runtime import user_cache
from ..._runtime.memory import keep_freed_memory
from ..._runtime.workers import in_parallel, usual_jobs
from .experiments import Shard
from .store import Store

Progress = Callable[[int, int], None]
"""Called with the number of shards that are done, and their total number."""


def complete(
    shards: Sequence[Shard], store: Store, cores: int | None, progress: Progress | None = None
) -> None:
    """Run and store the missing shards. `cores` defaults to joblib's setting, or else to all."""
    report = progress or (lambda done, total: None)
    missing = [shard for shard in shards if not store.has(shard)]
    done = len(shards) - len(missing)
    report(done, len(shards))
    if not missing:
        return
    groups = _group_by_paths(missing)
    jobs = cores or usual_jobs()
    with in_parallel(_run_group, enumerate(groups), jobs, ordered=False) as results:
        for index, records in results:
            for shard, record in zip(groups[index], records, strict=True):
                store.write(shard, record)
            done += len(records)
            report(done, len(shards))
    if any(shard.experiment.shared for shard in missing):
        user_cache.trim()


def _group_by_paths(shards: Sequence[Shard]) -> list[list[Shard]]:
    groups = defaultdict(list)
    for shard in shards:
        experiment = shard.experiment
        runner = experiment.together or experiment
        groups[runner, experiment.name, experiment.seed, shard.numbers].append(shard)
    return list(groups.values())


def _run_group(index: int, group: Sequence[Shard]) -> tuple[int, list[bytes]]:
    keep_freed_memory()
    first = group[0]
    if first.experiment.together is None:
        return index, [shard.run() for shard in group]
    measures = [shard.experiment.measure for shard in group]
    return index, first.experiment.together(measures, first.streams)
