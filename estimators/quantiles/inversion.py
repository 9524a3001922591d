"""The recommended interval for a quantile of one correlated run; see docs/quantiles.md."""

import numpy as np
from numpy.typing import ArrayLike

from ..._runtime.checks import confidence_level
from ..interval import Flag, Interval, checked_interval, flag_where
from ..recommended.margins import BINS, arms, summarise
from ..recommended.mean import MINIMUM_LENGTH
from .samples import Counted, Sample, Timed


def quantile_interval(x: ArrayLike, p: float, *, level: float = 0.95) -> Interval:
    """An interval for the steady-state p-quantile of one correlated run."""
    return _interval(Counted(x, minimum=MINIMUM_LENGTH, method="quantile_interval"), p, level)


def time_quantile_interval(
    x: ArrayLike, times: ArrayLike, p: float, *, level: float = 0.95
) -> Interval:
    """`quantile_interval` for a step function, whose values count for as long as they hold."""
    sample = Timed(x, times, minimum=MINIMUM_LENGTH, method="time_quantile_interval")
    return _interval(sample, p, level)


def _interval(sample: Sample, p: float, level: float) -> Interval:
    p = confidence_level(p, "the quantile")
    rows = len(sample.values)
    least, estimate, most = sample.quantiles(np.tile([0, p, 1], (rows, 1))).T
    events = np.where(
        (estimate < most)[:, None],
        sample.values > estimate[:, None],
        sample.values >= estimate[:, None],
    )
    bins = sample.bin_shares(events, min(sample.n, BINS))
    share = bins.mean(axis=1).clip(0, 1)
    summary = summarise(bins - share[:, None], np.sqrt(share * (1 - share)), sample.n)
    below, above = arms(summary, level)
    low, high = sample.quantiles(np.stack([p - below, p + above], axis=1)).T
    flags = summary.flags | flag_where((p + above > 1) | (p < below), Flag.UNSEEN_TAIL)
    flags = np.where(least == most, Flag.NO_VARIATION.value, flags)
    estimate, low, high, flags = (
        part.reshape(sample.shape) for part in (estimate, low, high, flags)
    )
    return checked_interval(estimate, low, high, level, sample.n, 0, flags)
