"""Scenarios, and the named suites of them. A released suite never changes; it gets a successor."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass

from ... import processes as p
from ..._runtime.checks import InputError, count, number
from . import baselines

LONGEST_RUN = 10**7
LENGTHS = 640, 2560, 10240


@dataclass(frozen=True)
class Scenario:
    """Runs of `n` values, judged against `process.mean`.

    A sequential procedure is asked for the relative `precision`, and `n` is its cap.
    """

    process: p.Process
    n: int
    _: KW_ONLY
    label: str = ""
    precision: float | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.process, p.Process):
            raise InputError(
                f"a scenario needs a Process, such as a CustomProcess, not {self.process!r}"
            )
        object.__setattr__(self, "n", count("a scenario's n", self.n, 2, LONGEST_RUN))
        object.__setattr__(self, "label", self.label or repr(self.process))
        if self.precision is not None:
            number("precision", self.precision, above=0, below=1)

    @property
    def name(self) -> str:
        """With the seed, it fixes the scenario's random streams."""
        return f"{self.label} " + (
            f"precision={self.precision:g}" if self.precision else f"n={self.n}"
        )


@dataclass(frozen=True)
class Suite:
    name: str
    scenarios: Sequence[Scenario]
    baselines: Sequence[str]
    focus: int = 0
    """The scenario of the zip plot and the coverage function."""


def _grid(
    processes: Mapping[str, p.Process], lengths: Sequence[int], longest: Sequence[str] = ()
) -> list[Scenario]:
    return [
        Scenario(process, n, label=label)
        for label, process in processes.items()
        for n in [*lengths, *[100_000] * (label in longest)]
    ]


def _goals(processes: Mapping[str, p.Process], precisions: Sequence[float]) -> list[Scenario]:
    return [
        Scenario(process, 4_000_000, label=label, precision=precision)
        for label, process in processes.items()
        for precision in precisions
    ]


_STEADY_STATE = {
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
_TRANSIENT = {
    "M/M/1 rho=0.8 from 50": p.MM1(0.8, start=50),
    "M/M/1 rho=0.9 from empty": p.MM1(0.9),
    "AR(1) phi=0.9 slow bias": p.WithTransient(p.AR1(0.9), height=2),
    "AR(1) phi=0.5 fast bias": p.WithTransient(p.AR1(0.5), height=-5, decay=50),
    "exponential AR slow bias": p.WithTransient(p.ExponentialAR1(0.9), height=-1),
}
_SEQUENTIAL = {
    **{label: _STEADY_STATE[label] for label in list(_STEADY_STATE)[:3]},
    "AR(1) phi=0.99 mean=2": p.AR1(0.99, mu=2),
    "exponential AR phi=0.9": p.ExponentialAR1(0.9),
}

SUITES = {
    suite.name: suite
    for suite in [
        Suite(
            "steady-state-v1",
            _grid(_STEADY_STATE, LENGTHS, ["M/M/1 rho=0.9", "AR(1) phi=0.99"]),
            baselines.STEADY_STATE,
            7,
        ),
        Suite(
            "held-out-v1",
            _grid(_HELD_OUT, LENGTHS, ["M/H2/1 rho=0.7", "three time scales"]),
            baselines.STEADY_STATE,
            4,
        ),
        Suite("terminating-v1", _grid(_TERMINATING, (10, 20, 40, 160)), baselines.INDEPENDENT, 9),
        Suite("transient-v1", _grid(_TRANSIENT, LENGTHS), baselines.TRANSIENT, 7),
        Suite("sequential-v1", _goals(_SEQUENTIAL, (0.15, 0.075)), baselines.LONG_RUN, 2),
        Suite(
            "sequential-terminating-v1",
            _goals(_TERMINATING, (0.2, 0.1)),
            baselines.STOPPING_RULES,
            4,
        ),
    ]
}

SuiteLike = str | p.Process | Scenario | Sequence[Scenario]


def as_suite(suite: SuiteLike) -> Suite:
    """A name without a version means its first."""
    if isinstance(suite, str):
        if (found := SUITES.get(suite) or SUITES.get(f"{suite}-v1")) is None:
            raise InputError(f"there is no suite {suite!r}; choose from {', '.join(SUITES)}")
        return found
    if isinstance(suite, p.Process):
        suite = [Scenario(suite, n) for n in LENGTHS]
    scenarios = list(suite) if isinstance(suite, Sequence) else [suite]
    if not scenarios or not all(isinstance(scenario, Scenario) for scenario in scenarios):
        raise InputError("a suite must be a name, a Process, or a list of Scenario objects")
    if len({scenario.name for scenario in scenarios}) < len(scenarios):
        raise InputError("two scenarios have the same name; give each its own label")
    short = max(scenario.n for scenario in scenarios) < 128
    fixed = baselines.INDEPENDENT if short else baselines.STEADY_STATE
    return Suite("custom", scenarios, baselines.LONG_RUN if scenarios[0].precision else fixed)
