"""Jobs write their progress to files, so the progress bar does not import the papers."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from ..._runtime import storage
from .. import papers
from .plan import Plan

_DRAWING = 0.3
"""The rough proportion of a paper's work that goes into its tables and figures."""


def report(file: Path, in_all: int, done: int, _: int) -> None:
    """Record the proportion of the paper's shards that a job has stored."""
    with suppress(PermissionError):  # on Windows, while the progress bar has the file open
        storage.write_atomically(file, repr(done / in_all), durable=False)


def proportion_done(plan: Plan, wanted: Sequence[str], work: Path) -> float:
    done = sum(papers.cost(paper) * _proportion_of(plan, paper, work) for paper in wanted)
    return done / sum(map(papers.cost, wanted))


def _proportion_of(plan: Plan, paper: str, work: Path) -> float:
    if (work / plan.bundle_file(paper)).exists():
        return 1.0
    simulated = 0.0
    for file in work.glob(plan.progress_file(paper, "*")):
        with suppress(OSError, ValueError):
            simulated += float(file.read_bytes())
    return (1 - _DRAWING) * min(simulated, 1)
