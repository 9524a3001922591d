"""Fit the prior and half-widths of `mean_interval`: python benchmarks/calibrate_interval.py

A cross-entropy search minimises the squared shortfall from the coverage and width targets, at
levels 0.90 and 0.95. The held-out suite plays no part, nor do the spectra with a peak.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from fitting import LEVELS, SEED, Score
from joblib import Parallel, delayed
from scipy.special import stdtrit

from simcover.estimators.core.series import Series
from simcover.estimators.one_run.low_frequency.half_widths import (
    BINS,
    RunSummary,
    SkewCalibration,
    bin_skewness,
    skew_adjusted_half_widths,
)
from simcover.estimators.one_run.low_frequency.posterior import (
    Prior,
    decaying_spectra,
    spectrum_likelihoods,
    squared_transforms,
)
from simcover.processes import AR1, MM1, ExponentialAR1, LognormalAR1, Normal, Process, Sum
from simcover.studies.benchmarking.scoring.intervals import covers, ideal_half_width, relative_width

# The targets for width over the ideal.
SKEWED = 2.0
GAUSSIAN = 1.4
INDEPENDENT = 1.1
DEVELOPMENT = [
    *((MM1(rho), SKEWED) for rho in (0.5, 0.7, 0.8, 0.9)),
    (MM1(0.9, start="steady"), SKEWED),
    *((AR1(phi), GAUSSIAN) for phi in (-0.5, 0.5, 0.9, 0.97, 0.99)),
    (Sum([AR1(0.5), AR1(0.98)], weights=[1, 0.5]), GAUSSIAN),
    *((ExponentialAR1(phi), SKEWED) for phi in (0.9, 0.98)),
    (LognormalAR1(0.8), SKEWED),
    (Normal(), INDEPENDENT),
    (ExponentialAR1(0), INDEPENDENT),
]
LENGTHS = 640, 1280, 2560, 10240, 40960
REPLICATIONS = 4000
DEGREES_OF_FREEDOM = 2000 / np.arange(1, 2002)
T_TABLES = {level: stdtrit(DEGREES_OF_FREEDOM, (1 + level) / 2) for level in LEVELS}


class RunSummaries(NamedTuple):
    """What the search needs of each run."""

    sums: np.ndarray
    """The terms of the posterior's three sums, before the prior."""
    sd: np.ndarray
    skewness: np.ndarray
    truth: np.ndarray
    """Standardised, like `sd`."""
    scale: np.ndarray


def simulate(process: Process, n: int) -> RunSummaries:
    parts = []
    for first in range(0, REPLICATIONS, 200):
        x = process.sample(range(first, first + 200), n, seed=SEED, name=f"{process} {n}")
        series = Series.of(x, minimum=n, method="calibration")
        bins = series.bin_means(BINS)
        squares = squared_transforms(bins)
        likelihood, _, precision, terms = spectrum_likelihoods(
            squares, decaying_spectra(squares.shape[1])
        )
        sums = [likelihood, likelihood * precision, likelihood * precision**2 * (1 + 2 / terms)]
        inverse = series.frame[:, 0]
        parts.append(
            RunSummaries(
                sums=np.stack(sums, 1).astype("f4"),
                sd=np.sqrt(series.moments()[0]),
                skewness=bin_skewness(bins),
                truth=(process.mean - x.mean(axis=1)) * inverse,
                scale=1 / inverse,
            )
        )
    return RunSummaries(*map(np.concatenate, zip(*parts, strict=True)))


def score(
    runs: RunSummaries, ideal: dict[float, np.ndarray], prior: Prior, skew: SkewCalibration
) -> list[Score]:
    weights = prior.weights.astype("f4")
    total, first, second = (runs.sums.reshape(-1, len(weights)) @ weights).reshape(-1, 3).T
    error = np.sqrt(total / first).reshape(runs.sd.shape)
    entry = (1000 * (second / first * total / first - 1)).clip(0, 2000).astype(int)
    entry = entry.reshape(error.shape)
    summary = RunSummary(
        runs.sd, runs.skewness, error, DEGREES_OF_FREEDOM[entry], np.zeros_like(entry)
    )
    found = []
    for level in LEVELS:
        below, above = skew_adjusted_half_widths(summary, T_TABLES[level][entry], level, skew)
        coverage = covers(-below, above, runs.truth).mean(axis=1)
        width = relative_width((below + above) / 2 * runs.scale, ideal[level])
        found.append(Score(level, coverage, width))
    return found


def shortfall(scores: Score) -> float:
    lengths = np.tile(LENGTHS, len(DEVELOPMENT))
    caps = np.repeat([cap for _, cap in DEVELOPMENT], len(LENGTHS))
    misses = (1 - scores.coverage) / (1 - scores.level)
    too_many = (((misses - 1.2).clip(0) / 0.05) ** 2).sum()
    too_few = (((0.85 - misses).clip(0) / 0.15) ** 2)[lengths > 10_000].sum()
    excess = (scores.width - 1) / (caps - 1)  # as a proportion of what the target allows
    too_wide = (((excess - 0.9).clip(0) / 0.1) ** 2).sum() + 3 * np.log(scores.width).mean()
    return too_many + too_few + too_wide


def constants(values: Sequence[float]) -> tuple[Prior, SkewCalibration]:
    split = len(Prior._fields)
    return Prior(*values[:split]), SkewCalibration(*values[split:])


def search(runs: RunSummaries, ideal: dict[float, np.ndarray]) -> tuple[Prior, SkewCalibration]:
    def loss(logs: np.ndarray) -> float:
        return sum(map(shortfall, score(runs, ideal, *constants(np.exp(logs)))))

    rng = np.random.default_rng(SEED)
    centre = np.log([30, 2, 1, 5, 0.7, 15, 0.4, 0.6])
    covariance = np.eye(8) * 0.3**2
    for _ in range(40):
        tries = rng.multivariate_normal(centre, covariance, 40)
        losses = Parallel(-1, prefer="threads")(delayed(loss)(logs) for logs in tries)
        elite = tries[np.argsort(losses)[:10]]
        covariance = 0.7 * covariance + 0.3 * (elite - centre).T @ (elite - centre) / 10
        centre = elite.mean(axis=0)
    return constants([float(f"{value:.3g}") for value in np.exp(centre)])


def main() -> None:
    each = [simulate(process, n) for process, _ in DEVELOPMENT for n in LENGTHS]
    runs = RunSummaries(*map(np.stack, zip(*each, strict=True)))
    ideal = {level: ideal_half_width(runs.truth * runs.scale, level) for level in LEVELS}
    fitted = search(runs, ideal)
    print(*fitted)
    for level, coverage, width in score(runs, ideal, *fitted):
        print(f"level {level}: coverage and width over the ideal, at n = {LENGTHS}")
        cells = [f"{one:.3f} {other:.2f}" for one, other in zip(coverage, width, strict=True)]
        rows = np.reshape(cells, (len(DEVELOPMENT), -1))
        for row, (process, _) in zip(rows, DEVELOPMENT, strict=True):
            print(" | ".join(row), process)


if __name__ == "__main__":
    main()
