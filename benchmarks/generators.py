"""Each generator against vectorised NumPy, a plain numba loop and SimPy; and the floor."""

import math
import random
from collections.abc import Callable, Generator
from functools import partial
from typing import NamedTuple

import numba
import numpy as np
import simpy
from queue_loops import central_server_loop, lifo_loop, network_loop, tandem_loop
from scipy.signal import lfilter
from scipy.special import ndtr
from timing import seconds

from simcover import processes as p
from simcover._runtime.simd import LANES, store
from simcover.presentation.tables import Table
from simcover.processes.artop import Artop
from simcover.processes.central_server import CentralServer
from simcover.processes.lifo import LifoMM1
from simcover.processes.streams import Streams, lane_state, next_bits
from simcover.processes.tandem import TandemDelays
from simcover.processes.transformed import Rescaled
from simcover.processes.transient import AR1FromState

ROWS = 1000
N = 2560
BASELINES = "NumPy", "numba loop", "SimPy"
RNG = np.random.default_rng(1)
# The balanced hyperexponential with mean 0.8 and a squared coefficient of variation of 8.
USUAL = (1 + math.sqrt(7 / 9)) / 2
USUAL_MEAN, RARE_MEAN = 0.4 / USUAL, 0.4 / (1 - USUAL)


def loop(step: Callable[..., tuple[float, float]]) -> Callable[[], np.ndarray]:
    """The plain numba loop around step(rng, state), which returns a value and the next state."""
    compiled = numba.njit(step, forceinline=True)

    @numba.njit
    def paths(rng: np.random.Generator) -> np.ndarray:
        out = np.empty((ROWS, N))
        for row in range(ROWS):
            state = 0.0
            for i in range(N):
                out[row, i], state = compiled(rng, state)
        return out

    return lambda: paths(RNG)


def lindley(service: np.ndarray) -> np.ndarray:
    walk = (service - RNG.standard_exponential((ROWS, N))).cumsum(axis=1)
    return walk - np.minimum.accumulate(np.minimum(walk, 0), axis=1)


def hyperexponential_arrays() -> np.ndarray:
    means = np.where(RNG.random((ROWS, N)) < USUAL, USUAL_MEAN, RARE_MEAN)
    return lindley(means * RNG.standard_exponential((ROWS, N)))


def hyperexponential_step(rng: np.random.Generator, delay: float) -> tuple[float, float]:
    service = rng.exponential(USUAL_MEAN if rng.random() < USUAL else RARE_MEAN)
    return delay, max(0.0, delay + service - rng.exponential(1.0))


def artop_step(rng: np.random.Generator, z: float) -> tuple[float, float]:
    z = 0.995 * z + 0.0999 * rng.standard_normal()
    return (0.5 * math.erfc(z * math.sqrt(0.5))) ** (-1 / 2.1), z


def moving_average_step(rng: np.random.Generator, before: float) -> tuple[float, float]:
    shock = rng.standard_normal()
    return shock - 0.9 * before, shock


def inventory_step(rng: np.random.Generator, short: float) -> tuple[float, float]:
    cost = 32 + 3 * short if short > 40 else 0.0
    short = (0.0 if short > 40 else short) + rng.poisson(25)
    return cost + (57 - short if short < 57 else 5 * (short - 57)), short


def inventory_arrays() -> np.ndarray:
    out, short = np.empty((N, ROWS)), np.zeros(ROWS)
    for i, demand in enumerate(RNG.poisson(25, (N, ROWS))):
        cost = np.where(short > 40, 32 + 3 * short, 0)
        short = np.where(short > 40, 0, short) + demand
        out[i] = cost + np.where(short < 57, 57 - short, 5 * (short - 57))
    return out.T


def lifetime_arrays() -> np.ndarray:
    t = RNG.standard_exponential((3, ROWS, N))
    return np.minimum(t[0], np.maximum(t[1], t[2])) ** 2


def filtered(*coefficients: list[float]) -> np.ndarray:
    return lfilter(*coefficients, RNG.standard_normal((ROWS, N)))


def chain_arrays() -> np.ndarray:
    u, out = RNG.random((N, ROWS)), np.zeros((N, ROWS))
    for i in range(1, N):
        out[i] = u[i] < np.where(out[i - 1], 0.9, 0.1)
    return out.T


CASES = {
    "M/M/1": (
        p.MM1(0.9),
        lambda: lindley(RNG.exponential(0.9, (ROWS, N))),
        lambda rng, d: (d, max(0.0, d + rng.exponential(0.9) - rng.exponential(1.0))),
    ),
    "M/D/1": (
        p.MG1(0.9, scv=0),
        lambda: lindley(np.full(1, 0.9)),
        lambda rng, d: (d, max(0.0, d + 0.9 - rng.exponential(1.0))),
    ),
    "AR(1)": (
        p.AR1(0.9),
        lambda: filtered([0.436], [1, -0.9]),
        lambda rng, y: (y, 0.9 * y + 0.436 * rng.standard_normal()),
    ),
    "MA(1)": (
        p.MA1(-0.9),
        lambda: filtered([1, -0.9], [1]),
        moving_average_step,
    ),
    "normal": (
        p.Normal(),
        lambda: RNG.standard_normal((ROWS, N)),
        lambda rng, _: (rng.standard_normal(), 0.0),
    ),
    "STEP": (
        p.Step(),
        lambda: 2.0 * RNG.integers(0, 2, (ROWS, N), np.int8) - 1,
        lambda rng, _: (2.0 * (rng.random() < 0.5) - 1, 0.0),
    ),
    "exponential AR": (
        p.ExponentialAR1(0.9),
        lambda: lfilter([1], [1, -0.9], np.log(0.1 / RNG.random((ROWS, N))).clip(0)),
        lambda rng, y: (y, 0.9 * y + (rng.exponential(1.0) if rng.random() < 0.1 else 0.0)),
    ),
    "lognormal AR": (
        p.LognormalAR1(0.9),
        lambda: np.exp(filtered([0.436], [1, -0.9])),
        lambda rng, y: (np.exp(y), 0.9 * y + 0.436 * rng.standard_normal()),
    ),
    "two states": (
        p.TwoStateChain(up=0.1, down=0.1),
        chain_arrays,
        lambda rng, y: (y, 1.0 * (rng.random() < 0.1 + 0.8 * y)),
    ),
    "inventory": (p.Inventory(), inventory_arrays, inventory_step),
    "reliability": (
        p.Reliability(),
        lifetime_arrays,
        lambda rng, _: (
            min(rng.exponential(1.0), max(rng.exponential(1.0), rng.exponential(1.0))) ** 2,
            0.0,
        ),
    ),
    "M/M/1, rescaled": (
        Rescaled(p.MM1(0.9), scale=1 / 0.9),
        lambda: lindley(RNG.exponential(0.9, (ROWS, N))) / 0.9,
        lambda rng, d: (d, max(0.0, d + rng.exponential(1.0) - rng.exponential(1 / 0.9))),
    ),
    "M/H2/1": (p.MG1(0.8, scv=8), hyperexponential_arrays, hyperexponential_step),
    "AR(1) from a state": (
        AR1FromState(0.995, mu=100, start=0),
        lambda: filtered([1], [1, -0.995]) + 100 * (1 - 0.995 ** np.arange(1, N + 1)),
        lambda rng, x: (x, 0.5 + 0.995 * x + rng.standard_normal()),
    ),
    "ARTOP": (
        Artop(0.995, shape=2.1, start=0),
        lambda: ndtr(-filtered([0.0999], [1, -0.995])) ** (-1 / 2.1),
        artop_step,
    ),
}
QUEUES = {
    "M/M/1, LIFO": (LifoMM1(0.8), lifo_loop),
    "M/M/1/M/1": (TandemDelays(0.8, 0.8), tandem_loop),
    "central server": (CentralServer((1, 0.45, 0.05), (0.9, 0.1), (5, 1, 2)), central_server_loop),
}


def simpy_queue(customers: int) -> list[float]:
    env, delays = simpy.Environment(), []
    server = simpy.Resource(env)

    def customer() -> Generator:
        arrived = env.now
        with server.request() as turn:
            yield turn
            delays.append(env.now - arrived)
            yield env.timeout(random.expovariate(1 / 0.9))

    def door() -> Generator:
        for _ in range(customers):
            env.process(customer())
            yield env.timeout(random.expovariate(1))

    env.process(door())
    env.run()
    return delays


def simpy_network(responses: int) -> list[float]:
    env, times = simpy.Environment(), []
    servers, enough = [simpy.Resource(env) for _ in range(5)], env.event()

    def customer() -> Generator:
        while True:
            yield env.timeout(random.expovariate(1 / 9))
            began, station = env.now, 0
            while station is not None:
                with servers[station].request() as turn:
                    yield turn
                    yield env.timeout(random.expovariate(1 / 0.025 if station else 1 / 0.015))
                station = 0 if station else int(5 * random.random()) or None
            times.append(env.now - began)
            if len(times) == responses:
                enough.succeed()

    for _ in range(100):
        env.process(customer())
    env.run(enough)
    return times


@numba.njit
def raw_bits(states: np.ndarray, last: np.ndarray) -> None:
    for first in range(0, ROWS, LANES):
        state, mixed = next_bits(lane_state(states, first))
        for _ in range(N):
            state, bits = next_bits(state)
            mixed ^= bits
        store(last, first, mixed)


class Timed(NamedTuple):
    work: Callable[[], object]
    values: int = ROWS * N


def row(name: str, ours: Timed, baselines: dict[str, Timed]) -> list[str]:
    """Our nanoseconds a value, and our speed-up over each baseline that there is."""
    entered = [ours, *baselines.values()]
    times = seconds(*(timed.work for timed in entered))
    own, *others = (time / timed.values for time, timed in zip(times, entered, strict=True))
    ratios = {
        baseline: f"{other / own:,.1f}×" for baseline, other in zip(baselines, others, strict=True)
    }
    return [name, f"{own * 1e9:.2f}", *(ratios.get(baseline, "") for baseline in BASELINES)]


def measure() -> Table:
    rows = []
    for name, (process, arrays, step) in CASES.items():
        baselines = {"NumPy": Timed(arrays), "numba loop": Timed(loop(step))}
        if name == "M/M/1":
            baselines["SimPy"] = Timed(partial(simpy_queue, N), N)
        rows.append(row(name, Timed(partial(process.sample, ROWS, N, seed=1)), baselines))

    for name, (process, queue_loop) in QUEUES.items():
        baselines = {"numba loop": Timed(partial(queue_loop, RNG, ROWS, N))}
        rows.append(row(name, Timed(partial(process.sample, ROWS, N, seed=1)), baselines))

    network = Timed(partial(p.ClosedNetwork.central_server().sample, 64, N, seed=1), 64 * N)
    baselines = {
        "numba loop": Timed(partial(network_loop, RNG, 64, N), 64 * N),
        "SimPy": Timed(partial(simpy_network, N), N),
    }
    rows.append(row("closed network", network, baselines))

    bits = partial(raw_bits, Streams.of(ROWS, 1).states(), np.empty(ROWS, np.uint64))
    rows.append(row("floor: 64 random bits", Timed(bits), {}))
    rows.append(row("floor: writing a new array", Timed(partial(np.ones, (ROWS, N))), {}))
    return Table(
        f"Generators: {ROWS:,} paths of {N:,} values, and the speed-up over each baseline",
        ["process", "ns a value", *BASELINES],
        rows,
    )
