"""The cases for `explore`. Nothing may be tuned on the held-out half."""

import math
from collections.abc import Iterable
from dataclasses import replace

from ... import processes as p
from ...processes.transformed import independent_values
from .explore_cases import EstimateCase, ExploreCase, FitCase, SelectCase
from .explore_models import (
    central_server,
    central_server_steady_state,
    newsvendor,
    of_curve,
    of_process,
    rare_cost,
    simpy_queue,
)


def _with_baselines(*cases: ExploreCase) -> list[ExploreCase]:
    """Follow each case by the same under the paper's rules."""
    return [
        variant
        for case in cases
        for variant in (case, replace(case, name=f"{case.name}, paper's rules", paper_rules=True))
    ]


def _with_pairing(*cases: ExploreCase) -> list[ExploreCase]:
    """Follow each case by the same with common random numbers."""
    return [
        variant
        for case in cases
        for variant in (case, replace(case, name=f"{case.name}, CRN", common_random_numbers=True))
    ]


def _varied(name: str, values: Iterable[float]) -> list[dict[str, float]]:
    return [{name: value} for value in values]


def development() -> list[ExploreCase]:
    day = of_process(lambda load: p.MM1(load).terminating(100))
    normal = p.Normal(mu=1, sigma=0.3)
    line = of_curve(lambda x: 1 + x, normal)
    simpy = simpy_queue(servers=1)
    insured = _varied("insured", [False, True])
    three = SelectCase("three queues", day, _varied("load", [0.7, 0.8, 0.9]), precision=0.1)
    return [
        *_with_baselines(
            EstimateCase("a queue's daily mean wait, to 20%", day, {"load": 0.8}, precision=0.2),
            EstimateCase("a SimPy M/M/1 queue, to 20%", simpy, {"load": 0.6}, precision=0.2),
            EstimateCase("a skewed lifetime, to 30%", of_process(p.Reliability), {}, precision=0.3),
            EstimateCase("normal values, to 10%", line, {"x": 0}, precision=0.1),
            FitCase(
                "1 / (1 - load)",
                of_curve(lambda load: 1 / (1 - load), normal),
                {"load": (0.1, 0.8)},
                precision=0.1,
            ),
            FitCase("a straight line", line, {"x": (0, 1)}, precision=0.1),
            FitCase(
                "a plane",
                of_curve(lambda x, y: 5 + x + y, p.Normal(mu=1, sigma=0.1)),
                {"x": (0, 1), "y": (0, 1)},
                resolution=4,
                precision=0.03,
            ),
            FitCase("a queue's daily mean wait", day, {"load": (0.3, 0.9)}, precision=0.2),
            FitCase(
                "a wave",
                of_curve(lambda x: 2 + math.sin(14 * x), p.Normal(mu=1, sigma=0.1)),
                {"x": (0, 1)},
                resolution=32,
                precision=0.05,
            ),
            FitCase(
                "the paper's surface",
                central_server(),
                {"think": (3, 15), "cpu": (0.005, 0.025)},
                resolution=4,
                steady_state=central_server_steady_state,
                slow=True,
                precision=0.05,
            ),
        ),
        _with_baselines(three)[1],
        *_with_pairing(
            three,
            SelectCase("two SimPy M/M/1 queues", simpy, _varied("load", [0.4, 0.5]), precision=0.2),
            SelectCase(
                "five nearly equal queues",
                day,
                _varied("load", [0.8, 0.801, 0.802, 0.803, 0.804]),
                precision=0.2,
            ),
            replace(three, name="the best two of three queues", top=2),
            replace(three, name="a ranking of three queues", top=None),
            # The queues' paired differences never have the wrong sign. These ones mostly do.
            SelectCase("a loss in one run of 10", rare_cost(0.1, 10), insured, precision=0.05),
            SelectCase("a loss in one run of 50", rare_cost(0.02, 50), insured, precision=0.05),
            SelectCase("two stock levels", newsvendor(), _varied("stock", [20, 30]), precision=0.3),
        ),
    ]


def held_out() -> list[ExploreCase]:
    inventory = of_process(lambda level: p.Inventory(order_up_to=level).terminating(12))
    logistic = independent_values("logistic", 1, 0.15)
    gamma = independent_values("gamma", 4)
    weibull = of_curve(lambda x: math.exp(x), independent_values("weibull_min", 0.7))
    simpy = simpy_queue(servers=3)
    policies = SelectCase(
        "four inventory policies", inventory, _varied("level", [40, 57, 75, 95]), precision=0.02
    )
    return [
        *_with_baselines(
            EstimateCase("Weibull values, to 30%", weibull, {"x": 0}, precision=0.3),
            EstimateCase("a SimPy M/M/3 queue, to 15%", simpy, {"load": 0.7}, precision=0.15),
            EstimateCase(
                "a probability of 0.1, to 30%",
                of_process(lambda: p.Indicator(logistic, above=logistic.quantile(0.9))),
                {},
                precision=0.3,
            ),
            EstimateCase("an inventory's cost, to 2%", inventory, {"level": 57}, precision=0.02),
            FitCase(
                "x + 1 / x",
                of_curve(lambda x: x + 1 / x, logistic),
                {"x": (0.25, 3)},
                precision=0.1,
            ),
            FitCase(
                "a line with a kink",
                of_curve(lambda x: 2 + 3 * max(0, x - 0.6), logistic),
                {"x": (0, 1)},
                precision=0.1,
            ),
            FitCase("an exponential, with Weibull noise", weibull, {"x": (0, 2)}, precision=0.3),
            FitCase(
                "a peak",
                of_curve(lambda x: 1 + 2 * math.exp(-(((x - 0.4) / 0.1) ** 2)), logistic),
                {"x": (0, 1)},
                resolution=32,
                precision=0.1,
            ),
            FitCase(
                "a saturating surface",
                of_curve(lambda x, y: x * y / (x + y), gamma),
                {"x": (1, 9), "y": (1, 5)},
                resolution=4,
                precision=0.15,
            ),
        ),
        _with_baselines(policies)[1],
        *_with_pairing(
            policies,
            SelectCase("two SimPy M/M/3 queues", simpy, _varied("load", [0.5, 0.6]), precision=0.1),
            SelectCase(
                "five nearly equal policies",
                inventory,
                _varied("level", [51, 52, 53, 54, 55]),
                precision=0.02,
            ),
            replace(policies, name="the best two of four policies", top=2),
            replace(policies, name="a ranking of four policies", top=None),
        ),
    ]
