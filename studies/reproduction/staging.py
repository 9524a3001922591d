"""Handing a user's paper to the workflow's jobs, as it was loaded and checked.

The jobs do not run the user's file, which may be edited while they wait in a queue.
"""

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
    file, times = _files(paper.name, plan, work)
    storage.write_atomically(file, pickle.dumps((task, Path.cwd())))
    if not times.exists():  # a resumed run must deal its shards to the same jobs
        storage.write_atomically(times, json.dumps(paper.timed(plan)))


@contextmanager
def loaded(name: str, plan: Plan, work: Path) -> Iterator[RunnablePaper]:
    """Yield a job's paper. A user's code runs in the folder in which the command was given."""
    if name in papers.NAMES:
        yield built_in(name)
        return
    file, times = _files(name, plan, work)
    task, directory = pickle.loads(file.read_bytes())
    with chdir(directory) if directory.is_dir() else nullcontext():
        yield replace(task.load(refresh=True), seconds=json.loads(times.read_bytes()))


def _files(name: str, plan: Plan, work: Path) -> tuple[Path, Path]:
    folder = work / plan.digest / name
    return folder / "paper.pickle", folder / "seconds.json"
