"""Matejcik's worked examples and t quantiles (Tables 1 to 4), and a study of coverage.

The paper has no such study; ours runs his six 95% procedures on normal systems.
"""

import math
from collections.abc import Callable
from functools import partial
from itertools import combinations, product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .... import estimators
from ....estimators import compare_with_best, paired_interval
from ....estimators.comparisons.best import Comparison, one_sided_t
from ....processes import CorrelatedSystems
from ....processes.streams import Streams
from ..design import Measurements, PaperExperiment
from ..keys import Exact, Key, key
from ..stopping import run_to_goal

LEVEL = 0.95
# Table 1. The paper takes FIFO and SPT from Pegden, Shannon and Sadowski's textbook.
EXAMPLE = {
    "FIFO": np.array([8.87, 31.52, 14.14, 14.11, 16.72, 27.78, 34.05, 22.96, 10.98, 11.66]),
    "SPT": np.array([9.19, 19.18, 12.3, 13.04, 17.79, 11.49, 21.61, 10.5, 13.27, 8.5]),
    "EDD": np.array([9.853, 30.97, 15.002, 15.2, 18.713, 25.671, 33.723, 21.518, 12.765, 11.878]),
}
DIFFERENCES = {f"{a}-{b}": EXAMPLE[a] - EXAMPLE[b] for a, b in combinations(EXAMPLE, 2)}
GOALS = {"max": 2, "min": 3}
EXTREMES = {"max": "largest", "min": "smallest"}
DEGREES_OF_FREEDOM = *range(1, 21), 25, 30, 60, 120, math.inf


def comparison(best: str) -> Comparison:
    return compare_with_best(list(EXAMPLE.values()), best=best)


def exact() -> dict[Key, Exact]:
    # The paper reads t from its table, to two decimals.
    allowance = 0.005 * DIFFERENCES["FIFO-SPT"].std(ddof=1) / math.sqrt(10)
    upper = paired_interval(EXAMPLE["FIFO"], EXAMPLE["SPT"]).high
    numbers = {key("text", "upper", pair="FIFO-SPT"): Exact(upper, allowance)}
    for pair, d in DIFFERENCES.items():
        numbers[key(1, "mean_difference", pair=pair)] = Exact(d.mean())
        numbers[key(1, "sd_difference", pair=pair)] = Exact(d.std(ddof=1))
    for best, table in GOALS.items():
        result = comparison(best)
        for i, system in enumerate(EXAMPLE):
            numbers[key(table, "difference", best=best, system=system)] = Exact(result.estimate[i])
            numbers[key(table, "lower", best=best, system=system)] = Exact(result.low[i], allowance)
            numbers[key(table, "upper", best=best, system=system)] = Exact(
                result.high[i], allowance
            )
    for df, k in product(DEGREES_OF_FREEDOM, range(2, 8)):
        numbers[key(4, "t_quantile", df=df, k=k)] = Exact(one_sided_t(LEVEL, k, df))
    return numbers


SYSTEMS = range(2, 11)
INITIAL = 10
HALF_WIDTH = 0.4
SPHERICITY = {"yes": "spherical", "no": "not spherical"}
STRUCTURES = list(product(("equal", "unequal"), SPHERICITY))


class Setting(NamedTuple):
    variances: str
    sphericity: str
    k: int


class Procedure(NamedTuple):
    name: str
    best: str = "none"


SETTINGS = [Setting(*structure, k) for structure, k in product(STRUCTURES, SYSTEMS)]


def study_key(statistic: str, setting: Setting, procedure: Procedure) -> Key:
    return key(
        "study", statistic, **setting._asdict(), procedure=procedure.name, best=procedure.best
    )


def systems(k: int, variances: str, sphericity: str) -> CorrelatedSystems:
    """The means lie far apart, the least favourable case: every interval can then miss."""
    sd = np.ones(k) if variances == "equal" else np.linspace(1, 1.5, k)
    if sphericity == "yes":
        # ψ_i + ψ_j, plus τ² on the diagonal: unequal variances, but equal ones for differences.
        psi = (sd**2 - 0.5) / 2
        covariance = psi[:, None] + psi + 0.5 * np.eye(k)
    else:
        covariance = np.outer(sd, sd) * 0.8 ** np.abs(np.subtract.outer(range(k), range(k)))
    return CorrelatedSystems(100.0 * np.arange(k), covariance)


def _procedures() -> dict[Procedure, Callable[[NDArray], object]]:
    """A procedure for one system gets the last system; one for a pair gets the last and first."""
    staged = {"half_width": HALF_WIDTH, "initial": INITIAL}

    def mean(x: NDArray) -> object:
        return estimators.two_stage_mean(x[:, -1], **staged)

    def paired(x: NDArray) -> object:
        return estimators.paired_interval(x[:, -1, :INITIAL], x[:, 0, :INITIAL])

    def paired_two_stage(x: NDArray) -> object:
        return estimators.two_stage_paired(x[:, [-1, 0]], **staged)

    def one_stage(x: NDArray, best: str) -> object:
        return estimators.compare_with_best(x[..., :INITIAL], best=best)

    procedures = {
        Procedure("mean"): mean,
        Procedure("paired"): paired,
        Procedure("paired-two-stage"): paired_two_stage,
    }
    for best in GOALS:
        procedures |= {
            Procedure("best", best): partial(one_stage, best=best),
            Procedure("best-two-stage", best): partial(
                estimators.two_stage_best, best=best, **staged
            ),
            Procedure("spherical", best): partial(
                estimators.two_stage_spherical, best=best, **staged
            ),
        }
    return procedures


PROCEDURES = list(_procedures())
BONFERRONI = Procedure("best-two-stage", "max")
LARGE_K = Procedure("spherical", "max")


def coverage(setting: Setting, streams: Streams) -> Measurements:
    model = systems(setting.k, setting.variances, setting.sphericity)
    truths = {best: model.differences_from_best(best) for best in GOALS}

    def truth(result: object) -> NDArray | float:
        # The first mean is 0, so the last mean is also the pair's difference.
        return truths[result.best] if isinstance(result, Comparison) else model.means[-1]

    for procedure, scores in run_to_goal(model, streams, 32 * setting.k, _procedures(), truth):
        yield study_key("coverage", setting, procedure), scores["coverage"]
        if procedure in (BONFERRONI, LARGE_K):
            yield study_key("sample_size", setting, procedure), scores["sample_size"]


EXPERIMENTS = [
    PaperExperiment(
        f"k={setting.k} {setting.variances} {setting.sphericity}",
        partial(coverage, setting),
        2000,
        91_000,  # a standard error of 0.001 at a coverage of 0.9, and none is lower
        8 * setting.k,
    )
    for setting in SETTINGS
]
