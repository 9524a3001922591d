"""Run a paper's experiments on the engine, and merge their tallies."""

import json
import math
from collections.abc import Iterable, Sequence
from functools import partial
from pathlib import Path

from ..._runtime import storage
from ...processes.streams import Streams
from .. import engine, papers
from ..papers.design import PaperExperiment
from ..papers.keys import Key
from ..tally import Tally, merge
from . import progress
from .plan import Plan

STORE = engine.Store(Path("shards"))
"""Inside the work folder, where the workflow's jobs run."""

# A job pays a second or two to start, so jobs are long, but short enough to balance the cores.
_JOB_SECONDS = 20
_SHARD_SECONDS, MAX_SHARD_SIZE = 0.5, 8192


def replications(experiment: PaperExperiment, plan: Plan) -> int:
    quick = max(2, min(experiment.replications // 10, 200))
    sizes = {"quick": quick, "paper": experiment.replications, "precise": experiment.precise}
    return plan.scale * sizes[plan.size]


def shards(paper: str, plan: Plan) -> list[engine.Shard]:
    experiments = [
        engine.Experiment(
            f"{paper}/{experiment.name}",
            partial(_record, experiment),
            depends_on=storage.source_digest(),
            seed=plan.seed,
            replications=replications(experiment, plan),
            shard_size=_shard_size(experiment),
            seconds_each=experiment.microseconds / 1e6,
        )
        for experiment in papers.load(paper).experiments
    ]
    return [shard for experiment in experiments for shard in experiment.shards()]


def jobs(paper: str, plan: Plan) -> list[list[engine.Shard]]:
    """Divide the shards among jobs. If one job would do, leave them to the assembling job."""
    dealt = engine.deal(shards(paper, plan), _JOB_SECONDS)
    return dealt if len(dealt) > 1 else []


def store(some: Sequence[engine.Shard], paper: str, plan: Plan, job: str) -> None:
    """Run those of a paper's shards that are missing, and write the progress to a file."""
    in_all = len(shards(paper, plan))

    def report(done: int, _: int) -> None:
        progress.report(plan, paper, job, done / in_all)

    engine.complete(some, STORE, cores=1, progress=report)


def tallies(records: Iterable[bytes]) -> dict[Key, Tally]:
    rows = (row for record in records for row in json.loads(record))
    return merge((Key(*cell), Tally.from_json(stored)) for cell, stored in rows)


def _shard_size(experiment: PaperExperiment) -> int:
    """Tallies are rounded shard by shard, so this depends on the experiment alone."""
    size = min(MAX_SHARD_SIZE, math.ceil(_SHARD_SECONDS * 1e6 / experiment.microseconds))
    return size - size % 8 if size > 8 else size


def _record(experiment: PaperExperiment, streams: Streams) -> bytes:
    rows = [[cell, tally.to_json()] for cell, tally in experiment.tallies(streams).items()]
    return json.dumps(rows).encode()
