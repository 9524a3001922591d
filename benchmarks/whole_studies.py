"""Whole commands, each timed against a baseline, and how they scale."""

import io
import itertools
import os
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from timing import Cost, Runner, in_turns

from simcover.presentation.tables import Table
from simcover.processes import MM1

ROOT = Path(__file__).parents[1]
RELEASES = {"0.1.0": "bdc2f88", "0.2.0": "2696341"}
PLUG_IN = """import numpy as np
from scipy.special import stdtrit

def mine(x, level):
    means = x[len(x) % {batches} :].reshape({batches}, -1).mean(axis=1)
    half = stdtrit({batches} - 1, (1 + level) / 2) * means.std(ddof=1) / np.sqrt({batches})
    return means.mean() - half, means.mean() + half
"""
SCALED = """from simcover.processes import MM1
from simcover.studies.benchmarking import Scenario
short, long = (Scenario(MM1(0.9), n) for n in (2560, 25600))
"""
READING = "import pandas; pandas.read_csv('data.csv')"
FLOOR = f"""import gc
gc.disable()
{READING}
import numba, scipy.special

@numba.njit(cache=True)
def nothing(): return 0

nothing()
gc.freeze()
"""
RELEASED_PAPERS = "law", "macnair-welch", "lee-azadivar", "ockerman-goldsman", "matejcik"
ROUNDS = 3
COLUMNS = ["work", "seconds", "peak MB", "against", "time ratio", "memory ratio"]
Row = list[str]


def row(work: str, ours: Cost, baseline: str, theirs: Cost) -> Row:
    print(work, ours, theirs, file=sys.stderr)
    return [
        work,
        f"{ours.seconds:.1f}",
        f"{ours.megabytes:,.0f}",
        baseline,
        f"{ours.seconds / theirs.seconds:.2f}",
        f"{ours.megabytes / theirs.megabytes:.2f}",
    ]


def analyses(here: Runner) -> Iterator[Row]:
    for rows, runs in (500, 1), (5 * 10**6, 10), (10**7, 10):
        waits = MM1(0.9).sample(runs, rows // runs, seed=1).ravel().round(6)
        table = pd.DataFrame({"run": np.repeat(np.arange(runs), rows // runs), "wait": waits})
        table.iloc[:, 0 if runs > 1 else 1 :].to_csv(here.folder / "data.csv", index=False)
        (here.folder / "floor.py").write_text(FLOOR)
        ours, floor, theirs = in_turns(
            partial(here.simcover, "analyze", "data.csv"),
            partial(here.python, "floor.py"),
            partial(here.python, "-c", READING),
            rounds=8,
        )
        yield row(f"analyze, {rows:,} rows", ours, "Python and pandas.read_csv", theirs)
        yield row("floor: that, SciPy and one numba kernel", floor, "the same", theirs)


def benchmarks(here: Runner, releases: dict[str, Runner]) -> Iterator[Row]:
    edits = itertools.count(11)

    def run(runner: Runner, batches: int, *flags: str) -> Cost:
        (runner.folder / "plug_in.py").write_text(PLUG_IN.format(batches=batches))
        return runner.study("benchmark", "plug_in.py:mine", *flags)

    def first(runner: Runner) -> Cost:
        runner.empty_cache()
        return run(runner, 10)

    def again(*flags: str) -> Cost:
        return run(here, next(edits), *flags)

    runners = *releases.values(), here
    for runner in runners:
        run(runner, 4, "--replications", "8", "--seed", "2")  # to compile
    *theirs, ours = in_turns(*(partial(first, runner) for runner in runners), rounds=ROUNDS)
    for version, cost in zip(releases, theirs, strict=True):
        yield row("the first default benchmark", ours, version, cost)
    cached, alone = in_turns(again, partial(again, "--baselines", "none"), rounds=2 * ROUNDS)
    yield row("again after an edit, in a new folder", cached, "with no baselines", alone)


def reproductions(here: Runner, release: Runner, precise: bool) -> Iterator[Row]:
    for runner in here, release:
        runner.study("reproduce", "--size", "quick")  # to compile
    two, theirs, one = in_turns(
        partial(here.study, "reproduce", *RELEASED_PAPERS, "--cores", 2),
        partial(release.study, "reproduce", "--cores", 2),
        partial(here.study, "reproduce", *RELEASED_PAPERS, "--cores", 1),
        rounds=ROUNDS,
    )
    yield row("reproduce five papers, 2 cores", two, "0.1.0", theirs)
    yield row("reproduce five papers, 2 cores", two, "1 core", one)
    if precise:
        cost = here.study("reproduce", *RELEASED_PAPERS, "--size", "precise", "--cores", 2)
        yield row("reproduce --size precise, 2 cores", cost, "size paper", two)


def scaling(here: Runner) -> Iterator[Row]:
    def run(suite: str, replications: int) -> Cost:
        flags = "--baselines", "mean_interval,batch_means_20", "--replications", replications
        return here.study("benchmark", "--suite", f"scaled.py:{suite}", *flags)

    (here.folder / "scaled.py").write_text(SCALED)
    base, name = run("short", 10**5), "100,000 runs of 2,560"
    yield row("benchmark, ten times the length", run("long", 10**5), name, base)
    yield row("benchmark, ten times the runs", run("short", 10**6), name, base)


def checked_out(commit: str, folder: Path) -> Path:
    """A folder from which Python imports simcover as it was at `commit`."""
    archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder / "simcover", filter="data")
    return folder


def run_speed_at(commit: str, flags: list[str]) -> int:
    """Run `make speed` as it was at `commit`, on that commit's source. Return its exit status."""
    with tempfile.TemporaryDirectory() as scratch:
        source = checked_out(commit, Path(scratch))
        # That script checks out a release in its turn, so it needs this repository.
        environment = os.environ | {"PYTHONPATH": str(source), "GIT_DIR": str(ROOT / ".git")}
        script = source / "simcover/benchmarks/speed.py"
        return subprocess.run([sys.executable, script, *flags], env=environment).returncode


def first_analyses(here: Runner) -> Iterator[Row]:
    waits = MM1(0.9).sample(50, 2000, seed=1)
    tables = {
        "50 replications": {"wait": waits.mean(axis=1)},
        "one run of 2,000": {"wait": waits[0]},
        "5 runs of 2,000": {"run": np.repeat(np.arange(5), 2000), "wait": waits[:5].ravel()},
    }
    for name, columns in tables.items():
        pd.DataFrame(columns).to_csv(here.folder / "data.csv", index=False)
        first, later = in_turns(
            partial(replace(here, compiles=True).simcover, "analyze", "data.csv"),
            partial(here.simcover, "analyze", "data.csv"),
            rounds=ROUNDS,
        )
        yield row(f"the first analyze, {name}", first, "once compiled", later)


def measure_first_runs() -> Table:
    with tempfile.TemporaryDirectory() as scratch:
        rows = list(first_analyses(Runner(Path(scratch))))
    return Table("First runs, which compile", COLUMNS, rows)


def measure(precise: bool) -> Table:
    with tempfile.TemporaryDirectory() as scratch:
        here = Runner(Path(scratch))
        releases = {
            version: Runner(Path(scratch), checked_out(commit, Path(scratch) / commit))
            for version, commit in RELEASES.items()
        }
        rows = [
            *analyses(here),
            *benchmarks(here, releases),
            *reproductions(here, releases["0.1.0"], precise),
            *scaling(here),
        ]
    return Table("Whole commands, once compiled", COLUMNS, rows)
