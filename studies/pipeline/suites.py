"""The cases. Nothing may be tuned on the held-out half, whose models are of other families."""

from ... import processes as p
from ...processes.state_logs import QueueLog
from ...processes.transformed import independent_values
from ...processes.transient import StartedAR1
from ..benchmarking.scenario import Scenario
from . import explore_suites
from .cases import AdviceCase, Case, CompareCase, interleaved, numbered, time_stamped

_STEADY = {"steady_state": True}


def _replications(process: p.Process, n: int, quantile: float | None = None) -> Scenario:
    return Scenario(process, n, independent=True, quantile=quantile)


def _analyses(
    symmetric: p.Process,
    skewed: p.Process,
    mild: p.Process,
    queue: p.Process,
    slow: p.Process,
    far: p.Process,
    log: p.Process,
    pairs: p.Process,
) -> list[Case]:
    """List a case for every shape of input, with one choice of models."""
    tail = queue.quantile(0.9)
    return [
        Case("100 symmetric values", [_replications(symmetric, 100)], expect="healthy"),
        Case("15 skewed replications", [_replications(skewed, 15)], write=numbered),
        Case(
            "100 skewed replications",
            [_replications(skewed, 100)],
            write=numbered,
            expect="healthy",
        ),
        Case(
            "median of 60 replications", [_replications(skewed, 60, quantile=0.5)], write=numbered
        ),
        Case(
            "ratio of 30 replications",
            [_replications(pairs, 30)],
            write=numbered,
            arguments={"per": "x"},
        ),
        Case("40 correlated values", [Scenario(mild, 40)]),
        Case("a run of 20,000", [Scenario(queue, 20_000)], expect="healthy"),
        Case(
            "0.9-quantile of a run of 20,000",
            [Scenario(queue, 20_000, quantile=0.9)],
            expect="healthy",
        ),
        Case("share of a run of 20,000", [Scenario(queue, 20_000, above=tail)], expect="healthy"),
        Case("a slow run of 500", [Scenario(slow, 500)], expect="warning"),
        Case("a run that starts far off", [Scenario(far, 2000)]),
        Case("customers with time stamps", [Scenario(queue, 5000)], write=time_stamped),
        Case("a state log of 20,000", [Scenario(log, 20_000)], expect="healthy"),
        Case("a state log of 1,500", [Scenario(log, 1500)]),
        Case("five state logs", [Scenario(log, 4000, runs=5)], expect="healthy"),
        Case("five runs of 4,000", [Scenario(queue, 4000, runs=5)], expect="healthy"),
        Case(
            "0.9-quantile of ten runs",
            [Scenario(queue, 2000, runs=10, quantile=0.9)],
            expect="healthy",
        ),
        Case("four runs from far off", [Scenario(far, 1000, runs=4)], expect="warning"),
        Case(
            "four runs from far off, steady state", [Scenario(far, 1000, runs=4)], arguments=_STEADY
        ),
        Case("thirty slow runs of 500", [Scenario(slow, 500, runs=30)], expect="warning"),
        Case(
            "thirty slow runs of 500, steady state",
            [Scenario(slow, 500, runs=30)],
            arguments=_STEADY,
            expect="warning",
        ),
        Case("a sweep", [_replications(one, 12) for one in (skewed, symmetric)], write=numbered),
        Case(
            "two stations, interleaved",
            [Scenario(model, 2000) for model in (queue, mild)],
            join=interleaved,
        ),
        AdviceCase(
            "10% from 20 skewed replications",
            [_replications(skewed, 20)],
            write=numbered,
            arguments={"precision": 0.1},
        ),
        AdviceCase(
            "5% from 10 symmetric replications",
            [_replications(symmetric, 10)],
            write=numbered,
            arguments={"precision": 0.05},
        ),
        AdviceCase(
            "10% from a run of 4,000", [Scenario(queue, 4000)], arguments={"precision": 0.1}
        ),
    ]


def _comparisons(
    symmetric: p.Process,
    noisy: p.Process,
    skewed: p.Process,
    queue: p.Process,
    far: p.Process,
    logs: list[p.Process],
) -> list[Case]:
    close = _replications(symmetric, 15)
    return [
        CompareCase(
            "two close, one far and noisy",
            [close, close, _replications(noisy, 15)],
            shifts=[0, 1.5, 40],
            write=numbered,
        ),
        CompareCase(
            "five nearly equal", [close] * 5, shifts=[0, 0.1, 0.1, 0.1, 0.1], write=numbered
        ),
        CompareCase(
            "common random numbers", [close] * 3, shifts=[0, 1, 2], common=1, write=numbered
        ),
        CompareCase(
            "skewed against symmetric",
            [_replications(skewed, 15), _replications(symmetric, 30)],
            shifts=[symmetric.mean - skewed.mean + 0.3, 0],
            write=numbered,
        ),
        CompareCase("a long run of each", [Scenario(queue, 5000)] * 3, shifts=[0, 0.5, 1]),
        CompareCase(
            "0.9-quantiles of ten runs",
            [Scenario(queue, 1000, runs=10, quantile=0.9)] * 2,
            shifts=[0, 1],
        ),
        CompareCase(
            "runs from far off, steady state",
            [Scenario(far, 1000, runs=5), Scenario(queue, 1000, runs=5)],
            shifts=[queue.mean - far.mean, 0.5],
            arguments=_STEADY,
        ),
        CompareCase("a state log of each", [Scenario(log, 5000) for log in logs]),
    ]


def development() -> list[Case]:
    normal = p.Normal(mu=5)
    queue = p.MM1(0.7)
    far = StartedAR1(0.95, start=10)
    return [
        *_analyses(
            symmetric=normal,
            skewed=p.LognormalAR1(0),
            mild=p.AR1(0.45),
            queue=queue,
            slow=p.MM1(0.9),
            far=far,
            log=p.MM1(0.5).state_log(),
            pairs=p.MM1(0.5).cycles(),
        ),
        *_comparisons(
            symmetric=normal,
            noisy=p.Normal(mu=5, sigma=20),
            skewed=p.LognormalAR1(0),
            queue=queue,
            far=far,
            logs=[p.MM1(rho).state_log() for rho in (0.5, 0.6)],
        ),
    ]


def held_out() -> list[Case]:
    symmetric = independent_values("logistic", 5, 0.6)
    skewed = independent_values("weibull_min", 0.7)
    queue = p.Tandem([0.6, 0.5, 0.6])
    far = p.Metropolis(0.5, start=20)
    return [
        *_analyses(
            symmetric=symmetric,
            skewed=skewed,
            mild=p.WithMarginal(p.AR1(0.5), "gamma", [4]),
            queue=queue,
            slow=p.MG1(0.85, scv=4),
            far=far,
            log=QueueLog(0.7, servers=4),
            pairs=p.Pairs(
                independent_values("gamma", 0.5), independent_values("weibull_min", 1.5), slope=1
            ),
        ),
        *_comparisons(
            symmetric=symmetric,
            noisy=independent_values("logistic", 5, 12),
            skewed=skewed,
            queue=queue,
            far=far,
            logs=[QueueLog(rho, servers=4) for rho in (0.6, 0.7)],
        ),
    ]


HALVES = {
    "development": lambda: [*development(), *explore_suites.development()],
    "held-out": lambda: [*held_out(), *explore_suites.held_out()],
}
