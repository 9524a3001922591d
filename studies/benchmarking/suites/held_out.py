"""The held-out half of each suite. No constant of any method may be fitted on these families."""

from .... import processes as p
from ....processes.pairs import PerDelayed
from ....processes.state_logs import QueueLog
from ....processes.transformed import independent_values
from ..scenario import Scenario
from .suite import grid, grid_of_runs, quantile_grid, scenario

SCENARIOS: dict[str, list[Scenario]] = {}  # by the name of the suite

_BURSTY = p.MG1(0.7, scv=4)
_TANDEM = p.Tandem([0.8, 0.7, 0.8])
_PARETO = p.WithMarginal(p.AR1(0.8), "lomax", [3])
_NETWORK = p.ClosedNetwork.central_server(cpu=0.015)
_THREE_SCALES = p.Sum([p.AR1(0.3), p.AR1(0.9), p.AR1(0.995)], weights=[1, 0.6, 0.2])

_ONE_RUN = {
    "M/H2/1 rho=0.7": _BURSTY,
    "tandem queue": _TANDEM,
    "Metropolis step=0.5": p.Metropolis(0.5),
    "Metropolis step=10": p.Metropolis(10),
    "Pareto copula phi=0.8": _PARETO,
    "three time scales": _THREE_SCALES,
    "inventory cost": p.Inventory(),
}
SCENARIOS["quantiles"] = [
    *quantile_grid(_ONE_RUN, [2000], [0.5, 0.9, 0.95]),
    *quantile_grid(_ONE_RUN, [8000], [0.95]),
]

_STATIONARY = {
    "M/H2/1 rho=0.7": _BURSTY,
    "tandem queue": _TANDEM,
    "Metropolis step=0.5": p.Metropolis(0.5),
    "Pareto copula phi=0.8": _PARETO,
}
_WITH_TRANSIENT = {"Metropolis step=0.5 from 20": p.Metropolis(0.5, start=20)}
_DESIGNS = [2000] * 2, [1000] * 5, [300, 900, 2700]
_SHORT = [200] * 30
SCENARIOS["several-runs"] = [
    *grid_of_runs(_STATIONARY | _WITH_TRANSIENT, _DESIGNS),
    *grid_of_runs({"tandem queue": _TANDEM, "three time scales": _THREE_SCALES}, [_SHORT]),
]
SCENARIOS["several-runs-quantiles"] = [
    *grid_of_runs(_STATIONARY | _WITH_TRANSIENT, _DESIGNS, quantile=0.9),
    *grid_of_runs({"tandem queue": _TANDEM}, [_SHORT], quantile=0.9),
]

_FOUR_SERVERS = {"number in M/M/4 rho=0.85": QueueLog(0.85, servers=4)}
_TWENTY_SERVERS = {"number in M/M/20 rho=0.8": QueueLog(0.8, servers=20)}
_AT_CPU = {"number at the network's cpu": _NETWORK.state_log(1)}
_AT_TERMINALS = {"number at the network's terminals": _NETWORK.state_log(0)}
_ROWS = 2000, 10_000
SCENARIOS["time-averages"] = grid(_FOUR_SERVERS | _TWENTY_SERVERS | _AT_CPU | _AT_TERMINALS, _ROWS)
SCENARIOS["time-shares"] = [
    *grid(_FOUR_SERVERS, _ROWS, above=3),
    *grid(_TWENTY_SERVERS, _ROWS, above=20),
    *grid(_AT_CPU, _ROWS, above=0),
    *grid(_AT_CPU, _ROWS, above=10),
]
SCENARIOS["time-quantiles"] = quantile_grid(_FOUR_SERVERS | _TWENTY_SERVERS | _AT_CPU, _ROWS, [0.9])
SCENARIOS["several-runs-time-averages"] = grid_of_runs(
    _FOUR_SERVERS | _TWENTY_SERVERS | _AT_CPU, _DESIGNS
)

_CONTINUOUS = {
    "gamma shape=0.5": independent_values("gamma", 0.5),
    "Weibull shape=0.7": independent_values("weibull_min", 0.7),
    "Pareto shape=3": independent_values("lomax", 3),
    "beta(5, 1)": independent_values("beta", 5, 1),
    "logistic": independent_values("logistic"),
}
_COUNTS = {
    "negative binomial(0.5, 0.2)": independent_values("nbinom", 0.5, 0.2),
    "binomial(3, 0.1)": independent_values("binom", 3, 0.1),
    "inventory first 3": p.Inventory().terminating(3),
}
_SIZES = 10, 20, 60
SCENARIOS["replications"] = grid(_CONTINUOUS | _COUNTS, _SIZES, independent=True)
SCENARIOS["replication-shares"] = [
    *grid({"Pareto shape=3": _CONTINUOUS["Pareto shape=3"]}, _SIZES, above=1, independent=True),
    *grid({"logistic": _CONTINUOUS["logistic"]}, _SIZES, above=-1, independent=True),
]
SCENARIOS["replication-quantiles"] = quantile_grid(_CONTINUOUS, [60], [0.5, 0.9], independent=True)

_PAIRS = {
    "gamma over Weibull": p.Pairs(
        independent_values("gamma", 0.5), independent_values("weibull_min", 1.5), slope=1
    ),
    "Pareto over beta": p.Pairs(independent_values("lomax", 3), independent_values("beta", 2, 2)),
    "logistic over gamma": p.Pairs(
        independent_values("logistic"), independent_values("gamma", 1.5), slope=3
    ),
    "counts over counts": p.Pairs(
        independent_values("nbinom", 1, 0.4), independent_values("nbinom", 4, 0.4), slope=0.5
    ),
}
SCENARIOS["ratios"] = grid(_PAIRS, (15, 30, 60), independent=True)

_PAIRS_ALONG_A_RUN = {
    "M/H2/1 delay of the delayed rho=0.7": PerDelayed(_BURSTY),
    "inventory cost over uptime": p.Pairs(p.Inventory(), p.TwoStateChain(up=0.1, down=0.03)),
    "Pareto copula over tandem queue": p.Pairs(_PARETO, p.Tandem([0.6, 0.6]), slope=0.2),
}
SCENARIOS["run-ratios"] = grid(_PAIRS_ALONG_A_RUN, (640, 2560, 10240))
SCENARIOS["several-runs-ratios"] = grid_of_runs(_PAIRS_ALONG_A_RUN, _DESIGNS)

_CYCLIC = {
    "Weibull copula period=12": p.WithMarginal(p.DampedOscillator(12), "weibull_min", [1.5]),
    "Pareto copula period=45": p.WithMarginal(p.DampedOscillator(45, damping=0.97), "lomax", [5]),
    "tandem queue with a cycle period=40": p.WithCycle(
        p.Tandem([0.5, 0.6]), amplitude=4, period=40
    ),
    "Metropolis with a cycle period=100": p.WithCycle(p.Metropolis(2.5), amplitude=1, period=100),
    "inventory with a season period=52": p.WithCycle(p.Inventory(), amplitude=20, period=52),
}
SCENARIOS["oscillating"] = grid(_CYCLIC, (250, 500, 2000))

SCENARIOS["clustered-events"] = [
    scenario(label, process, n, above=threshold)
    for label, process, threshold in [
        ("two-state rare", p.TwoStateChain(up=0.01, down=0.1), 0),
        ("two-state mostly on", p.TwoStateChain(up=0.2, down=0.01), 0),
        ("M/H2/1 rho=0.7", _BURSTY, 12),
        ("tandem queue", _TANDEM, 18),
        ("Metropolis step=0.5", p.Metropolis(0.5), 1.5),
    ]
    for n in (500, 2000, 8000)
]

SCENARIOS["regenerative"] = grid(
    {"M/D/1 rho=0.7": p.MG1(0.7, scv=0), "M/H2/1 rho=0.7": _BURSTY}, (2560, 10240)
)
