"""Fit the four constants of `quantile_interval`: python benchmarks/calibrate_quantile.py

The search trades misses against width, at levels 0.90 and 0.95, on development processes alone.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from fitting import DEVELOPMENT, LEVELS, SEED, Score, fit
from numpy.typing import ArrayLike
from scipy.special import expit, logit

from simcover.estimators.one_run.quantiles.inversion import summarise_exceedances, uncertainty
from simcover.estimators.one_run.quantiles.samples import QuantileSample, UnweightedSample, position
from simcover.estimators.one_run.quantiles.tails import Side, TailCalibration, Uncertainty

LENGTHS = 2000, 8000, 32_000
WEIGHTS = {0.5: 1.0, 0.8: 1.0, 0.95: 1.0, 0.99: 0.2}  # of each p in the loss
REPLICATIONS = 600
LOG_ODDS = np.linspace(-11, 11, 881)


class Thinned(QuantileSample):
    """Runs reduced to a grid of their quantiles, so that all of them fit in memory."""

    def __init__(self, runs: np.ndarray) -> None:
        self.length = runs.shape[1]
        self.values = np.sort(runs)[:, position(expit(LOG_ODDS), self.length)]

    @property
    def n(self) -> int:
        return self.length

    def quantile(self, p: ArrayLike) -> np.ndarray:
        place = np.interp(logit(p), LOG_ODDS[[0, -1]], [0, len(LOG_ODDS) - 1.001])
        rows = np.arange(len(self.values))
        before = self.values[rows, place.astype(int)]
        after = self.values[rows, place.astype(int) + 1]
        return before + (after - before) * (place % 1)

    def bin_proportions(self, events: np.ndarray, bins: int) -> np.ndarray:
        raise NotImplementedError("the order of the values is not kept")


class QuantileCase(NamedTuple):
    name: str
    weight: float
    p: float
    truth: float
    sample: Thinned
    uncertainties: dict[float, Uncertainty]

    def score(self, level: float, constants: TailCalibration) -> Score:
        low, high = (
            Side(self.sample, sign).end(self.p, self.uncertainties[level], constants)
            for sign in (-1, 1)
        )
        return Score.of(self.sample.quantile(self.p), low, high, self.truth, level)


def simulate() -> Iterator[QuantileCase]:
    for label, process in DEVELOPMENT.items():
        for n in LENGTHS:
            runs = process.sample(REPLICATIONS, n, seed=SEED, name=f"{label} {n}")
            whole = UnweightedSample(runs, minimum=n, method="calibration")
            thinned = Thinned(runs)
            for p, weight in WEIGHTS.items():
                if process.quantile(p) == process.quantile(p / 2):
                    continue  # at an atom the ideal width is 0
                summary = summarise_exceedances(whole, whole.quantile(p), p)
                found = {level: uncertainty(summary, level) for level in LEVELS}
                name = f"{label}, n = {n}, p = {p}"
                yield QuantileCase(name, weight, p, process.quantile(p), thinned, found)


if __name__ == "__main__":
    fit(list(simulate()), TailCalibration, start=[0.7, 4.5, 4.5, 2], allowed_misses=1.05)
