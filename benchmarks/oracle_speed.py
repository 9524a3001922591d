"""Our speed against the libraries that `make oracles` installs: make oracles ARGS=--speed"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import peers
from line_solver.api import sim
from sim_tools.ovs.indifference_zone import KN
from timing import Work, in_turns, stopwatch

from simcover import estimators as e
from simcover.presentation.tables import Table
from simcover.processes import MM1, Normal

ROUNDS = 3
LEVEL = 0.95
INITIAL = 10
SELECTIONS = 20
# Each tries the same cuts as ours.
WARMUP_PEERS = (
    (e.chodera, "pymbar", peers.pymbar_chodera),
    (e.chodera, "pymbar, skipping lags", partial(peers.pymbar_chodera, fast=True)),
    (e.chodera, "red", peers.red_chodera),
    (e.window_rule, "red", peers.red_window),
)


class Recorded:
    """Systems that replay rows of values, through our interface and through that of sim-tools."""

    def __init__(self, values: np.ndarray) -> None:
        self.rows = list(values)
        self.drawn = [0] * len(values)

    def sample(self, system: int, count: int) -> np.ndarray:
        start = self.drawn[system]
        self.drawn[system] = start + count
        return self.rows[system][start : start + count]

    def register_observer(self, observer: Any) -> None:
        self.observer = observer

    def simulate(self, system: int) -> None:
        self.observer.feedback(self, system, self.sample(system, 1)[0])


def our_kn(systems: Recorded) -> None:
    e.kn(systems.sample, len(systems.rows), 1, LEVEL, initial=INITIAL)


def their_kn(systems: Recorded) -> None:
    KN(systems, len(systems.rows), 1, 1 - LEVEL, INITIAL).solve()


def select_in_each(procedure: Callable[[Recorded], None], experiments: np.ndarray) -> None:
    for values in experiments:
        procedure(Recorded(values))


def slippage(systems: int) -> np.ndarray:
    """Experiments in which the last system leads by δ = 1, and σ = 2."""
    values = 2 * Normal().sample(SELECTIONS * systems, 3000, seed=1)
    experiments = values.reshape(SELECTIONS, systems, -1)
    experiments[:, -1] += 1
    return experiments


def row(work: str, peer: str, ours: Work, theirs: Work) -> list[str]:
    """The best round is never the one that compiles or imports."""
    own, other = in_turns(partial(stopwatch, ours), partial(stopwatch, theirs), rounds=ROUNDS)
    return [work, peer, f"{own * 1e3:.2f}", f"{other / own:,.1f}×"]


def rows() -> Iterator[list[str]]:
    for n in 10_000, 50_000, 200_000:
        x = MM1(0.8).sample(1, n, seed=1)[0]
        works = partial(e.fquest, x, 0.9), partial(sim.fquest, x, 0.9)
        yield row(f"fquest, {n:,} values", "line-solver", *works)
    for rule, name, peer in WARMUP_PEERS:
        for n in 1000, 5000:
            x = MM1(0.8).sample(1, n, seed=1)[0]
            yield row(f"{rule.__name__}, {n:,} values", name, partial(rule, x), partial(peer, x))
    for systems in 2, 10, 20, 100:
        experiments = slippage(systems)
        works = (partial(select_in_each, kn, experiments) for kn in (our_kn, their_kn))
        yield row(f"kn, {SELECTIONS} selections among {systems}", "sim-tools", *works)


def measure() -> Table:
    return Table(
        "Milliseconds, and the speed-up over another library",
        ["work", "against", "ms", "speed-up"],
        list(rows()),
    )
