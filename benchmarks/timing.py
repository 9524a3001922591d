"""How the speed benchmarks measure."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

Work = Callable[[], object]


def in_turns(*measurements: Callable[[], Any], rounds: int) -> list[Any]:
    """The lowest cost that each measurement reports. They take turns, so the noise is shared."""
    costs = [[measurement() for measurement in measurements] for _ in range(rounds)]
    return [min(own) for own in zip(*costs, strict=True)]


def seconds(*works: Work, rounds: int = 8) -> list[float]:
    """The best time of each."""
    return in_turns(*(partial(_timed, work) for work in works), rounds=rounds)


def _timed(work: Work) -> float:
    work()  # a warm-up, so that the timed call neither compiles nor waits for new memory
    return stopwatch(work)


def stopwatch(work: Work) -> float:
    """The seconds that one call takes."""
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


# A process inherits its parent's peak memory, so a small launcher starts the command.
_LAUNCHER = """
import resource, subprocess, sys, time
started = time.perf_counter()
subprocess.run(sys.argv[1:], check=True, capture_output=True)
print(time.perf_counter() - started, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    """The peak of the largest process."""


@dataclass(frozen=True)
class Runner:
    """Runs commands in `folder`, with a cache of its own. `source` holds another simcover."""

    folder: Path
    source: Path | None = None
    compiles: bool = False
    """Each command starts with an empty cache of kernels, as after an installation."""

    def python(self, *words: object) -> Cost:
        environment = os.environ | {"SIMCOVER_CACHE": str(self.folder / "cache")}
        environment.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package has its bytecode
        if self.source:
            environment["PYTHONPATH"] = str(self.source)
        if self.compiles:
            environment["NUMBA_CACHE_DIR"] = tempfile.mkdtemp(dir=self.folder)
        launch = [sys.executable, "-c", _LAUNCHER, sys.executable, *map(str, words)]
        report = subprocess.check_output(launch, cwd=self.folder, env=environment)
        elapsed, peak = map(float, report.split())
        return Cost(elapsed, peak / (2**20 if sys.platform == "darwin" else 2**10))

    def empty_cache(self) -> None:
        shutil.rmtree(self.folder / "cache", ignore_errors=True)

    def simcover(self, *words: object) -> Cost:
        return self.python("-m", "simcover", *words)

    def study(self, *words: object) -> Cost:
        """Run a command with a new output folder."""
        return self.simcover(*words, "--out", tempfile.mkdtemp(dir=self.folder))
