"""What the paper's batch-means cells would be, had its random numbers run in a short cycle."""

import math
from collections.abc import Mapping
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import stdtrit

from ...._runtime.jit import kernel
from ....processes import MM1
from ....processes.streams import Streams
from ..cells import Cells
from ..design import Measurements, PaperExperiment
from ..keys import Exact, Key, key
from ..printed import read_published
from . import generator
from .experiments import BATCHES, LENGTHS, LEVEL, RUNS, SETTINGS, TABLES, grid_key

MIN_CYCLE_LENGTH, MAX_CYCLE_LENGTH = 1000, 3300
"""The range of the generator's own cycles."""

STATISTICS = "coverage", "log_half_width"
_FINEST_BATCH = min(LENGTHS) // max(BATCHES)

StudyValues = Mapping[str, NDArray]
"""For each statistic, its value in each of `SETTINGS`."""


def band_key(statistic: str, rho: float, n: int, k: int) -> Key:
    """Name a cell of this study. Its coverages belong to no method, so they have another name."""
    name = "share_covering" if statistic == "coverage" else statistic
    return key("cycles", name, rho=rho, n=n, k=k)


def misfit_key(statistic: str, source: str) -> Key:
    return key("generator", f"misfit_{statistic}", source=source)


def study_on_cycle(cycle: NDArray) -> StudyValues:
    """The paper's 200 runs, one after the other, on uniforms that repeat `cycle`."""
    loads = np.array(list(TABLES))
    totals = _running_totals(-np.log(cycle), loads, RUNS, max(LENGTHS), _FINEST_BATCH)
    truths = np.array([MM1(rho).mean for rho in TABLES])
    coverage = np.empty((len(TABLES), len(LENGTHS), len(BATCHES)))
    half_width = np.empty_like(coverage)
    for (i, n), (j, k) in product(enumerate(LENGTHS), enumerate(BATCHES)):
        size = n // k
        means = np.diff(totals[:: size // _FINEST_BATCH][: k + 1], axis=0) / size
        widths = stdtrit(k - 1, (1 + LEVEL) / 2) * means.std(axis=0, ddof=1) / np.sqrt(k)
        coverage[:, i, j] = (np.abs(means.mean(axis=0) - truths) <= widths).mean(axis=0)
        half_width[:, i, j] = widths.mean(axis=0)
    return {"coverage": coverage.ravel(), "log_half_width": np.log(half_width).ravel()}


@kernel
def _running_totals(
    exponentials: NDArray, loads: NDArray, runs: int, n: int, every: int
) -> NDArray:
    """Total delay after each `every` customers; shape (n / every + 1, runs, loads).

    Each run starts empty, and takes a service time and an interarrival time in turn.
    """
    period = len(exponentials)
    repeated = np.concatenate((exponentials, exponentials[np.arange(2 * n) % period]))
    totals = np.zeros((n // every + 1, runs, len(loads)))
    for run in range(runs):
        draws = repeated[2 * n * run % period :]
        delays = np.zeros(len(loads))
        for batch in range(n // every):
            for load in range(len(loads)):
                delay = delays[load]
                total = totals[batch, run, load]
                for i in range(batch * every, (batch + 1) * every):
                    total += delay
                    delay = max(0.0, delay + (loads[load] * draws[2 * i] - draws[2 * i + 1]))
                delays[load] = delay
                totals[batch + 1, run, load] = total
    return totals


@cache
def printed_values() -> StudyValues:
    published = read_published("lee-azadivar")

    def printed(statistic: str) -> NDArray:
        return np.array([published[grid_key(statistic, *each, "bm")].value for each in SETTINGS])

    return {"coverage": printed("coverage"), "log_half_width": np.log(printed("half_width"))}


def misfits(values: StudyValues) -> dict[str, float]:
    """The root mean square distance from the printed values."""
    return {
        statistic: float(np.sqrt(np.mean((values[statistic] - printed) ** 2)))
        for statistic, printed in printed_values().items()
    }


def random_cycles(streams: Streams) -> Measurements:
    """A replication is one cycle of good random numbers, and the whole study run on it."""
    studies = [
        study_on_cycle(
            1 - rng.random(rng.integers(MIN_CYCLE_LENGTH, MAX_CYCLE_LENGTH, endpoint=True))
        )
        for rng in streams.generators()
    ]
    distances = list(map(misfits, studies))
    for statistic in STATISTICS:
        values = np.array([study[statistic] for study in studies])
        for setting, column in zip(SETTINGS, values.T, strict=True):
            yield band_key(statistic, *setting), column
        yield misfit_key(statistic, "random"), np.array([each[statistic] for each in distances])


def exact() -> dict[Key, Exact]:
    """Find the length, the number of starts and the misfit of each cycle of the generator."""
    numbers = {}
    for arithmetic, step in (generator.ROUNDED | generator.EXACT).items():
        cycles = generator.cycles(step)
        numbers[key("generator", "cycles_found", source=arithmetic)] = Exact(len(cycles))
        for number, cycle in enumerate(cycles, 1):
            source = f"{arithmetic}-{number}"
            numbers[key("generator", "cycle_length", source=source)] = Exact(len(cycle.states))
            numbers[key("generator", "starts", source=source)] = Exact(cycle.starts)
            values = study_on_cycle(np.array(cycle.states) / generator.MODULUS)
            for statistic, distance in misfits(values).items():
                numbers[misfit_key(statistic, source)] = Exact(distance)
    return numbers


EXPERIMENT = PaperExperiment("short cycles", random_cycles, 100, 2000, 6000)


class ReferenceBand(NamedTuple):
    """The mean ± 2 standard deviations of a study of 200 runs, in each of `SETTINGS`."""

    centre: NDArray
    half_width: NDArray

    def count_inside(self, statistic: str) -> int:
        """Count the printed values that lie in the band."""
        return int((np.abs(printed_values()[statistic] - self.centre) <= self.half_width).sum())


def short_cycle_band(cells: Cells, statistic: str) -> ReferenceBand:
    found = [cells[band_key(statistic, *setting)] for setting in SETTINGS]
    return ReferenceBand(np.array([c.value for c in found]), 2 * np.array([c.sd for c in found]))


def sound_band(cells: Cells, statistic: str) -> ReferenceBand:
    """Return the band of a sound generator. It allows for the error of our own mean too."""
    measured = statistic.removeprefix("log_")
    found = [cells[grid_key(measured, *setting, "bm")] for setting in SETTINGS]
    centre = np.array([cell.value for cell in found])
    sd = np.array([math.hypot(cell.se, cell.sd / math.sqrt(RUNS)) for cell in found])
    if measured == statistic:
        return ReferenceBand(centre, 2 * sd)
    return ReferenceBand(np.log(centre), 2 * sd / centre)
