"""Fit the two constants for runs of 0s and 1s: python benchmarks/calibrate_events.py

The search trades misses against width, at levels 0.90 and 0.95, on the indicators of development
processes. Two-state chains are held out.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from fitting import DEVELOPMENT, LEVELS, SEED, Score, fit

from simcover.estimators.core.series import t_multiplier
from simcover.estimators.one_run.low_frequency.events import (
    ProportionCalibration,
    proportion_half_widths,
    zero_event_bound,
)
from simcover.estimators.one_run.low_frequency.half_widths import BINS, summarise
from simcover.estimators.one_run.quantiles.samples import UnweightedSample

LENGTHS = 500, 2000, 8000
WEIGHTS = {0.01: 0.2, 0.05: 1.0, 0.2: 1.0, 0.45: 1.0}  # of each true proportion in the loss
REPLICATIONS = 1000


class EventCase(NamedTuple):
    name: str
    weight: float
    truth: float
    n: int
    proportion: np.ndarray
    size: np.ndarray
    t: dict[float, np.ndarray]

    def score(self, level: float, constants: ProportionCalibration) -> Score:
        constant = (self.proportion == 0) | (self.proportion == 1)
        size = np.where(constant, 1.0, self.size)
        below, above = proportion_half_widths(
            self.proportion, size, self.n, self.t[level], constants
        )
        bound = zero_event_bound(self.n, level)
        low = self.proportion - np.where(constant, bound * self.proportion, below)
        high = self.proportion + np.where(constant, bound * (1 - self.proportion), above)
        return Score.of(self.proportion, low, high, self.truth, level)


def simulate() -> Iterator[EventCase]:
    for label, process in DEVELOPMENT.items():
        for n in LENGTHS:
            runs = process.sample(REPLICATIONS, n, seed=SEED, name=f"{label} {n}")
            sample = UnweightedSample(runs, minimum=n, method="calibration")
            for truth, weight in WEIGHTS.items():
                events = runs > process.quantile(1 - truth)
                proportion = events.mean(axis=1)
                bins = sample.bin_proportions(events, BINS) - proportion[:, None]
                summary = summarise(bins, np.sqrt(proportion * (1 - proportion) * n / (n - 1)), n)
                t = {level: t_multiplier(level, summary.df) for level in LEVELS}
                name = f"{label}, n = {n}, proportion {truth}"
                yield EventCase(name, weight, truth, n, proportion, summary.effective_size, t)


if __name__ == "__main__":
    fit(list(simulate()), ProportionCalibration, start=[20, 5], allowed_misses=1.1)
