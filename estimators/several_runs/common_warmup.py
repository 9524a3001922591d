"""One warm-up for several runs, found from all of them together."""

from typing import NamedTuple

import numpy as np

from ..inputs import Floats
from ..recommended.mean import MINIMUM_LENGTH
from ..warmup.truncation import confirmed_mser

MARGIN = 1.5
"""MSER stops where the bias sinks into the noise, not where it ends; so this much more is cut."""


class Warmup(NamedTuple):
    cut: int
    """How many values to delete from each run."""
    settled: bool


def typical_length(runs: list[Floats]) -> int:
    """The greatest length such that half of all values lie in runs at least that long."""
    lengths = np.sort([len(run) for run in runs])[::-1]
    return int(lengths[np.searchsorted(np.cumsum(lengths), lengths.sum() / 2)])


def common_warmup(runs: list[Floats]) -> Warmup:
    """Confirmed MSER on the runs' average, and on their distance from where they settle.

    The second sees starts on both sides of the steady state, which cancel in the first.
    """
    horizon = typical_length(runs)
    if horizon < MINIMUM_LENGTH:
        return Warmup(0, settled=True)
    centre = np.concatenate([run[horizon // 2 :] for run in runs]).mean()
    totals = np.zeros((2, horizon))
    reach = np.zeros(horizon)
    for run in runs:
        reach[: len(run)] += 1
        deviations = run[:horizon] - centre
        totals[0, : len(run)] += deviations
        totals[1, : len(run)] += np.abs(deviations)
    found = confirmed_mser(totals / reach)
    cut = min(int(MARGIN * found.cut.max()), horizon // 2)
    return Warmup(cut, bool(found.settled.all()))
