"""The classical methods where their assumptions hold: python benchmarks/baseline_properties.py"""

import warnings
from functools import partial

from simcover.estimators import IntervalWarning, schruben_test, variance_ratio_test
from simcover.estimators.estimands import Mean
from simcover.estimators.registry import ENTRIES
from simcover.estimators.runs import Runs
from simcover.processes import AR1, ExponentialAR1, Normal

RUNS = 10_000
LENGTHS = 40, 200, 1280
TESTS = {
    "schruben_test": schruben_test,
    "schruben_test, asymptotic": partial(schruben_test, asymptotic=True),
    "variance_ratio_test, 8 batches": partial(variance_ratio_test, batches=8),
}
STEADY = {"normal": Normal(), "exponential": ExponentialAR1(0), "AR(1), 0.9": AR1(0.9)}


def print_coverages() -> None:
    print("Normal white noise: coverage at 0.90, and the mean estimate of σ² = 1")
    for n in LENGTHS:
        x = Normal().sample(RUNS, n, seed=1)
        for entry in ENTRIES:
            classical = entry.suits(Runs.one(x), Mean()) and not entry.recommended
            if classical and not entry.removes_warmup and n >= entry.least_length:
                result = entry.function(x, level=0.9)
                variance = (result.n * result.se**2).mean()
                print(f"{n:5} {entry.name:32} {result.covers(0).mean():.3f} {variance:.2f}")


def print_sizes() -> None:
    print("Steady runs: the proportion rejected at 0.05")
    for label, process in STEADY.items():
        for n in LENGTHS:
            x = process.sample(RUNS, n, seed=1)
            for name, test in TESTS.items():
                print(f"{n:5} {label:12} {name:32} {(test(x) <= 0.05).mean():.3f}")


if __name__ == "__main__":
    warnings.simplefilter("ignore", IntervalWarning)
    print_coverages()
    print_sizes()
