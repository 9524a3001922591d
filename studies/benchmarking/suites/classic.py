"""The test problems of the literature on steady-state output, at its run lengths.

No constant of any method may be fitted on these suites.
"""

from .... import processes as p
from ....processes.artop import Artop
from ....processes.central_server import CentralServer
from ....processes.lifo import LifoMM1
from ....processes.tandem import TandemDelays
from ....processes.transformed import Rescaled
from ....processes.transient import AR1FromState
from .halves import QUANTILE_BASELINES
from .means import LONG_RUN, STEADY_STATE
from .suite import Suite, goal_grid, grid, quantile_grid

_SEQUENTIAL_CAP = 10_000_000  # some thirty times what the hardest goal needs


def _mm1(rho: float, start: int = 0) -> p.Process:
    """This literature fixes the service rate at 1, where `MM1` fixes the arrival rate."""
    return Rescaled(p.MM1(rho, start=start), scale=1 / rho)


_EMPTY = {"M/M/1 rho=0.9 from empty": _mm1(0.9)}
_CROWDED = {"M/M/1 rho=0.9 from 113": _mm1(0.9, start=113)}
_LIGHTER = {"M/M/1 rho=0.8 from empty": _mm1(0.8)}
_OTHER_QUEUES = {
    "M/M/1 LIFO rho=0.8": LifoMM1(0.8),
    "M/H2/1 rho=0.8": p.MG1(0.8, scv=8),
    "M/M/1/M/1 rho=0.8": TandemDelays(0.8, 0.8),
}
_ARTOP = {"ARTOP phi=0.995": Artop(0.995, shape=2.1, start=3.4)}
# The means of these two are large beside their errors, so they get tighter precision goals.
_LOW_RELATIVE_ERROR = {
    "AR(1) phi=0.995 from 0": AR1FromState(0.995, mu=100, start=0),
    "central server": CentralServer((1, 0.45, 0.05), (0.9, 0.1), (5, 1, 2)),
}
_HIGH_RELATIVE_ERROR = _EMPTY | _CROWDED | _LIGHTER | _OTHER_QUEUES | _ARTOP
_ALL = _HIGH_RELATIVE_ERROR | _LOW_RELATIVE_ERROR

_MEANS = [
    *grid(_ALL, (10_000, 20_000, 50_000, 200_000)),
    *grid(_EMPTY | _ARTOP, [1_000_000]),
]
_GOALS = [
    *goal_grid(_HIGH_RELATIVE_ERROR, _SEQUENTIAL_CAP, (0.15, 0.075)),
    *goal_grid(_LOW_RELATIVE_ERROR, _SEQUENTIAL_CAP, (0.0375, 0.01875)),
]
# A quantile costs several times as much as a mean, so this grid is thinner.
_FOR_QUANTILES = _EMPTY | _CROWDED | _OTHER_QUEUES | _ARTOP | _LOW_RELATIVE_ERROR
_QUANTILES = [
    *quantile_grid(_FOR_QUANTILES, (10_000, 50_000), (0.5, 0.9)),
    *quantile_grid(_FOR_QUANTILES, (50_000, 200_000), [0.99]),
    *quantile_grid(_CROWDED, [500_000], [0.99]),
]
# No run starts in steady state, so two baselines remove a warm-up first.
_AFTER_A_WARMUP = "confirmed_mser+mean_interval", "mser5+batch_means_20"
_NOTE = (
    "simcover's methods were not fitted on this suite, but they were on other M/M/1 and AR(1) "
    "runs. The suite's parameters are recalled from the literature, and most baselines follow "
    "second-hand descriptions."
)

SUITES = (
    Suite("classic-v1", _MEANS, (*STEADY_STATE, *_AFTER_A_WARMUP), focus=1, note=_NOTE),
    Suite("classic-sequential-v1", _GOALS, LONG_RUN, note=_NOTE),
    Suite("classic-quantiles-v1", _QUANTILES, QUANTILE_BASELINES, focus=2, note=_NOTE),
)
