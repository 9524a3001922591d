"""The suites for selection. No constant of any method may be fitted on the held-out one."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from .... import processes as p
from ....estimators.core.inputs import Floats
from ....processes.transformed import Rescaled
from ..scenario import Scenario
from .suite import DEVELOPMENT, Suite, scenario

BASELINES = "rinott", "nsgs", "kn", "ocba", "select", "paired_select"
_SD = 2.0  # times δ; a first stage of 10 then seldom decides

_Pattern = Callable[[int], Floats]
"""Gives a multiple of δ for each of k systems, the best first."""
_Output = Callable[[float, float], p.Process]
"""Makes a system with a given mean and standard deviation."""


def _slippage(k: int) -> Floats:
    return np.minimum(np.arange(k), 1.0)


def _decreasing(step: float) -> _Pattern:
    return lambda k: np.linspace(0, step * (k - 1), k)


def _two_groups(k: int) -> Floats:
    """Half of the others trail the best by δ, and the rest by 3δ."""
    return _slippage(k) * np.where(np.arange(k) <= k // 2, 1, 3)


def _spread(first: float, last: float) -> _Pattern:
    return lambda k: _SD * np.geomspace(first, last, k)


def _equal(k: int) -> Floats:
    return np.full(k, _SD)


def _normal(mean: float, sd: float) -> p.Process:
    return p.Normal(mu=mean, sigma=sd)


def _like(process: p.Process) -> _Output:
    def output(mean: float, sd: float) -> p.Process:
        scale = sd / math.sqrt(process.variance_parameter)
        return Rescaled(process, scale=scale, shift=mean - scale * process.mean)

    return output


def _configuration(
    label: str,
    sizes: Sequence[int],
    shortfalls: _Pattern = _slippage,
    sds: _Pattern = _equal,
    output: _Output = _normal,
    correlation: float = 0,
    best: float = 10,
    delta: float = 1,
) -> list[Scenario]:
    made = []
    for k in sizes:
        means, sd = best - delta * shortfalls(k), delta * sds(k)
        if correlation:
            correlations = np.where(np.eye(k), 1, correlation)
            systems = p.Systems(p.CorrelatedSystems(means, correlations * np.outer(sd, sd)))
        else:
            systems = p.Systems(list(map(output, means.tolist(), sd.tolist())))
        made.append(scenario(label, systems, delta=delta))
    return made


_EXPONENTIAL = _like(p.ExponentialAR1(0))
_DEVELOPMENT = [
    *_configuration("slippage", (2, 5, 20, 100)),
    *_configuration("decreasing means", (5, 20, 100), _decreasing(1)),
    *_configuration("means δ/4 apart", [10], _decreasing(0.25)),
    *_configuration("rising variances", (5, 20), sds=_spread(0.5, 2)),
    *_configuration("falling variances", (5, 20), sds=_spread(2, 0.5)),
    *_configuration("correlation 0.5", (5, 20), correlation=0.5),
    *_configuration("exponential output", (2, 10), output=_EXPONENTIAL),
]

# The chance of a 1 is the same from both states of this chain, so its values are independent.
_RARE = 0.2
_BINARY = _like(p.TwoStateChain(up=_RARE, down=1 - _RARE))
_GAMMA = _like(p.Sum([p.ExponentialAR1(0)] * 2, weights=[1, 1]))
# The means and δ differ from the development half's, so that no constant can be tuned to them.
_HELD_OUT = [
    *_configuration("two groups", (3, 10, 50), _two_groups, best=-4, delta=0.25),
    *_configuration("means δ/2 apart", (4, 30), _decreasing(0.5), best=300, delta=5),
    *_configuration("high variances", (3, 10), sds=_spread(2, 2), best=1, delta=0.1),
    *_configuration(
        "falling means and variances",
        (10, 100),
        _decreasing(1),
        _spread(2, 0.5),
        best=70,
        delta=0.5,
    ),
    *_configuration(
        "correlation 0.8", (3, 10), sds=_spread(1, 2), correlation=0.8, best=-50, delta=2
    ),
    *_configuration("gamma output", (2, 5), output=_GAMMA, best=25, delta=3),
    *_configuration("two-point output", (3, 10), output=_BINARY, best=2, delta=0.2),
]

SUITES = (
    Suite("selection-v1", _DEVELOPMENT, BASELINES, 1, "selection", DEVELOPMENT),
    Suite("selection-held-out-v1", _HELD_OUT, BASELINES, 0, "selection"),
)
