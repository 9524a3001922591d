"""Each estimator against a NumPy version or a Python peer of the same method, per series."""

import io
import math
import tracemalloc
from collections.abc import Callable, Mapping
from contextlib import redirect_stderr, suppress
from functools import partial
from typing import NamedTuple

import numpy as np
import peers
from arviz_stats.base.array import array_stats
from kim_convergence import CRError, ucl
from kim_convergence.timeseries import geyer_r_statistical_inefficiency
from scipy import fft
from timing import seconds

from simcover import estimators as e
from simcover.estimators.entry import MethodEntry
from simcover.estimators.estimands import Estimand, Mean, Quantile, Ratio, ShareAbove
from simcover.estimators.registry import ENTRIES, METHODS
from simcover.estimators.runs import Layout, Runs
from simcover.presentation.tables import Table
from simcover.processes import MM1

LENGTHS = 2560, 100_000
PEER_SERIES = 10
ESTIMANDS = Mean(), ShareAbove(5.0), Quantile(0.95), Ratio()
# The procedures whose number of steps depends on the data, or on their length.
AUTOMATED = "lbatch", "abatch", "scpc", "fquest", "firquest"

Work = Callable[[np.ndarray], object]


def bridges(x: np.ndarray, batches: int) -> np.ndarray:
    batched = x.reshape(len(x), batches, -1)
    deviations = batched - batched.mean(axis=2, keepdims=True)
    return deviations.cumsum(axis=2) / math.sqrt(batched.shape[2])


def overlapping(x: np.ndarray) -> np.ndarray:
    sums = (x - x.mean(axis=1, keepdims=True)).cumsum(axis=1)
    m = x.shape[1] // 20
    return ((sums[:, m:] - sums[:, :-m]) ** 2).mean(axis=1) / m


def kim_skart(x: np.ndarray) -> None:
    # On a run that is too short it complains or gives up, after the same search.
    with suppress(CRError), redirect_stderr(io.StringIO()):
        skart = ucl.N_SKART()
        skart.ucl(x, equilibration_length_estimate=skart.estimate_equilibration_length(x)[1])


def at_90(peer: Callable[..., object]) -> Work:
    return partial(peer, level=0.9)


class TimedCase(NamedTuple):
    ours: Work
    numpy: Work | None = None
    """A vectorised NumPy version of the variance alone."""
    peers: Mapping[str, Work] = {}
    """Each takes one series."""


CASES = {
    "t_interval": TimedCase(e.t_interval, lambda x: x.var(axis=1)),
    "batch_means": TimedCase(
        e.batch_means,
        lambda x: x.reshape(len(x), 20, -1).mean(axis=2).var(axis=1),
        {"pyblock": at_90(peers.pyblock)},
    ),
    "overlapping_batch_means": TimedCase(e.overlapping_batch_means, overlapping),
    "bartlett": TimedCase(e.bartlett),
    "tukey_hanning": TimedCase(e.tukey_hanning),
    "area": TimedCase(e.area, lambda x: (bridges(x, 8).mean(axis=2) ** 2).mean(axis=1)),
    "cramer_von_mises": TimedCase(
        e.cramer_von_mises, lambda x: (bridges(x, 8) ** 2).mean(axis=(1, 2))
    ),
    "area, overlapping": TimedCase(partial(e.area, overlapping=True)),
    "lp_interval, p = ∞": TimedCase(
        partial(e.lp_interval, p=math.inf),
        lambda x: (abs(bridges(x, 8)).max(axis=2) ** 2).mean(axis=1),
    ),
    "cosine": TimedCase(e.cosine, lambda x: (np.asarray(fft.dct(x))[:, 1:100] ** 2).mean(axis=1)),
    "geyer": TimedCase(
        e.geyer,
        lambda x: np.fft.irfft(abs(np.fft.rfft(x, 2 * x.shape[1])) ** 2),
        {
            "arviz-stats": at_90(peers.arviz_stats),
            "pymbar": at_90(peers.pymbar),
            "kim-convergence": geyer_r_statistical_inefficiency,
        },
    ),
    "gamma_method": TimedCase(e.gamma_method, peers={"pyerrors": at_90(peers.pyerrors)}),
    "ar_spectrum": TimedCase(e.ar_spectrum),
    "heidelberger_welch": TimedCase(
        partial(e.heidelberger_welch, points=50),
        peers={"kim-convergence": ucl.HeidelbergerWelch().ucl},
    ),
    "n_skart": TimedCase(e.n_skart, peers={"kim-convergence": kim_skart}),
    "lbatch": TimedCase(e.lbatch),
    "abatch": TimedCase(e.abatch),
    "scpc": TimedCase(e.scpc),
    "mser": TimedCase(e.mser, peers={"kim-convergence": ucl.mser_m}),
    "chodera": TimedCase(e.chodera),
    "window_rule": TimedCase(e.window_rule),
    "geweke_test": TimedCase(e.geweke_test),
    "lugsail": TimedCase(e.lugsail),
    "willink": TimedCase(e.willink),
    "ar2_batch_means": TimedCase(e.ar2_batch_means),
    "mean_interval": TimedCase(e.mean_interval),
    "quantile_interval": TimedCase(
        lambda x: METHODS["quantile_interval"].function(x, 0.95),
        peers={"arviz-stats": lambda x: array_stats.mcse(x[None], method="quantile", prob=0.95)},
    ),
    "fquest": TimedCase(lambda x: e.fquest(x, 0.95)),
    "floor: reading the series": TimedCase(np.max),
}


def one_by_one(peer: Work, x: np.ndarray) -> None:
    for row in x:
        peer(row)


def cells(case: TimedCase, x: np.ndarray) -> list[str]:
    """Our time, and our speed-up over NumPy and over the fastest peer."""
    few = x[:PEER_SERIES]
    works = {"ours": partial(case.ours, x)}
    if case.numpy:
        works["numpy"] = partial(case.numpy, x)
    works |= {name: partial(one_by_one, peer, few) for name, peer in case.peers.items()}
    times = dict(zip(works, seconds(*works.values()), strict=True))
    own = times["ours"] / len(x)
    over_numpy = over_peer = ""
    if case.numpy:
        over_numpy = f"{times['numpy'] / times['ours']:.1f}×"
    if case.peers:
        fastest = min(case.peers, key=times.__getitem__)
        over_peer = f"{times[fastest] / len(few) / own:.1f}× {fastest}"
    return [f"{own * 1e6:.1f}", over_numpy, over_peer]


def measure() -> Table:
    rows = {name: [name] for name in CASES}
    for n in LENGTHS:
        x = MM1(0.8).sample(2_560_000 // n, n, seed=1)
        for name, case in CASES.items():
            rows[name] += cells(case, x)
    columns = [(f"n = {n:,}", name) for n in LENGTHS for name in ("µs", "NumPy", "fastest peer")]
    return Table(
        "Estimators: microseconds a series in a block of M/M/1 paths, and the speed-up",
        ["estimator", *columns],
        list(rows.values()),
    )


def runs_for(entry: MethodEntry, estimand: Estimand, n: int) -> Runs:
    """n delays in a queue, laid out as `entry` takes them."""
    values = MM1(0.8).sample(1, n, seed=1)[0]
    count = {Layout.REPLICATIONS: n, Layout.ONE_RUN: 1, Layout.SEVERAL_RUNS: 5}[entry.takes]
    steps = np.random.default_rng(1).uniform(0.5, 1.5, n)
    times = steps.cumsum() if entry.timed else None
    denominators = steps if estimand.needs_denominators else None
    return Runs(values, np.full(count, n // count), times, denominators)


def peak_bytes(work: Callable[[], object]) -> int:
    tracemalloc.start()
    work()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak


def growth_row(name: str, usual: Callable[[], object], tenfold: Callable[[], object]) -> list[str]:
    short, long = seconds(usual, tenfold)
    memory = peak_bytes(tenfold) / peak_bytes(usual)
    return [name, f"{short * 1e3:.2f}", f"{long / short:.1f}×", f"{memory:.1f}×"]


def measure_growth() -> Table:
    """Each recommended or automated method at ten times the size. Linear growth is about 10."""
    n = LENGTHS[-1]
    sizes = n, 10 * n
    rows = []
    for entry in (entry for entry in ENTRIES if entry.recommended or entry.name in AUTOMATED):
        estimand = next(filter(entry.answers, ESTIMANDS))
        data = [runs_for(entry, estimand, size) for size in sizes]
        works = [partial(entry.apply, runs, estimand, 0.9) for runs in data]
        rows.append(growth_row(entry.name, *works))
    for procedure in e.skart, e.hoad:  # the goal is out of reach, so they read every value
        data = [MM1(0.8).sample(1, size, seed=1) for size in sizes]
        works = [partial(procedure, x, precision=1e-6) for x in data]
        rows.append(growth_row(procedure.__name__, *works))
    for floor in np.sort, np.argsort:
        works = [partial(floor, MM1(0.8).sample(1, size, seed=1)) for size in sizes]
        rows.append(growth_row(f"floor: numpy.{floor.__name__}", *works))
    return Table(
        f"Estimators: growth from {n:,} values to {10 * n:,}",
        ["estimator", "ms", "time", "memory"],
        rows,
    )
