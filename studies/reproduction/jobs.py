"""Dividing a paper's shards among the workflow's jobs."""

from collections.abc import Sequence
from pathlib import Path

from .. import engine
from .plan import Plan
from .staging import loaded

# A job pays a second or two to start, so jobs are long, but short enough to balance the cores.
MAX_JOB_SECONDS = 20
# A short paper gets shorter jobs, up to this many, so that it too can use several cores.
MIN_JOB_SECONDS, _FEW_JOBS = 8, 4
MAX_JOBS = 10_000  # Snakemake slows down with more


def dealt(shards: Sequence[engine.Shard]) -> list[list[engine.Shard]]:
    """If one job would do, leave the shards to the assembling job."""
    total = sum(shard.seconds for shard in shards)
    usual = min(max(total / _FEW_JOBS, MIN_JOB_SECONDS), MAX_JOB_SECONDS)
    jobs = engine.deal(shards, max(usual, total / MAX_JOBS))
    return jobs if len(jobs) > 1 else []


def count_jobs(name: str, plan: Plan, work: Path) -> int:
    with loaded(name, plan, work) as paper:
        return len(dealt(paper.shards(plan)))
