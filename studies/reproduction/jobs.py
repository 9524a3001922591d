"""Dividing a paper's shards among the workflow's jobs."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from .plan import MAX_JOB_SECONDS, Plan
from .staging import loaded

if TYPE_CHECKING:
    from ..engine import Shard

# A short paper gets shorter jobs, up to this many, so that it too can use several cores.
MIN_JOB_SECONDS, _FEW_JOBS = 8, 4
MAX_JOBS = 10_000  # Snakemake slows down with more


def simulating_jobs(name: str, plan: Plan, work: Path) -> int:
    """Count a paper's jobs. If one would do, there is none: the assembling job does the work."""
    count = plan.known_jobs(name)
    if count is None:
        with loaded(name, plan, work, to_run=False) as paper:
            count = _count(paper.shards(plan))
    return count if count > 1 else 0


def shards_of(job: int, name: str, plan: Plan, shards: "Sequence[Shard]") -> "list[Shard]":
    from ..engine import deal  # slow to load, and the workflow itself only counts

    return deal(shards, plan.known_jobs(name) or _count(shards))[job]


def _count(shards: "Sequence[Shard]") -> int:
    total = sum(shard.seconds for shard in shards)
    seconds = min(max(total / _FEW_JOBS, MIN_JOB_SECONDS), MAX_JOB_SECONDS)
    return min(math.ceil(total / seconds), len(shards), MAX_JOBS)
