"""Runs of two values, such as 0 and 1, whose variance is known from their mean."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...._runtime.checks import InputError
from ...._runtime.jit import kernel
from ...core.inputs import Floats, unwrapped
from ...core.interval import Interval
from ...core.series import NEGLIGIBLE_VARIANCE, Series, t_multiplier
from ...independent.binomial import wilson_arm
from .half_widths import Arms, Summary, arms


class ShareCalibration(NamedTuple):
    """Fitted on the development scenarios alone, by benchmarks/calibrate_events.py."""

    short: float = 14.0
    """The effective size at which a run counts for half of it."""
    clustered: float = 11.0
    """The number of clusters at which a run of rare events counts for half."""


def share_arms(
    share: Floats, size: Floats, n: int, t: Floats, calibration: ShareCalibration
) -> Arms:
    """Wilson's arms about the `share` of events in runs of `n` values, of effective `size`.

    A run with few clusters of events has most likely missed the long ones, so on the side of more
    events it counts for less than its effective size. Events that do not cluster are spared that.
    """
    clustering = np.maximum(1 - size / n, 0)

    def upward(share: Floats) -> Floats:
        clusters = np.maximum(size * share / np.maximum(1 - share, NEGLIGIBLE_VARIANCE), 0.5)
        doubt = calibration.short / size + calibration.clustered / clusters
        return wilson_arm(share, size / (1 + clustering * doubt), t)

    return Arms(upward(1 - share), upward(share))


def unseen_share(n: int, level: float) -> float:
    """The upper bound on a share of which `n` correlated values hold no event.

    Such a run cannot show how events cluster. It counts as √n independent trials.
    """
    return 1 - ((1 - level) / 2) ** (1 / np.sqrt(n))


def interval_about(series: Series, centre: Floats, summary: Summary, level: float) -> Interval:
    """The interval about `centre`, the standardised mean; a share's, for a run of two values."""
    below, above = arms(summary, level)
    pair = _two_values(series.values)
    two_valued = pair[:, 0] < pair[:, 1]
    if two_valued.any():
        inverse, anchor, offset = series.frame[two_valued].T
        least, most = pair[two_valued].T * inverse - anchor - offset
        gap = most - least
        share = ((centre[two_valued] - least) / gap).clip(0, 1)
        size = summary.effective_size[two_valued]
        t = t_multiplier(level, summary.df[two_valued])
        as_shares = share_arms(share, size, series.n, t, ShareCalibration())
        below[two_valued] = gap * as_shares.below
        above[two_valued] = gap * as_shares.above
    found = series.interval(
        below, above, se=summary.error, level=level, centre=centre, flags=summary.flags
    )
    # Rounding must not carry an end past the two values.
    floor = np.where(two_valued, pair[:, 0], -np.inf).reshape(series.shape)
    ceiling = np.where(two_valued, pair[:, 1], np.inf).reshape(series.shape)
    return _with_ends(found, np.maximum(found.low, floor), np.minimum(found.high, ceiling))


def allow_for_unseen(found: Interval, n: int) -> Interval:
    """A share's interval, given a width where the run held no event, or nothing else."""
    bound = unseen_share(n, found.level)
    low = np.where(np.equal(found.low, 1), 1 - bound, found.low)
    high = np.where(np.equal(found.high, 0), bound, found.high)
    return _with_ends(found, low, high)


def require_events(values: Floats, method: str) -> None:
    other = (values != 0) & (values != 1)
    if other.any():
        raise InputError(f"{method} needs values that are 0 or 1, but got {values[other][0]:g}")


def _with_ends(found: Interval, low: Floats, high: Floats) -> Interval:
    return replace(found, low=unwrapped(np.asarray(low)), high=unwrapped(np.asarray(high)))


@kernel
def _two_values(values: Floats) -> Floats:
    """The lesser and the greater value of each row that has just two; zeros for other rows."""
    pair = np.zeros((len(values), 2))
    for row in range(len(values)):
        first = second = values[row, 0]
        for value in values[row]:
            if value != first and value != second:
                if first != second:
                    first = second = 0.0
                    break
                second = value
        pair[row, 0] = min(first, second)
        pair[row, 1] = max(first, second)
    return pair
