"""Each estimator against a NumPy version or a Python peer of the same method, per series."""

import io
import math
from collections.abc import Callable
from contextlib import redirect_stderr, suppress
from functools import partial

import numpy as np
import peers
from kim_convergence import CRError, ucl
from kim_convergence.timeseries import geyer_r_statistical_inefficiency
from scipy import fft
from timing import seconds

from simcover import estimators as e
from simcover.presentation.tables import Table
from simcover.processes import MM1

LENGTHS = 2560, 100_000


def bridges(x: np.ndarray, batches: int) -> np.ndarray:
    batched = x.reshape(len(x), batches, -1)
    return (batched - batched.mean(axis=2, keepdims=True)).cumsum(axis=2) / math.sqrt(
        batched.shape[2]
    )


def overlapping(x: np.ndarray) -> np.ndarray:
    sums, m = (x - x.mean(axis=1, keepdims=True)).cumsum(axis=1), x.shape[1] // 20
    return ((sums[:, m:] - sums[:, :-m]) ** 2).mean(axis=1) / m


def kim_skart(x: np.ndarray) -> None:
    # On a run that is too short it complains or gives up, after the same search.
    with suppress(CRError), redirect_stderr(io.StringIO()):
        skart = ucl.N_SKART()
        skart.ucl(x, equilibration_length_estimate=skart.estimate_equilibration_length(x)[1])


def at_90(peer: Callable[..., object]) -> Callable[[np.ndarray], object]:
    return partial(peer, level=0.9)


# Ours, a vectorised NumPy version of its variance alone, and the peers by name.
CASES = {
    "t_interval": (e.t_interval, lambda x: x.var(axis=1), {}),
    "batch_means": (
        e.batch_means,
        lambda x: x.reshape(len(x), 20, -1).mean(axis=2).var(axis=1),
        {"pyblock": at_90(peers.pyblock)},
    ),
    "overlapping_batch_means": (e.overlapping_batch_means, overlapping, {}),
    "area": (e.area, lambda x: (bridges(x, 8).mean(axis=2) ** 2).mean(axis=1), {}),
    "cramer_von_mises": (e.cramer_von_mises, lambda x: (bridges(x, 8) ** 2).mean(axis=(1, 2)), {}),
    "lp_interval, p = ∞": (
        partial(e.lp_interval, p=math.inf),
        lambda x: (abs(bridges(x, 8)).max(axis=2) ** 2).mean(axis=1),
        {},
    ),
    "cosine": (e.cosine, lambda x: (fft.dct(x)[:, 1:100] ** 2).mean(axis=1), {}),
    "geyer": (
        e.geyer,
        lambda x: np.fft.irfft(abs(np.fft.rfft(x, 2 * x.shape[1])) ** 2),
        {
            "arviz-stats": at_90(peers.arviz_stats),
            "pymbar": at_90(peers.pymbar),
            "kim-convergence": geyer_r_statistical_inefficiency,
        },
    ),
    "heidelberger_welch": (
        partial(e.heidelberger_welch, points=50),
        None,
        {"kim-convergence": partial(ucl.HeidelbergerWelch().ucl)},
    ),
    "n_skart": (e.n_skart, None, {"kim-convergence": kim_skart}),
    "mser": (e.mser, None, {"kim-convergence": ucl.mser_m}),
    "lugsail": (e.lugsail, None, {}),
    "willink": (e.willink, None, {}),
    "ar2_batch_means": (e.ar2_batch_means, None, {}),
    "mean_interval": (e.mean_interval, None, {}),
}


def measure() -> Table:
    rows = {name: [name] for name in [*CASES, "floor: reading the series"]}
    for n in LENGTHS:
        x = MM1(0.8).sample(2_560_000 // n, n, seed=1)

        def each(work: Callable[[np.ndarray], object], x: np.ndarray = x) -> float:
            return seconds(lambda: work(x)) / len(x) * 1e6

        for name, (ours, arrays, others) in CASES.items():
            own = each(ours)
            times = {
                peer: each(lambda x, f=f: [f(row) for row in x], x[: 20 if n < 10**4 else 3])
                for peer, f in others.items()
            }
            fastest = min(times, key=times.__getitem__, default=None)
            rows[name] += [
                f"{own:.1f}",
                f"{each(arrays) / own:.1f}×" if arrays else "",
                f"{times[fastest] / own:.1f}× {fastest}" if fastest else "",
            ]
        rows["floor: reading the series"] += [f"{each(np.max):.1f}", "", ""]
    columns = [(f"n = {n:,}", name) for n in LENGTHS for name in ("µs", "NumPy", "fastest peer")]
    return Table(
        "Estimators: microseconds a series in a block of M/M/1 paths, and the speed-up",
        ["estimator", *columns],
        list(rows.values()),
    )
