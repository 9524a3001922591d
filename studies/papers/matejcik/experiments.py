"""The coverage study that Matejcik's paper lacks: his six 95% procedures on normal systems."""

from collections.abc import Callable
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .... import estimators
from ....estimators.comparisons.best import Comparison
from ....processes import CorrelatedSystems
from ....processes.streams import Streams
from ..design import Measurements, PaperExperiment
from ..keys import Key, key
from ..stopping import run_to_goal
from .example import GOALS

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
