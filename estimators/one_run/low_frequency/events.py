"""Runs of two values, such as 0 and 1, whose variance is known from their mean."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...._runtime.checks import InputError
from ...._runtime.jit import kernel
from ...core.inputs import Floats, unwrapped
from ...core.interval import Interval
from ...core.series import NEGLIGIBLE_VARIANCE, Series, t_multiplier
from ...independent.binomial import wilson_half_width
from .half_widths import HalfWidths, RunSummary, mean_half_widths


class ProportionCalibration(NamedTuple):
    """These constants were fitted on development scenarios by benchmarks/calibrate_events.py."""

    short: float = 14.0
    """At this effective size, a clustered run's size is halved for being short."""
    clustered: float = 11.0
    """At this number of clusters, a run's size is halved for having few of them."""


def proportion_half_widths(
    p: Floats, size: Floats, n: int, t: Floats, calibration: ProportionCalibration
) -> HalfWidths:
    """Wilson's half-widths for the proportion `p` of events in `n` values of effective `size`.

    A run with few clusters of events has most likely missed the long ones, so its effective size is
    reduced on the side of more events. Independent events get no reduction.
    """
    clustering = np.maximum(1 - size / n, 0)

    def upward(p: Floats) -> Floats:
        clusters = np.maximum(size * p / np.maximum(1 - p, NEGLIGIBLE_VARIANCE), 0.5)
        discount = calibration.short / size + calibration.clustered / clusters
        return wilson_half_width(p, size / (1 + clustering * discount), t)

    return HalfWidths(upward(1 - p), upward(p))


def zero_event_bound(n: int, level: float) -> float:
    """The upper bound on a proportion when `n` correlated values contain no event.

    Such a run cannot show how events cluster. It counts as √n independent trials.
    """
    return 1 - ((1 - level) / 2) ** (1 / np.sqrt(n))


def interval_about(series: Series, centre: Floats, summary: RunSummary, level: float) -> Interval:
    """The interval about the standardised mean `centre`. A run of two values gets Wilson's."""
    below, above = mean_half_widths(summary, level)
    pair = _two_values(series.values)
    two_valued = pair[:, 0] < pair[:, 1]
    if two_valued.any():
        inverse, anchor, offset = series.frame[two_valued].T
        lower, upper = pair[two_valued].T * inverse - anchor - offset
        difference = upper - lower
        p = ((centre[two_valued] - lower) / difference).clip(0, 1)
        size = summary.effective_size[two_valued]
        t = t_multiplier(level, summary.df[two_valued])
        wilson = proportion_half_widths(p, size, series.n, t, ProportionCalibration())
        below[two_valued] = difference * wilson.below
        above[two_valued] = difference * wilson.above
    result = series.interval(
        below, above, se=summary.error, level=level, centre=centre, flags=summary.flags
    )
    # Rounding must not carry an end past the two values.
    floor = np.where(two_valued, pair[:, 0], -np.inf).reshape(series.shape)
    ceiling = np.where(two_valued, pair[:, 1], np.inf).reshape(series.shape)
    return _with_ends(result, np.maximum(result.low, floor), np.minimum(result.high, ceiling))


def allow_for_no_events(result: Interval, n: int) -> Interval:
    """Give a proportion's interval a width where the run has no events, or only events."""
    bound = zero_event_bound(n, result.level)
    low = np.where(np.equal(result.low, 1), 1 - bound, result.low)
    high = np.where(np.equal(result.high, 0), bound, result.high)
    return _with_ends(result, low, high)


def require_events(values: Floats, method: str) -> None:
    other = (values != 0) & (values != 1)
    if other.any():
        raise InputError(f"{method} needs values that are 0 or 1, but got {values[other][0]:g}")


def _with_ends(result: Interval, low: Floats, high: Floats) -> Interval:
    return replace(result, low=unwrapped(np.asarray(low)), high=unwrapped(np.asarray(high)))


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
