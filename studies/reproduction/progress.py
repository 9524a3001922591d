"""Jobs write their progress to files, so the progress bar does not import the papers."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from ..._runtime import storage
from .. import papers
from .plan import Plan

_DRAWING = 0.3
"""The rough proportion of a paper's work that goes into its tables and figures."""


def report(plan: Plan, paper: str, job: str, proportion: float) -> None:
    """Record, in the work folder, the proportion of the paper's shards that `job` has stored."""
    file = Path(plan.progress_file(paper, job))
    with suppress(PermissionError):  # on Windows, while the progress bar has the file open
        storage.write_atomically(file, repr(proportion), durable=False)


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
