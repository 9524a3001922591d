"""One job of the workflow. It runs in the work folder, whose parent is the output folder."""

import sys
from functools import partial
from pathlib import Path

from ..._runtime import storage
from ..._runtime.checks import InputError
from ..._runtime.terminal import terminal
from . import folder, progress
from .jobs import shards_of
from .plan import SHARDS, Plan, paper_names
from .staging import loaded

# Each step imports only what it needs, since every job pays for its imports.


def simulate(plan: Plan, name: str, job: str) -> None:
    from .. import engine

    work = Path.cwd()
    with loaded(name, plan, work) as paper:
        shards = paper.shards(plan)
        report = partial(progress.report, work / plan.progress_file(name, job), len(shards))
        own = shards_of(int(job), name, plan, shards)
        engine.complete(own, engine.Store(work / SHARDS), 1, report)
    storage.write_atomically(work / plan.receipt_file(name, job), "")


def assemble(plan: Plan, name: str) -> None:
    from .. import engine
    from . import bundle

    work = Path.cwd()
    with loaded(name, plan, work) as paper:
        in_all = len(paper.shards(plan))
        report = partial(progress.report, work / plan.progress_file(name, "assemble"), in_all)
        bundle.write(paper.run(plan, engine.Store(work / SHARDS), 1, report), plan, work)


def publish(plan: Plan, listed: str) -> None:
    out, names = Path.cwd().parent, paper_names(listed, plan)
    folder.publish(out, plan, names)
    print(*map(terminal, folder.verdicts(out, names)), sep="\n")


def leaderboard(plan: Plan, suite: str) -> None:
    from . import leaderboards

    leaderboards.publish(suite, plan.seed, Path.cwd().parent / "leaderboards" / suite)
    storage.write_atomically(Path(plan.receipt_file("leaderboards", suite)), "")


_STEPS = {step.__name__: step for step in (simulate, assemble, publish, leaderboard)}


def main(settings: str, digest: str, step: str, *arguments: str) -> None:
    """Run one step. `settings` is a list of NAME=VALUE, separated by commas."""
    pairs = (pair.split("=") for pair in settings.split(","))
    plan = Plan.of({name: int(value) if value.isdecimal() else value for name, value in pairs})
    try:
        if plan.digest != digest:
            raise InputError("the source or a library changed during the run; start it again")
        _STEPS[step](plan, *arguments)
    except (InputError, OSError) as error:
        sys.exit(f"simcover reproduce: error: {error}")
