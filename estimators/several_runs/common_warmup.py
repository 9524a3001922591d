"""One warm-up for several runs, found from all of them together."""

from bisect import bisect_left
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from ..core.inputs import Floats
from ..one_run.low_frequency.mean import MINIMUM_LENGTH
from ..warmup.truncation import confirmed_mser
from .stacking import alike

MARGIN = 1.5
"""MSER stops where the bias sinks into the noise, not where it ends; so this much more is cut."""


class Warmup(NamedTuple):
    cut: int
    """How many values to delete from each run."""
    settled: bool


def typical_length(runs: list[Floats]) -> int:
    """The greatest length such that half of all values lie in runs at least that long."""
    lengths = sorted(map(len, runs), reverse=True)
    return lengths[bisect_left(list(accumulate(lengths)), sum(lengths) / 2)]


def common_warmup(runs: list[Floats]) -> Warmup:
    """That of one experiment; see `common_warmups`."""
    return common_warmups([runs])[0]


def common_warmups(experiments: list[list[Floats]]) -> list[Warmup]:
    """For each, confirmed MSER on its runs' average, and on their distance from where they settle.

    The second sees starts on both sides of the steady state, which cancel in the first.
    """
    warmups = [Warmup(0, settled=True)] * len(experiments)
    horizons = [typical_length(runs) for runs in experiments]
    for group in alike(horizons):
        horizon = horizons[group[0]]
        if horizon < MINIMUM_LENGTH:
            continue
        found = confirmed_mser([_profiles(experiments[index], horizon) for index in group])
        for index, cuts, settled in zip(group, found.cut, found.settled, strict=True):
            cut = min(int(MARGIN * cuts.max()), horizon // 2)
            warmups[index] = Warmup(cut, bool(settled.all()))
    return warmups


def _profiles(runs: list[Floats], horizon: int) -> Floats:
    """The mean deviation and mean distance at each position, over the runs that reach it."""
    late = [run[horizon // 2 :] for run in runs]
    centre = sum(run.sum() for run in late) / sum(map(len, late))
    totals = np.zeros((2, horizon))
    reach = np.zeros(horizon)
    for run in runs:
        reach[: len(run)] += 1
        deviations = run[:horizon] - centre
        totals[0, : len(run)] += deviations
        totals[1, : len(run)] += np.abs(deviations)
    return totals / reach
