"""How far a run has come. Jobs leave word of it, so that their watcher need load no paper."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from ..._runtime import storage
from .. import papers
from .plan import Plan

_DRAWING = 0.3
"""Its rough share of a paper's work."""


def report(plan: Plan, paper: str, job: str, share: float) -> None:
    """Called in the work folder: `job` has stored this share of all the paper's shards."""
    storage.write_atomically(Path(plan.progress_file(paper, job)), repr(share), durable=False)


def share_done(plan: Plan, wanted: Sequence[str], work: Path) -> float:
    done = sum(papers.cost(paper) * _share_of(plan, paper, work) for paper in wanted)
    return done / sum(map(papers.cost, wanted))


def _share_of(plan: Plan, paper: str, work: Path) -> float:
    if (work / plan.bundle_file(paper)).exists():
        return 1.0
    simulated = 0.0
    for file in work.glob(plan.progress_file(paper, "*")):
        with suppress(OSError, ValueError):
            simulated += float(file.read_bytes())
    return (1 - _DRAWING) * min(simulated, 1)
