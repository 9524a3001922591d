"""Refit `replication_interval`'s constant, and show the effect of those for several runs.

Only development families take part. Widths are over the ideal half-width, at nominal 90%.
"""

from unittest.mock import patch

import numpy as np
from fitting import Score

from simcover.estimators.core.inputs import Floats
from simcover.estimators.core.interval import quietly
from simcover.estimators.core.series import Series
from simcover.estimators.independent.skewed import GROWTH, replication_half_widths
from simcover.estimators.several_runs import pooling
from simcover.estimators.several_runs.steady_state import runs_mean_interval
from simcover.estimators.warmup import detection
from simcover.processes import AR1, MM1, Reliability, WithTransient

LEVEL = 0.90
SYMMETRIC_WIDTH = 1.3
SKEWED_WIDTH = 2.2


def replications(x: Floats, truth: float, growth: float) -> Score:
    series = Series.of(x, minimum=2, method="calibration")
    below, above = replication_half_widths(series, LEVEL, growth)
    with quietly():
        result = series.interval(below, above, se=below, level=LEVEL)
    return Score.of(result.estimate, result.low, result.high, truth, LEVEL)


def fit_growth(experiments: int = 20_000, n: int = 10) -> None:
    """Find the largest constant, in tenths, that meets the goals for width at n = 10.

    Coverage rises with the constant, so the largest is best.
    """
    generator = np.random.default_rng(1)
    shape = (experiments, n)
    terminating = MM1(0.9).terminating(25)
    cases = {
        "normal": (generator.normal(size=shape), 0.0, SYMMETRIC_WIDTH),
        "exponential": (generator.exponential(size=shape), 1.0, SKEWED_WIDTH),
        "lognormal": (generator.lognormal(size=shape), np.exp(0.5), SKEWED_WIDTH),
        "Poisson": (generator.poisson(3, shape), 3.0, SKEWED_WIDTH),
        "reliability": (Reliability().sample(*shape, seed=1), Reliability().mean, SKEWED_WIDTH),
        "M/M/1": (terminating.sample(*shape, seed=1), terminating.mean, SKEWED_WIDTH),
    }
    fitted = None
    for growth in np.arange(12, 21) / 10:
        scores = {name: replications(x, truth, growth) for name, (x, truth, _) in cases.items()}
        print(growth, *(f"{name} {score}" for name, score in scores.items()))
        if all(scores[name].width <= limit for name, (_, _, limit) in cases.items()):
            fitted = growth
    print(f"fitted growth: {fitted}; in use: {GROWTH}")


def compare_cuts(experiments: int = 400) -> None:
    designs = {
        "4 far off": (WithTransient(AR1(0.9), height=20), 4, 1000),
        "10 far off": (WithTransient(AR1(0.5), height=5), 10, 1000),
        "4 full queues": (MM1(0.8, start=60), 4, 3000),
        "10 empty queues": (MM1(0.9), 10, 2000),
    }
    in_use = (detection.MARGIN, pooling.INFLATION_PER_PROPORTION_CUT)
    for name, (process, runs, n) in designs.items():
        x = process.sample(experiments * runs, n, seed=6).reshape(experiments, runs, n)
        for margin, inflation in (1.0, 0.0), (in_use[0], 0.0), in_use:
            with (
                quietly(),
                patch.object(detection, "MARGIN", margin),
                patch.object(pooling, "INFLATION_PER_PROPORTION_CUT", inflation),
            ):
                result = runs_mean_interval(x, level=LEVEL)
            score = Score.of(result.estimate, result.low, result.high, process.mean, LEVEL)
            print(f"{name}: margin {margin}, inflation {inflation}: {score}")


if __name__ == "__main__":
    fit_growth()
    compare_cuts()
