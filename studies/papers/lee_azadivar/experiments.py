"""Lee and Azadivar's experiment: batch means and two corrections of it, on the M/M/1 queue."""

from functools import partial
from itertools import product

from ....estimators import ar2_batch_means, autocorrelation_batch_means, batch_means
from ....processes import MM1, Process
from ....processes.base import paths
from ....processes.streams import Streams
from ..design import PRECISE_COVERAGE, Measurements, PaperExperiment
from ..keys import Key, key

LEVEL = 0.9
RUNS = 200
TABLES = {0.9: 1, 0.8: 2, 0.7: 3}
LENGTHS = 320, 640, 1280, 2560
BATCHES = 5, 10, 20, 40
SETTINGS = list(product(TABLES, LENGTHS, BATCHES))
METHODS = {
    "bm": batch_means,
    "ar": partial(ar2_batch_means, centred=False),
    "ac": autocorrelation_batch_means,
    "ar-centred": ar2_batch_means,
    "ac-printed": partial(autocorrelation_batch_means, lags=None, as_printed=True),
}
LABELS = {
    "bm": "BM",
    "ar": "AR",
    "ac": "AC",
    "ar-centred": "AR, centred",
    "ac-printed": "AC, eq. 13",
}


def grid_key(statistic: str, rho: float, n: int, k: int, method: str) -> Key:
    return key(TABLES[rho], statistic, rho=rho, n=n, k=k, method=method)


def intervals(rho: float, process: Process, streams: Streams) -> Measurements:
    """Tables 1 to 3: every method, on the first n delays of each run."""
    for block in streams.blocks(max(LENGTHS), 2**20):
        run = paths(process, block, max(LENGTHS))
        for n in LENGTHS:
            # Every method depends on the data through batch means alone, and 40 divides into all.
            means = run[:, :n].reshape(len(run), 40, -1).mean(axis=2)
            for k, (name, method) in product(BATCHES, METHODS.items()):
                interval = method(means, batches=k, level=LEVEL)
                yield grid_key("coverage", rho, n, k, name), interval.covers(MM1(rho).mean)
                yield grid_key("half_width", rho, n, k, name), interval.half_width


EXPERIMENTS = [
    PaperExperiment(f"rho={rho}", partial(intervals, rho, MM1(rho)), RUNS, PRECISE_COVERAGE, 70)
    for rho in TABLES
]
