"""One job of the workflow. It runs in the work folder, whose parent is the output folder."""

import sys
from pathlib import Path

from ..._runtime import storage
from ..._runtime.checks import InputError
from . import folder
from .plan import Plan, paper_names

# Each step imports only what it needs, since every job pays for its imports.


def simulate(plan: Plan, paper: str, job: str) -> None:
    from .simulation import jobs, store

    store(jobs(paper, plan)[int(job)], paper, plan, job)
    storage.write_atomically(Path(plan.receipt_file(paper, job)), "")


def assemble(plan: Plan, paper: str) -> None:
    from . import bundle
    from .simulation import STORE, shards, store, tallies

    listed = shards(paper, plan)
    store(listed, paper, plan, "assemble")
    merged = tallies(map(STORE.read, listed))
    files = bundle.assemble(paper, merged, plan)
    storage.write_atomically(Path(plan.bundle_file(paper)), folder.packed(files))


def publish(plan: Plan, listed: str) -> None:
    out = Path.cwd().parent
    # A job can outlive a killed workflow, so this step has a lock of its own.
    with storage.locked(out, "publishing"):
        folder.publish(out, plan, paper_names(listed))
    print(*folder.verdicts(out, paper_names(listed)), sep="\n")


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
