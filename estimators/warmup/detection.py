"""The warm-up that simcover removes automatically, from one run or from several."""

from bisect import bisect_left
from collections.abc import Iterable
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from ..core.inputs import Floats
from ..core.stacking import group_positions
from ..estimands import Estimand
from ..one_run.low_frequency.mean import MINIMUM_LENGTH
from ..runs import Runs
from .truncation import Truncation, confirmed_mser

MARGIN = 1.5
"""The factor on MSER's cut for several runs. MSER stops where noise hides the remaining bias."""

# More bins of time would cost time, and place the cut no better.
_MAX_BINS = 5000


class Warmup(NamedTuple):
    length: float
    """The number of values, or the time, to remove from the start of each run."""
    settled: bool
    """False if the warm-up may last beyond half of the runs."""


def bin_width(runs: Runs) -> float:
    """The step at which the start of `runs` is examined: one value, or about one row's time."""
    return runs.bin_width(min(runs.lengths.max(), _MAX_BINS))


def find_warmup(runs: Runs, estimand: Estimand) -> Warmup:
    """The warm-up of one experiment, as far as it matters to `estimand`."""
    return find_warmups([runs], estimand, [bin_width(runs)])[0]


def find_warmups(experiments: list[Runs], estimand: Estimand, widths: list[float]) -> list[Warmup]:
    """The warm-up of each experiment, whose runs are examined in steps of its width."""
    series = [
        estimand.warmup_series(runs).binned(width)
        for runs, width in zip(experiments, widths, strict=True)
    ]
    if experiments[0].count == 1:
        truncations = [confirmed_mser(run) for (run,) in series]
    else:
        truncations = common_truncations(series)
    return [
        Warmup(found.cut * width, found.settled)
        for found, width in zip(truncations, widths, strict=True)
    ]


def common_truncations(experiments: list[list[Floats]]) -> list[Truncation]:
    """One cut for all the runs of each experiment.

    Confirmed MSER is applied to the runs' average, and to their average distance from the steady
    state. The distance shows starts on both sides of the steady state, which cancel in the average.
    """
    truncations = [Truncation(0, settled=True)] * len(experiments)
    horizons = [typical_length(runs) for runs in experiments]
    for group in group_positions(horizons):
        horizon = horizons[group[0]]
        if horizon < MINIMUM_LENGTH:
            continue
        found = confirmed_mser([_profiles(experiments[index], horizon) for index in group])
        for index, cuts, settled in zip(group, found.cut, found.settled, strict=True):
            cut = min(int(MARGIN * cuts.max()), horizon // 2)
            truncations[index] = Truncation(cut, bool(settled.all()))
    return truncations


def typical_length(runs: list[Floats]) -> int:
    """The greatest length such that half of all values lie in runs at least that long."""
    lengths = sorted(map(len, runs), reverse=True)
    return lengths[bisect_left(list(accumulate(lengths)), sum(lengths) / 2)]


def ensemble_average(runs: Iterable[Floats], horizon: int) -> Floats:
    """The average at each position up to `horizon`, over the runs that are that long."""
    totals = np.zeros(horizon)
    counts = np.zeros(horizon)
    for run in runs:
        totals[: len(run)] += run[:horizon]
        counts[: len(run)] += 1
    return totals / counts


def _profiles(runs: list[Floats], horizon: int) -> list[Floats]:
    """The runs' average deviation, and average distance, from the mean of their second halves."""
    late = [run[horizon // 2 :] for run in runs]
    centre = sum(run.sum() for run in late) / sum(map(len, late))
    # Generators hold one run's copy at a time.
    deviations = (run[:horizon] - centre for run in runs)
    distances = (np.abs(run[:horizon] - centre) for run in runs)
    return [ensemble_average(deviations, horizon), ensemble_average(distances, horizon)]
