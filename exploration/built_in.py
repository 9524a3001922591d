"""The models that `simcover explore` knows by name."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from .._runtime.checks import check_float, check_int
from ..processes import MM1, ClosedNetwork, Inventory, Normal, Reliability
from ..processes.base import paths
from ..processes.streams import Streams
from .models import BatchModel, Model

FIVE_MODELS = {1: (20, 10), 2: (7, 3), 3: (5, 2), 4: (9, 4), 5: (30, 12)}
"""MacNair and Welch's Table 4: each model's mean and standard deviation."""
MAX_LENGTH = 10**6


def _normal(streams: Streams, mean: float = 1.0, sd: float = 1.0) -> dict[str, NDArray]:
    return {"response": paths(Normal(mu=mean, sigma=sd), streams, 1)[:, 0]}


def _five_models(streams: Streams, model: int) -> dict[str, NDArray]:
    return _normal(streams, *FIVE_MODELS[check_int("model", model, 1, 5)])


def _mm1(streams: Streams, rho: float = 0.9, customers: int = 25) -> dict[str, NDArray]:
    queue = MM1(rho).terminating(check_int("customers", customers, 1, MAX_LENGTH))
    return {"delay": paths(queue, streams, 1)[:, 0]}


def _inventory(
    streams: Streams, reorder_below: int = 17, order_up_to: int = 57, periods: int = 12
) -> dict[str, NDArray]:
    system = Inventory(reorder_below=reorder_below, order_up_to=order_up_to)
    averages = system.terminating(check_int("periods", periods, 1, MAX_LENGTH))
    return {"cost": paths(averages, streams, 1)[:, 0]}


def _reliability(streams: Streams, shape: float = 0.5) -> dict[str, NDArray]:
    return {"lifetime": paths(Reliability(shape=shape), streams, 1)[:, 0]}


def _central_server(
    streams: Streams,
    cpu: float = 0.015,
    think: float = 9.0,
    responses: int = 500,
    discard: int = 100,
) -> dict[str, NDArray]:
    network = ClosedNetwork.central_server(cpu=cpu, think=think)
    n = check_int("responses", responses, 1, MAX_LENGTH)
    discard = check_int("discard", discard, 0, n - 1)
    means = [paths(network, block, n)[:, discard:].mean(axis=1) for block in streams.blocks(n)]
    return {"response_time": np.concatenate(means)}


def _mm1_run(rng: np.random.Generator, rho: float = 0.8) -> Iterator[dict[str, float]]:
    rho = check_float("rho", rho, above=0, below=1)
    delay = 0.0
    while True:
        for step in (rng.exponential(rho, 1024) - rng.exponential(1, 1024)).tolist():
            yield {"delay": delay}
            delay = max(0.0, delay + step)


BUILT_IN: dict[str, Model] = {
    "normal": BatchModel(_normal),
    "five-models": BatchModel(_five_models),
    "mm1": BatchModel(_mm1),
    "inventory": BatchModel(_inventory),
    "reliability": BatchModel(_reliability),
    "central-server": BatchModel(_central_server),
    "mm1-run": _mm1_run,
}
