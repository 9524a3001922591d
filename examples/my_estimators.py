"""One plug-in of each kind. Try: simcover benchmark examples/my_estimators.py:my_interval"""

from collections.abc import Callable

import numpy as np
from scipy.special import stdtrit

from simcover.processes import CustomProcess
from simcover.studies.benchmarking import Scenario, vectorised


def my_interval(x: np.ndarray, level: float, batches: int = 10) -> tuple[float, float]:
    """The t interval on batch means. Try also: --sweep batches=2,5,10,30"""
    means = x[len(x) % batches :].reshape(batches, -1).mean(axis=1)
    half = stdtrit(batches - 1, (1 + level) / 2) * means.std(ddof=1) / np.sqrt(batches)
    return means.mean() - half, means.mean() + half


def my_bootstrap(x: np.ndarray, level: float, rng: np.random.Generator) -> tuple[float, float]:
    """A percentile bootstrap of 20 batch means. With `rng`, every replication can be replayed."""
    means = x[len(x) % 20 :].reshape(20, -1).mean(axis=1)
    resampled = rng.choice(means, (999, 20)).mean(axis=1)
    low, high = np.quantile(resampled, [(1 - level) / 2, (1 + level) / 2])
    return low, high


def my_quantile(x: np.ndarray, p: float, level: float) -> tuple[float, float]:
    """The t interval on the quantiles of ten batches, for --suite quantiles."""
    return my_interval(np.quantile(x[len(x) % 10 :].reshape(10, -1), p, axis=1), level)


@vectorised
def my_variance(x: np.ndarray) -> np.ndarray:
    """σ² as if the run were an AR(1), for a whole block of replications at once."""
    d = x - x.mean(axis=1, keepdims=True)
    phi = (d[:, 1:] * d[:, :-1]).sum(axis=1) / (d * d).sum(axis=1)
    return d.var(axis=1) * (1 + phi) / (1 - phi)


def my_procedure(
    draw: Callable[[int], np.ndarray], level: float, precision: float
) -> tuple[float, float]:
    """Double the run until `my_interval` is narrow enough."""
    x = draw(1000)
    while True:
        low, high = my_interval(x, level)
        if high - low <= precision * abs(high + low):
            return low, high
        x = np.append(x, draw(len(x)))


def moving_maximum(rng: np.random.Generator, n: int) -> np.ndarray:
    u = rng.random(n + 1)
    return np.maximum(u[1:], u[:-1])


my_suite = [
    Scenario(CustomProcess(moving_maximum, mean=2 / 3), n, label="moving maximum")
    for n in (200, 2000)
]
