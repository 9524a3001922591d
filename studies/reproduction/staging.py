"""Handing a user's paper to the workflow's jobs, as it was loaded and checked."""

import json
import pickle
from collections.abc import Iterator
from contextlib import chdir, contextmanager, nullcontext
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from ..._runtime import storage
from ..._runtime.checks import InputError
from .. import papers
from .plan import Plan
from .sources import RunnablePaper, built_in

if TYPE_CHECKING:
    from ..any_paper.prepared import PreparedPaper


class CannotBeSent(InputError):
    """A paper holds something that cannot be pickled, such as a lock."""


def stage(paper: "PreparedPaper", plan: Plan, work: Path) -> None:
    """Write the paper afresh, so that no job loads a pickle that it finds in an old folder."""
    from ..._runtime.pickling import task_pickler

    try:
        with task_pickler() as pickled:
            task = pickled(paper)
        task.load(refresh=False)
    except Exception as error:
        raise CannotBeSent(f"your code cannot be sent to other processes ({error})") from None
    storage.write_atomically(_pickle_file(paper.name, plan, work), pickle.dumps((task, Path.cwd())))
    times = _times_file(paper, work)
    if not times.exists():  # a later run must cut the same shards, and deal them to the same jobs
        storage.write_atomically(times, json.dumps(paper.timed(plan)))


@contextmanager
def loaded(name: str, plan: Plan, work: Path, *, to_run: bool = True) -> Iterator[RunnablePaper]:
    """Yield a job's paper. A user's code runs in the folder in which the command was given."""
    if name in papers.NAMES:
        yield built_in(name)
        return
    task, directory = pickle.loads(_pickle_file(name, plan, work).read_bytes())
    with chdir(directory) if directory.is_dir() else nullcontext():
        paper = task.load(refresh=True)
        if to_run:
            _require_unchanged(paper)
        yield replace(paper, seconds=json.loads(_times_file(paper, work).read_bytes()))


def _require_unchanged(paper: "PreparedPaper") -> None:
    """A module that a function imports as it runs is not in the pickle, so it must not change."""
    for file, digest in paper.users_files.items():
        if file.exists() and storage.digest(file.read_bytes()) != digest:
            raise InputError(f"{file} changed during the run; start it again")


def _pickle_file(name: str, plan: Plan, work: Path) -> Path:
    return work / plan.digest / name / "paper.pickle"


def _times_file(paper: "PreparedPaper", work: Path) -> Path:
    return work / "seconds" / f"{paper.code_digest}.json"
