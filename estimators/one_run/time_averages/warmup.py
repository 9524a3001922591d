"""The warm-up of a step function, on its clock."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...._runtime.checks import InputError, check_float
from ...core.inputs import Floats, as_series, unwrapped
from ...core.interval import PerSeries
from ...warmup.truncation import confirmed_mser
from ..low_frequency.mean import MINIMUM_LENGTH
from .steps import time_bins

_MOST_BINS = 10_000


class TimeTruncation(NamedTuple):
    start: PerSeries
    """The time at which the warm-up ends: the first row's, if there is none."""
    settled: PerSeries
    """False if the rule wanted more than half the run, which is then too short."""


def warmup_time(x: ArrayLike, times: ArrayLike) -> TimeTruncation:
    """`confirmed_mser` on the averages over equal stretches of time, about one for each row."""
    values = as_series(x)
    bins = min(max(values.shape[-1] - 1, MINIMUM_LENGTH), _MOST_BINS)
    found = confirmed_mser(time_bins(values, times, bins))
    moments = as_series(times, "times")
    span = moments[..., -1] - moments[..., 0]
    start = moments[..., 0] + span * (found.cut / bins)
    return TimeTruncation(unwrapped(np.asarray(start)), found.settled)


def from_time(x: Floats, times: Floats, start: float) -> tuple[Floats, Floats]:
    """The values and times of one step function from `start` on, with the value that then holds."""
    start = check_float("the end of the warm-up", start)
    if start >= times[-1]:
        raise InputError(f"the warm-up ends at {start:g}, but the run already at {times[-1]:g}")
    if start <= times[0]:
        return x, times
    holding = np.searchsorted(times, start, side="right") - 1
    return x[holding:], np.maximum(times[holding:], start)
