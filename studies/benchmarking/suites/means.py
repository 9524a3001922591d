"""Suites for the mean of one run or of replications."""

from collections.abc import Mapping, Sequence

from .... import processes as p
from ..scenario import Scenario
from .suite import DEVELOPMENT, Suite, goal_grid, grid

LENGTHS = 640, 2560, 10240
_LONG = 100_000
_SEQUENTIAL_CAP = 4_000_000

# Baselines are spelled out, so that a new method joins a suite only by choice.
AUTOMATED = "lbatch", "abatch", "scpc"
STEADY_STATE = (
    "mean_interval",
    "batch_means_5",
    "batch_means_20",
    "ar2_batch_means",
    "autocorrelation_batch_means",
    "overlapping_batch_means",
    "area_f2",
    "overlapping_area_f2",
    "cramer_von_mises_g2",
    "overlapping_cramer_von_mises_g2",
    "lp_area",
    "lp_sup",
    "lugsail",
    "geyer",
    "cosine",
    "heidelberger_welch",
    "n_skart",
    "replication_deletion",
    "gamma_method",
    "ar_spectrum",
    *AUTOMATED,
)
INDEPENDENT = "t_interval", "willink", "confidence_sequence", "replication_interval"
TRANSIENT = (
    "mean_interval",
    "batch_means_20",
    "lp_area",
    "n_skart",
    "replication_deletion",
    "mser5+mean_interval",
    "mser5+batch_means_20",
    "confirmed_mser+mean_interval",
    "confirmed_mser+batch_means_20",
    "schruben+mean_interval",
    "schruben+batch_means_20",
    "f_test+mean_interval",
    "f_test+batch_means_20",
    *AUTOMATED,
)
LONG_RUN = "sequential_mean_interval", "law_carson", "skart"
STOPPING_RULES = "relative_width", "modified_edelman", "nadas", "confidence_sequence", "hoad"

_DEVELOPMENT = {
    "M/M/1 rho=0.5": p.MM1(0.5),
    "M/M/1 rho=0.8": p.MM1(0.8),
    "M/M/1 rho=0.9": p.MM1(0.9),
    "AR(1) phi=-0.5": p.AR1(-0.5),
    "AR(1) phi=0.9": p.AR1(0.9),
    "AR(1) phi=0.99": p.AR1(0.99),
    "two time scales": p.Sum([p.AR1(0.5), p.AR1(0.98)], weights=[1, 0.5]),
    "exponential AR phi=0.9": p.ExponentialAR1(0.9),
    "lognormal AR phi=0.8": p.LognormalAR1(0.8),
    "independent normal": p.Normal(),
    "independent exponential": p.ExponentialAR1(0),
}
# Never tune mean_interval on these.
_HELD_OUT = {
    "M/D/1 rho=0.85": p.MG1(0.85, scv=0),
    "M/H2/1 rho=0.7": p.MG1(0.7, scv=4),
    "two-state even": p.TwoStateChain(up=0.02, down=0.02),
    "two-state rare": p.TwoStateChain(up=0.01, down=0.1),
    "inventory cost": p.Inventory(),
    "closed network": p.ClosedNetwork.central_server(cpu=0.015),
    "three time scales": p.Sum([p.AR1(0.3), p.AR1(0.9), p.AR1(0.995)], weights=[1, 0.6, 0.2]),
    "MA(1) theta=-0.8": p.MA1(-0.8),
    "independent lifetimes": p.Reliability(),
}
_TERMINATING = {
    "M/M/1 first 25": p.MM1(0.9).terminating(25),
    "inventory first 12": p.Inventory().terminating(12),
    "reliability": p.Reliability(),
    "lognormal": p.LognormalAR1(0),
    "normal": p.Normal(mu=2),
}
_WITH_TRANSIENT = {
    "M/M/1 rho=0.8 from 50": p.MM1(0.8, start=50),
    "M/M/1 rho=0.9 from empty": p.MM1(0.9),
    "AR(1) phi=0.9 slow bias": p.WithTransient(p.AR1(0.9), height=2),
    "AR(1) phi=0.5 fast bias": p.WithTransient(p.AR1(0.5), height=-5, decay=50),
    "exponential AR slow bias": p.WithTransient(p.ExponentialAR1(0.9), height=-1),
}
_SEQUENTIAL = {
    **{label: _DEVELOPMENT[label] for label in list(_DEVELOPMENT)[:3]},
    "AR(1) phi=0.99 mean=2": p.AR1(0.99, mu=2),
    "exponential AR phi=0.9": p.ExponentialAR1(0.9),
}


def _runs(processes: Mapping[str, p.Process], also_long: Sequence[str]) -> list[Scenario]:
    scenarios = []
    for label, process in processes.items():
        lengths = (*LENGTHS, _LONG) if label in also_long else LENGTHS
        scenarios += grid({label: process}, lengths)
    return scenarios


SUITES = (
    Suite(
        "steady-state-v1",
        _runs(_DEVELOPMENT, ["M/M/1 rho=0.9", "AR(1) phi=0.99"]),
        STEADY_STATE,
        focus=7,
        note="simcover's mean_interval was fitted on this suite; held-out-v1 is the test.",
    ),
    Suite(
        "held-out-v1",
        _runs(_HELD_OUT, ["M/H2/1 rho=0.7", "three time scales"]),
        STEADY_STATE,
        focus=4,
    ),
    Suite(
        "terminating-v1",
        grid(_TERMINATING, (10, 20, 40, 160), independent=True),
        INDEPENDENT,
        focus=9,
        note=DEVELOPMENT,
    ),
    Suite("transient-v1", grid(_WITH_TRANSIENT, LENGTHS), TRANSIENT, focus=7, note=DEVELOPMENT),
    Suite(
        "sequential-v1",
        goal_grid(_SEQUENTIAL, _SEQUENTIAL_CAP, (0.15, 0.075)),
        LONG_RUN,
        focus=2,
        note=DEVELOPMENT,
    ),
    Suite(
        "sequential-terminating-v1",
        goal_grid(_TERMINATING, _SEQUENTIAL_CAP, (0.2, 0.1), independent=True),
        STOPPING_RULES,
        focus=4,
        note=DEVELOPMENT,
    ),
)
