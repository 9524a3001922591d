"""The suites for warm-up rules and for bias tests, which have the same added transients.

No constant of any method may be fitted on the held-out halves. No truth is 0, so that shrinking
towards 0 gains nothing.
"""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from .... import processes as p
from ....processes.central_server import CentralServer
from ....processes.transformed import Rescaled
from ....processes.transient import WarmedUp
from ..scenario import Scenario
from .suite import DEVELOPMENT, Suite, scenario

_LENGTH = 4000
_WARMUP_HEIGHTS, _TEST_HEIGHTS = (0.5, 2, 8), (0.25, 0.5, 1, 2)  # standard deviations, or nearly
_SETTLED = 5000  # values; over ten relaxation times of the held-out queues

_RULES = (
    *("no_cut", "fixed_10", "fixed_25", "fixed_50"),
    *("mser", "confirmed_mser", "chodera", "window_rule"),
)
_TESTS = "schruben", "variance_ratio", "geweke"


class _Model(NamedTuple):
    """A stationary process, and the transients that it gets."""

    label: str
    stationary: p.Process
    n: int
    shapes: Sequence[tuple[str, float, int]] = ()
    """The shape of an added transient, its length as a proportion of the run, and its sign."""
    starts: Sequence[tuple[str, p.Process]] = ()
    """The same model from other states."""

    def scenarios(self, heights: Sequence[float]) -> list[Scenario]:
        def make(words: str, process: p.Process, height: float | None = None) -> Scenario:
            label = f"{self.label}, {words}"
            return scenario(label, process, self.n, height=height, stationary=self.stationary)

        made = [make("no transient", self.stationary)]
        for shape, length, sign in self.shapes:
            words = f"{'negative ' if sign < 0 else ''}{shape} over {length:.0%}"
            biased = partial(p.ShapedTransient, self.stationary, shape=shape, length=length)
            made += [make(words, biased(height=sign * height), height) for height in heights]
        return made + [make(f"from {start}", process) for start, process in self.starts]


def _mm1(rho: float, n: int, *overloads: int) -> _Model:
    starts = [(str(start), p.MM1(rho, start=start)) for start in overloads]
    steady = p.MM1(rho, start="steady")
    return _Model(f"M/M/1 rho={rho}", steady, n, starts=[("empty", p.MM1(rho)), *starts])


def _from_empty(label: str, queue: p.Process, n: int) -> _Model:
    return _Model(label, WarmedUp(queue, _SETTLED), n, starts=[("empty", queue)])


def _central_server(n: int) -> _Model:
    """Its overload has every job at the slowest unit."""
    usual, overloaded = (
        CentralServer((1, 0.5, 0.25), (0.8, 0.2), start) for start in ((20, 0, 0), (0, 0, 20))
    )
    return _Model("central server", WarmedUp(usual, _SETTLED), n, starts=[("overload", overloaded)])


_DEVELOPMENT = (
    _Model("normal", p.Normal(mu=10), _LENGTH, [("shift", 0.01, 1)]),
    _Model(
        "AR(1) phi=0.9",
        p.AR1(0.9, mu=5),
        _LENGTH,
        [("shift", 0.1, 1), ("linear", 0.4, -1), ("quadratic", 1, 1), ("oscillating", 0.4, 1)],
    ),
    _Model("EAR(1)", p.ExponentialAR1(0.8), _LENGTH, [("exponential", 0.4, -1)]),
)
_HELD_OUT = (
    _Model(
        "Metropolis",
        Rescaled(p.Metropolis(1), shift=-7),
        _LENGTH,
        [("shift", 0.4, -1), ("exponential", 0.1, 1), ("oscillating", 1, -1)],
        [("far away", Rescaled(p.Metropolis(1, start=50), shift=-7))],
    ),
    _Model(
        "copula",
        p.WithMarginal(p.AR1(0.7), "expon", [2]),
        _LENGTH,
        [("quadratic", 0.4, 1), ("linear", 0.1, -1)],
    ),
    _Model(
        "two-state chain",
        Rescaled(p.TwoStateChain(up=0.05, down=0.1), scale=2),
        _LENGTH,
        [("linear", 1, 1)],
    ),
)


def _for_rules(name: str, models: Sequence[_Model], note: str = "") -> Suite:
    return Suite(name, _scenarios(models, _WARMUP_HEIGHTS), _RULES, 1, "warmup", note)


def _for_tests(name: str, models: Sequence[_Model], note: str = "") -> Suite:
    return Suite(name, _scenarios(models, _TEST_HEIGHTS), _TESTS, 1, "bias-test", note)


def _scenarios(models: Sequence[_Model], heights: Sequence[float]) -> list[Scenario]:
    return [one for model in models for one in model.scenarios(heights)]


_HELD_OUT_QUEUES = (
    _from_empty("M/H2/1 rho=0.85", p.MG1(0.85, scv=2), _LENGTH),
    _from_empty("tandem queue", p.Tandem([0.9, 0.8]), _LENGTH),
    _central_server(1000),
)
# No baseline keeps its size on a busy M/M/1 queue, where all would rank below a coin toss. So in
# both halves the tests get light queues, which run for about a thousand autocorrelation times.
_LIGHT_HELD_OUT_QUEUES = (
    _from_empty("M/D/1 rho=0.5", p.MG1(0.5, scv=0), 20_000),
    _from_empty("light tandem", p.Tandem([0.5, 0.4]), 20_000),
    _central_server(20_000),
)

SUITES = (
    _for_rules(
        "warmup-v1", [*_DEVELOPMENT, _mm1(0.8, 2000, 50), _mm1(0.9, 10_000, 150)], DEVELOPMENT
    ),
    _for_rules("warmup-held-out-v1", [*_HELD_OUT, *_HELD_OUT_QUEUES]),
    _for_tests("bias-tests-v1", [*_DEVELOPMENT, _mm1(0.5, 20_000, 15, 30)], DEVELOPMENT),
    _for_tests("bias-tests-held-out-v1", [*_HELD_OUT, *_LIGHT_HELD_OUT_QUEUES]),
)
