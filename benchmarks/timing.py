"""How the speed benchmarks measure."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple


def seconds(work: Callable[[], object], repeats: int = 5) -> float:
    """The best of several runs, after one that warms up and compiles."""
    work()
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return min(times)


# A process inherits its parent's peak memory, so a small one stands in between.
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

    def python(self, *words: object) -> Cost:
        environment = os.environ | {"SIMCOVER_CACHE": str(self.folder / "cache")}
        if self.source:
            environment["PYTHONPATH"] = str(self.source)
        launch = [sys.executable, "-c", _LAUNCHER, sys.executable, *map(str, words)]
        report = subprocess.check_output(launch, cwd=self.folder, env=environment)
        elapsed, peak = map(float, report.split())
        return Cost(elapsed, peak / (2**20 if sys.platform == "darwin" else 2**10))

    def simcover(self, *words: object) -> Cost:
        return self.python("-m", "simcover", *words)

    def study(self, *words: object) -> Cost:
        """Into a new folder."""
        return self.simcover(*words, "--out", tempfile.mkdtemp(dir=self.folder))
