"""Fit the eight constants of `mean_interval`: python benchmarks/calibrate_interval.py

A cross-entropy search minimises the squared shortfall from the coverage and width targets, at
levels 0.90 and 0.95. The held-out suite plays no part.
"""

import numpy as np
from joblib import Parallel, delayed
from scipy.special import stdtrit

from simcover.estimators.recommended.low_frequency import Evidence, prior
from simcover.estimators.recommended.mean import Calibration, Summary, arms, summarise
from simcover.estimators.series import Series
from simcover.processes import AR1, MM1, ExponentialAR1, LognormalAR1, Normal, Process, Sum

SKEWED, GAUSSIAN, INDEPENDENT = 2.0, 1.4, 1.1  # the targets for width over the ideal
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
LENGTHS, LEVELS, REPLICATIONS, SEED = (640, 1280, 2560, 10240, 40960), (0.9, 0.95), 4000, 101
FREEDOMS = 2000 / np.arange(1, 2002)
T_TABLES = {level: stdtrit(FREEDOMS, (1 + level) / 2) for level in LEVELS}


def simulate(process: Process, n: int) -> list[np.ndarray]:
    """The three posterior sums before the prior, sd, skewness, the truth and the scale."""
    parts = []
    for first in range(0, REPLICATIONS, 200):
        x = process.sample(range(first, first + 200), n, seed=SEED, name=f"{process} {n}")
        series = Series.of(x, minimum=n, method="calibration")
        (likelihood, precision, terms), sd, skewness = summarise(series, series.bin_means(160))
        sums = [likelihood, likelihood * precision, likelihood * precision**2 * (1 + 2 / terms)]
        inverse = series.frame[:, 0]
        truth = (process.mean - x.mean(axis=1)) * inverse
        parts.append([np.stack(sums, 1).astype("f4"), sd, skewness, truth, 1 / inverse])
    return [np.concatenate(part) for part in zip(*parts, strict=True)]


def main() -> None:
    cases = [(process, n, cap) for process, cap in DEVELOPMENT for n in LENGTHS]
    runs = [simulate(process, n) for process, n, _ in cases]
    sums, sd, skewness, truth, scale = map(np.stack, zip(*runs, strict=True))
    summary = Summary(Evidence(np.empty(0), np.empty(0), 0), sd, skewness)
    _, lengths, caps = map(np.array, zip(*cases, strict=True))
    ideal = {level: np.quantile(np.abs(truth) * scale, level, axis=1) for level in LEVELS}

    def scores(constants: Calibration) -> list[tuple[float, np.ndarray, np.ndarray]]:
        weights = prior(*constants[:4]).astype("f4")
        total, first, second = (sums.reshape(-1, len(weights)) @ weights).reshape(-1, 3).T
        error = np.sqrt(total / first).reshape(sd.shape)
        entry = (1000 * (second / first * total / first - 1)).clip(0, 2000).astype(int)
        found = []
        for level in LEVELS:
            t = T_TABLES[level][entry].reshape(sd.shape)
            below, above = arms(summary, error, t, level, constants)
            coverage = ((-below <= truth) & (truth <= above)).mean(axis=1)
            found.append(
                (level, coverage, ((below + above) / 2 * scale).mean(axis=1) / ideal[level])
            )
        return found

    def loss(logs: np.ndarray) -> float:
        total = 0.0
        for level, coverage, width in scores(Calibration(*np.exp(logs))):
            misses = (1 - coverage) / (1 - level)
            total += (((misses - 1.2).clip(0) / 0.05) ** 2).sum()
            total += (((0.85 - misses).clip(0) / 0.15) ** 2)[lengths > 10_000].sum()
            excess = (width - 1) / (caps - 1)  # as a share of what the target allows
            total += (((excess - 0.9).clip(0) / 0.1) ** 2).sum() + 3 * np.log(width).mean()
        return total

    rng = np.random.default_rng(SEED)
    centre, covariance = np.log([30, 2, 1, 5, 0.7, 15, 0.4, 0.6]), np.eye(8) * 0.3**2
    for _ in range(40):
        tries = rng.multivariate_normal(centre, covariance, 40)
        losses = Parallel(-1, prefer="threads")(delayed(loss)(logs) for logs in tries)
        elite = tries[np.argsort(losses)[:10]]
        covariance = 0.7 * covariance + 0.3 * (elite - centre).T @ (elite - centre) / 10
        centre = elite.mean(axis=0)
    fitted = Calibration(*(float(f"{value:.3g}") for value in np.exp(centre)))
    print(fitted)
    for level, coverage, width in scores(fitted):
        print(f"level {level}: coverage and width over the ideal, at n = {LENGTHS}")
        for row, (process, _) in enumerate(DEVELOPMENT):
            cells = (f"{coverage[i]:.3f} {width[i]:.2f}" for i in range(5 * row, 5 * row + 5))
            print(" | ".join(cells), process)


if __name__ == "__main__":
    main()
