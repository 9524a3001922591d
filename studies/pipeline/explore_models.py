"""Models for `explore` whose means are known."""

import math
from collections.abc import Callable, Generator
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...exploration import Explorer
from ...exploration.models import BatchModel, Model
from ...processes import ClosedNetwork, Process
from ...processes.base import paths
from ...processes.state_logs import QueueLog
from ...processes.streams import Streams

_CUSTOMERS = 20
_REFERENCE_RUNS = 5000
"""At a typical point, this makes the reference mean over ten times as precise as a band."""
_REFERENCE_SEED = 0


class KnownModel(NamedTuple):
    model: Model | str
    mean: Callable[..., float]
    """The expected output, as a function of the parameters."""


def of_process(process: Callable[..., Process]) -> KnownModel:
    """A replication is one value of the process that the parameters give."""

    def run(streams: Streams, **point: Any) -> dict[str, NDArray]:
        return {"y": paths(process(**point), streams, 1)[:, 0]}

    return KnownModel(BatchModel(run), cache(lambda **point: process(**point).mean))


def of_curve(curve: Callable[..., float], noise: Process) -> KnownModel:
    """A replication is the curve times one value of `noise`."""

    def run(streams: Streams, **point: Any) -> dict[str, NDArray]:
        return {"y": curve(**point) * paths(noise, streams, 1)[:, 0]}

    return KnownModel(BatchModel(run), cache(lambda **point: curve(**point) * noise.mean))


def rare_cost(probability: float, loss: float) -> KnownModel:
    """Insurance adds 1% to a cost of about 10, and saves an accident's loss, which is more."""

    def run(rng: np.random.Generator, insured: bool) -> float:
        cost, accident = rng.normal(10), rng.random() < probability
        return 1.01 * cost if insured else cost + loss * accident

    return KnownModel(run, lambda insured: 10.1 if insured else 10 + loss * probability)


def newsvendor() -> KnownModel:
    """A unit costs 0.1 to stock and 3 to lack, and the demand is exponential with mean 10."""

    def run(rng: np.random.Generator, stock: float) -> float:
        demand = rng.exponential(10)
        return 0.1 * stock + 0.02 * demand + 3 * max(0, demand - stock)

    return KnownModel(run, lambda stock: 0.1 * stock + 0.2 + 30 * math.exp(-stock / 10))


def simpy_queue(servers: int) -> KnownModel:
    """An M/M/c queue in SimPy. Its mean time in the system follows from Little's law."""
    return KnownModel(partial(_time_in_system, servers), lambda load: QueueLog(load, servers).mean)


def _time_in_system(servers: int, rng: np.random.Generator, load: float) -> float:
    """The mean over some customers, of whom the first finds the steady state, and so all do."""
    import simpy

    env = simpy.Environment()
    staff = simpy.Resource(env, servers)
    times = []

    def customer(arrival: float, service: float, counted: bool) -> Generator:
        yield env.timeout(arrival)
        with staff.request() as turn:
            yield turn
            yield env.timeout(service)
        if counted:
            times.append(env.now - arrival)

    arrivals = np.cumsum(rng.exponential(1, _CUSTOMERS))
    services = rng.exponential(load * servers, _CUSTOMERS)
    present = int(QueueLog(load, servers).quantile(1 - rng.random()))
    for service in rng.exponential(load * servers, present).tolist():
        env.process(customer(0, service, counted=False))
    for arrival, service in zip((arrivals - arrivals[0]).tolist(), services.tolist(), strict=True):
        env.process(customer(arrival, service, counted=True))
    env.run()
    return float(np.mean(times))


def central_server() -> KnownModel:
    """MacNair and Welch's runs have a warm-up bias of unknown size, so their mean is simulated."""
    return KnownModel("central-server", _reference_mean)


@cache
def _reference_mean(**point: float) -> float:
    reference = Explorer("central-server", seed=_REFERENCE_SEED)
    return float(reference.outputs(point, _REFERENCE_RUNS).mean())


@cache
def central_server_steady_state(**point: Any) -> float:
    return ClosedNetwork.central_server(**point).mean
