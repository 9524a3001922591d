"""How the speed benchmarks measure."""

import subprocess
import sys
import time
from collections.abc import Callable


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


def command(*words: object) -> tuple[float, float]:
    """The seconds that a simcover command takes, and the peak MB of its largest process."""
    simcover = [sys.executable, "-m", "simcover", *map(str, words)]
    report = subprocess.check_output([sys.executable, "-c", _LAUNCHER, *simcover])
    elapsed, peak = map(float, report.split())
    return elapsed, peak / (2**20 if sys.platform == "darwin" else 2**10)
