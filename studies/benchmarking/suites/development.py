"""The development half of each suite: the families on which simcover's constants may be fitted."""

from .... import processes as p
from ....processes.oscillating import PeriodicQueue
from ....processes.pairs import PerDelayed
from ....processes.transformed import independent_values
from ....processes.transient import StartedAR1
from ..scenario import Scenario
from .suite import grid, grid_of_runs, quantile_grid, scenario

SCENARIOS: dict[str, list[Scenario]] = {}  # by the name of the suite

_TWO_SCALES = p.Sum([p.AR1(0.5), p.AR1(0.98)], weights=[1, 0.5])

_ONE_RUN = {
    "M/M/1 rho=0.9": p.MM1(0.9),
    "M/M/1 rho=0.8": p.MM1(0.8),
    "AR(1) phi=0.9": p.AR1(0.9),
    "two time scales": _TWO_SCALES,
    "exponential AR phi=0.9": p.ExponentialAR1(0.9),
    "lognormal AR phi=0.8": p.LognormalAR1(0.8),
}
# Its median is the atom at 0, where the ideal width is 0 and relative widths have no meaning.
_MOSTLY_ZERO = {"M/M/1 rho=0.4": p.MM1(0.4)}
SCENARIOS["quantiles"] = [
    *quantile_grid(_ONE_RUN, [2000], [0.5, 0.9, 0.95]),
    *quantile_grid(_MOSTLY_ZERO, [2000], [0.7, 0.95]),
    *quantile_grid(_ONE_RUN, [10_000], [0.95]),
]

_STATIONARY = {
    "AR(1) phi=0.9": p.AR1(0.9),
    "M/M/1 rho=0.8": p.MM1(0.8),
    "lognormal AR phi=0.8": p.LognormalAR1(0.8),
}
_WITH_TRANSIENT = {
    "AR(1) phi=0.95 from 10": StartedAR1(0.95, start=10),
    "M/M/1 rho=0.8 from 50": p.MM1(0.8, start=50),
}
_SLOW = {"M/M/1 rho=0.9": p.MM1(0.9), "AR(1) phi=0.99": p.AR1(0.99)}
_DESIGNS = [2000] * 2, [1000] * 4, [500, 1000, 3000]
_SHORT = [200] * 30
SCENARIOS["several-runs"] = [
    *grid_of_runs(_STATIONARY | _WITH_TRANSIENT, _DESIGNS),
    *grid_of_runs(_SLOW, [_SHORT]),
]
SCENARIOS["several-runs-quantiles"] = [
    *grid_of_runs(_STATIONARY | _WITH_TRANSIENT, _DESIGNS, quantile=0.9),
    *grid_of_runs(_SLOW, [_SHORT], quantile=0.9),
]

_LIGHT = {"number in M/M/1 rho=0.5": p.MM1(0.5).state_log()}
_BUSY = {"number in M/M/1 rho=0.8": p.MM1(0.8).state_log()}
_HEAVY = {"number in M/M/1 rho=0.9": p.MM1(0.9).state_log()}
_CROWDED = {"number in M/M/1 rho=0.8 from 50": p.MM1(0.8, start=50).state_log()}
_ROWS = 1280, 5120, 20_480
SCENARIOS["time-averages"] = grid(_LIGHT | _BUSY | _HEAVY, _ROWS)
SCENARIOS["time-shares"] = [*grid(_LIGHT | _HEAVY, _ROWS, above=0), *grid(_BUSY, _ROWS, above=10)]
SCENARIOS["time-quantiles"] = quantile_grid(_BUSY | _HEAVY, (4000, 16_000), [0.75, 0.95])
SCENARIOS["several-runs-time-averages"] = grid_of_runs(_LIGHT | _BUSY | _CROWDED, _DESIGNS)

_CONTINUOUS = {
    "reliability": p.Reliability(),
    "normal": p.Normal(mu=2),
    "exponential": p.ExponentialAR1(0),
    "lognormal": p.LognormalAR1(0),
}
_OTHERS = {
    "M/M/1 first 25": p.MM1(0.9).terminating(25),
    "Poisson mean=0.5": independent_values("poisson", 0.5),
    "Poisson mean=4": independent_values("poisson", 4),
}
_COINS = {
    f"Bernoulli p={chance}": independent_values("bernoulli", chance) for chance in (0.06, 0.2, 0.5)
}
_SIZES = 10, 20, 60
_TRIALS = 12, 25, 60
SCENARIOS["replications"] = [
    *grid(_CONTINUOUS | _OTHERS, _SIZES, independent=True),
    *grid(_COINS, _TRIALS, independent=True),
]
SCENARIOS["replication-shares"] = grid(_COINS, _TRIALS, above=0, independent=True)
SCENARIOS["replication-quantiles"] = quantile_grid(_CONTINUOUS, [60], [0.5, 0.9], independent=True)

_PAIRS = {
    "M/M/1 busy cycles rho=0.5": p.MM1(0.5).cycles(),
    "normal over normal": p.Pairs(p.Normal(mu=1), p.Normal(mu=4), slope=1),
    "lognormal over exponential": p.Pairs(p.LognormalAR1(0), p.ExponentialAR1(0), slope=2),
    "exponential over Poisson": p.Pairs(p.ExponentialAR1(0), independent_values("poisson", 3)),
}
SCENARIOS["ratios"] = grid(_PAIRS, (15, 30, 60), independent=True)

_PAIRS_ALONG_A_RUN = {
    "M/M/1 delay of the delayed rho=0.8": PerDelayed(p.MM1(0.8)),
    "AR(1) over AR(1)": p.Pairs(p.AR1(0.9, mu=1), p.AR1(0.8, mu=3), slope=1),
    "lognormal AR over exponential AR": p.Pairs(p.LognormalAR1(0.8), p.ExponentialAR1(0.9)),
}
SCENARIOS["run-ratios"] = grid(_PAIRS_ALONG_A_RUN, (640, 2560, 10240))
SCENARIOS["several-runs-ratios"] = grid_of_runs(_PAIRS_ALONG_A_RUN, _DESIGNS)

_CYCLIC = {
    "damped oscillator period=30": p.DampedOscillator(30),
    "damped oscillator period=10": p.DampedOscillator(10, damping=0.9),
    "queue with a daily cycle period=48": PeriodicQueue(0.7, swing=0.8, period=48),
    "AR(1) with a cycle period=24": p.WithCycle(p.AR1(0.5), amplitude=2, period=24),
    "AR(1) with a cycle period=100": p.WithCycle(p.AR1(0.8), amplitude=1, period=100),
}
SCENARIOS["oscillating"] = grid(_CYCLIC, (250, 500, 2000))

SCENARIOS["clustered-events"] = [
    scenario(label, process, n, above=threshold)
    for label, process, threshold in [
        ("M/M/1 rho=0.8", p.MM1(0.8), 8),
        ("M/M/1 rho=0.8", p.MM1(0.8), 0),
        ("M/M/1 rho=0.5", p.MM1(0.5), 2.5),
        ("AR(1) phi=0.9", p.AR1(0.9), 1.5),
        ("exponential AR phi=0.9", p.ExponentialAR1(0.9), 3),
    ]
    for n in (500, 2000, 8000)
]

SCENARIOS["regenerative"] = grid(
    {"M/M/1 rho=0.5": p.MM1(0.5), "M/M/1 rho=0.8": p.MM1(0.8)}, (2560, 10240)
)
