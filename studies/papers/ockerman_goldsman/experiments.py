"""Ockerman and Goldsman's experiments: how a slight transient biases three estimators of σ²."""

import math
from functools import cache, partial
from itertools import product

import numpy as np
from numpy.typing import NDArray

from ....estimators import Truncation, cut_by_test, mser, schruben_test, variance_ratio_test
from ....estimators.core.series import Series
from ....estimators.one_run.standardised_series.lp_norm import (
    EXACT,
    bridge_norms,
    lp_constant,
    mean_norms,
)
from ....estimators.registry import METHODS
from ....processes import AR1, MA1, Normal, Process, Step, WithTransient
from ....processes.base import paths
from ....processes.streams import Streams
from ..design import Measurements, PaperExperiment
from ..keys import Exact, Key, key
from ..printed import read_published

PROCESSES = {"step": Step(), "ar1": AR1(0.9), "ma1": MA1(-0.9)}
TITLES = {"step": "STEP", "ar1": "AR(1)", "ma1": "MA(1)"}
TABLES = {"step": 2, "ar1": 3, "ma1": 4}
LENGTHS = 64, 256, 1024, 4096, 16384
BATCHES = 4, 8, 16
ESTIMATORS = {
    "area": METHODS["lp_area"].display_name,
    "sup": METHODS["lp_sup"].display_name,
    "bm": "Batch means",
}
NORMS = (1, 1), (math.inf, 0)

POWERS = 1, 2, 3, 5, 10, 80
CLOSED_FORMS = (1, 0), *EXACT
SIMULATED = [norm for norm in product(POWERS, (0, 1)) if norm not in CLOSED_FORMS]
GRID = 4096

RULE_LENGTH = 4096
RULE_BATCHES = 8
RULES = {
    "none": lambda x: Truncation(np.zeros(len(x), int), True),
    "schruben": partial(cut_by_test, test=partial(schruben_test, asymptotic=True)),
    **{
        f"f-{name}": partial(cut_by_test, test=partial(variance_ratio_test, statistic=name))
        for name in ("batch-means", "area", "both")
    },
    "mser-5": mser,
}


def unit_transient(n: int) -> NDArray:
    """The bias function, scaled so that k_n, its sample variance, is 1."""
    bias = WithTransient(Step(), height=1).bias(n)
    return bias / bias.std(ddof=1)


@cache
def fitted_size(process: str) -> float:
    """Fit k_n, which the paper omits, by least squares to its batch-means cells at n = 16384.

    A transient adds exactly m times the variance of its own batch means to that estimator's mean.
    """
    published = read_published("ockerman-goldsman")
    n = max(LENGTHS)

    def printed(transient: str, b: int) -> float:
        return published[grid_key(process, transient, n, b, "bm")].value

    added = np.array([printed("yes", b) - printed("no", b) for b in BATCHES])
    per_unit = np.array(
        [n // b * unit_transient(n).reshape(b, -1).mean(1).var(ddof=1) for b in BATCHES]
    )
    return float(f"{(added * per_unit).sum() / (per_unit**2).sum():.3g}")


def transient(process: str, n: int) -> NDArray:
    return math.sqrt(fitted_size(process)) * unit_transient(n)


def grid_key(process: str, biased: str, n: int, b: int, estimator: str) -> Key:
    factors = {"process": process, "transient": biased, "n": n, "b": b, "estimator": estimator}
    return key(TABLES[process], "mean_estimate", **factors)


def rule_key(statistic: str, process: str, biased: str, rule: str, **estimator: str) -> Key:
    return key("tests", statistic, process=process, transient=biased, rule=rule, **estimator)


def estimates(x: NDArray, batch_counts: tuple[int, ...]) -> NDArray:
    """Shape (rows, batch counts, estimators). The counts must divide the largest of them."""
    max_count = max(batch_counts)
    series = Series.of(x, minimum=max_count, method="estimates")
    out = np.empty((len(x), len(batch_counts), 3))
    out[..., :2] = mean_norms(series, batch_counts, NORMS) / [EXACT[norm][0] for norm in NORMS]
    finest = series.batch_means(max_count)
    for i, b in enumerate(batch_counts):
        means = finest.reshape(len(x), b, -1).mean(axis=2)
        out[:, i, 2] = series.n // b * means.var(axis=1, ddof=1)
    return out / series.frame[:, :1, None] ** 2


def variance_estimates(name: str, process: Process, n: int, streams: Streams) -> Measurements:
    """Tables 2 to 4: the same paths, without the transient and with it."""
    bias = transient(name, n)
    found = {"no": [], "yes": []}
    for block in streams.blocks(n, 2**18):
        x = paths(process, block, n)
        found["no"].append(estimates(x, BATCHES))
        x += bias
        found["yes"].append(estimates(x, BATCHES))
    for biased, blocks in found.items():
        values = np.concatenate(blocks)
        for (i, b), (j, estimator) in product(enumerate(BATCHES), enumerate(ESTIMATORS)):
            yield grid_key(name, biased, n, b, estimator), values[:, i, j]


def constants(streams: Streams) -> Measurements:
    """Table 1, where it has no closed form: norms of simulated Brownian bridges."""
    for block in streams.blocks(GRID):
        norms = bridge_norms(paths(Normal(), block, GRID), SIMULATED)
        for (p, k), values in zip(SIMULATED, norms.T, strict=True):
            yield key(1, "constant", p=p, k=k), values


def rule_then_estimator(name: str, streams: Streams) -> Measurements:
    """The paper's closing question: which test should come before which estimator?"""
    process = PROCESSES[name]
    for block in streams.blocks(RULE_LENGTH, 2**20):
        stationary = paths(process, block, RULE_LENGTH)
        runs = {"no": stationary, "yes": stationary + transient(name, RULE_LENGTH)}
        for (biased, x), (rule, truncate) in product(runs.items(), RULES.items()):
            cuts = truncate(x).cut
            ratios = _estimates_after(cuts, x) / process.variance_parameter
            cell = partial(rule_key, process=name, biased=biased, rule=rule)
            yield cell("share_deleted"), cuts / RULE_LENGTH
            for estimator, ratio in zip(ESTIMATORS, ratios.T, strict=True):
                yield cell("relative_estimate", estimator=estimator), ratio
                yield cell("relative_squared_error", estimator=estimator), (ratio - 1) ** 2


def _estimates_after(cuts: NDArray, x: NDArray) -> NDArray:
    found = np.empty((len(x), len(ESTIMATORS)))
    for cut in np.unique(cuts):
        found[cuts == cut] = estimates(x[cuts == cut, cut:], (RULE_BATCHES,))[:, 0]
    return found


def exact() -> dict[Key, Exact]:
    return {key(1, "constant", p=p, k=k): Exact(lp_constant(p, k)) for p, k in CLOSED_FORMS} | {
        key("fit", "transient_size", process=name): Exact(fitted_size(name)) for name in PROCESSES
    }


EXPERIMENTS = [
    PaperExperiment("constants", constants, 10_000, 100_000, 200),
    *(
        PaperExperiment(
            f"{name} n={n}",
            partial(variance_estimates, name, process, n),
            10_000,
            100_000,
            1 + n / 250,
        )
        for (name, process), n in product(PROCESSES.items(), LENGTHS)
    ),
    *(
        PaperExperiment(f"tests {name}", partial(rule_then_estimator, name), 1000, 10_000, 500)
        for name in PROCESSES
    ),
]
