"""Try other minimum Bayes factors for a cycle: python benchmarks/calibrate_oscillation.py

A low one narrows the intervals of runs that oscillate, but also of short runs with a long
autocorrelation time, whose chance swings look like a cycle. `MIN_BAYES_FACTOR` was chosen from this
trade-off, on development processes alone.
"""

import numpy as np
from fitting import DEVELOPMENT, SEED, Score

from simcover.estimators.core.series import Series
from simcover.estimators.one_run.low_frequency.half_widths import (
    BINS,
    decaying_posterior,
    mean_half_widths,
    summarise,
)
from simcover.estimators.one_run.low_frequency.oscillation import allow_for_oscillation
from simcover.estimators.one_run.low_frequency.posterior import squared_transforms
from simcover.processes import AR1, DampedOscillator, WithCycle
from simcover.processes.oscillating import PeriodicQueue

FACTORS = 8, 20, 50, 200, np.inf
LENGTHS = 300, 640, 2560
REPLICATIONS = 1000
LEVEL = 0.9
CYCLIC = {
    "oscillator, period 30": DampedOscillator(30),
    "oscillator, period 100": DampedOscillator(100, damping=0.98),
    "AR with a cycle of 50": WithCycle(AR1(0.5), amplitude=2, period=50),
    "queue with a cycle of 100": PeriodicQueue(0.7, swing=0.8, period=100),
}


def scores(runs: np.ndarray, truth: float) -> list[Score]:
    series = Series.of(runs, minimum=BINS, method="calibration")
    bins = series.bin_means(BINS)
    summary = summarise(bins, np.sqrt(series.moments()[0]), series.n)
    squares = squared_transforms(bins)
    found = []
    for factor in FACTORS:
        posterior = allow_for_oscillation(decaying_posterior(squares), squares, factor)
        below, above = mean_half_widths(
            summary._replace(error=posterior.error, df=posterior.df), LEVEL
        )
        interval = series.interval(below, above, se=posterior.error, level=LEVEL)
        found.append(Score.of(interval.estimate, interval.low, interval.high, truth, LEVEL))
    return found


def main() -> None:
    print(f"coverage and width over the ideal at level {LEVEL}, for the factors {FACTORS}")
    for label, process in (CYCLIC | DEVELOPMENT).items():
        for n in LENGTHS:
            runs = process.sample(REPLICATIONS, n, seed=SEED, name=f"{label} {n}")
            print(*scores(runs, process.mean), f"{label}, n = {n}", sep=" | ")


if __name__ == "__main__":
    main()
