"""Running the shards that a store lacks, on joblib's workers."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ..._runtime import user_cache
from ..._runtime.workers import in_parallel, usual_jobs
from .experiments import Shard
from .store import Store

Progress = Callable[[int, int], None]
"""Told how many shards are done, and of how many."""


class Completion(NamedTuple):
    """The shards that were found stored, and those that had to be run."""

    reused: list[Shard]
    run: list[Shard]


def complete(
    shards: Sequence[Shard], store: Store, cores: int | None, progress: Progress | None = None
) -> Completion:
    """Store each of `shards`. Without `cores`, joblib's setting holds, or the whole machine."""
    report = progress or (lambda done, total: None)
    found = Completion([], [])
    for shard in shards:
        (found.reused if store.has(shard) else found.run).append(shard)
    report(len(found.reused), len(shards))
    if not found.run:
        return found
    jobs = cores or usual_jobs()
    with in_parallel(_numbered_record, enumerate(found.run), jobs, ordered=False) as records:
        for done, (index, record) in enumerate(records, len(found.reused) + 1):
            store.write(found.run[index], record)
            report(done, len(shards))
    if any(shard.experiment.shared for shard in found.run):
        user_cache.trim()
    return found


def _numbered_record(index: int, shard: Shard) -> tuple[int, bytes]:
    return index, shard.run()
