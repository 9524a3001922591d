"""What an interval estimator returns."""

import inspect
import os
import warnings
from dataclasses import dataclass
from enum import IntFlag
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._runtime.checks import InputError
from .inputs import unwrapped

# A Python scalar for one series; an array with one entry for each series otherwise.
PerSeries = Any

_ESTIMATORS = f"{Path(__file__).parents[1]}{os.sep}"


class IntervalWarning(UserWarning):
    """An interval was computed, but there is a reason not to trust it: see `Flag`."""


class Flag(IntFlag):
    """The reasons not to trust an interval. A result's `flags` is a sum of these."""

    NO_VARIATION = 1
    """The values are all equal."""
    FALLBACK = 2
    """A simpler variance estimate took the place of the method's own."""
    TOO_SHORT = 4
    """The run is too short for its autocorrelation time or its skewness."""
    DRIFTING = 8
    """The output has not settled."""
    GOAL_NOT_REACHED = 16
    """A sequential or two-stage procedure ran out of data."""
    UNSEEN_TAIL = 32
    """An end of a quantile's interval lies beyond the data: it is extrapolated, or infinite."""
    RUNS_DISAGREE = 64
    """Runs lie further apart than their own fluctuations explain."""
    STUCK_RUN = 128
    """One run hardly moves, although others do."""
    RUNS_TOO_SHORT = 256
    """Several runs are too short: each keeps its initial bias, or their total is too small."""
    SMALL_DENOMINATOR = 512
    """A ratio's denominator is not clearly away from 0. The ends may be infinite."""


_MESSAGES = {
    Flag.NO_VARIATION: "no variation: the values are all equal, so the interval cannot allow for "
    "the size of events too rare to have occurred",
    Flag.FALLBACK: "fallback: the method's own variance estimate was not usable, "
    "so a simpler one took its place",
    Flag.TOO_SHORT: "the run is too short to trust this interval: make it longer",
    Flag.DRIFTING: "the run is still drifting: remove the warm-up or make the run longer",
    Flag.GOAL_NOT_REACHED: "the precision goal was not reached: "
    "the interval is the one that the sample so far supports",
    Flag.UNSEEN_TAIL: "too little of the tail has been seen to bound this quantile: "
    "an end of the interval lies beyond the data, so collect more",
    Flag.RUNS_DISAGREE: "the runs disagree by more than their own fluctuations explain: "
    "make them longer, and check that they are runs of one system",
    Flag.STUCK_RUN: "a run is stuck: it hardly moves, although the others do",
    Flag.RUNS_TOO_SHORT: "the runs are too short to trust this interval: "
    "make them longer, since more runs would have the same initial bias",
    Flag.SMALL_DENOMINATOR: "the denominator is too near 0 for the ratio to be bounded "
    "reliably: collect more data",
}
_MAY_BE_UNBOUNDED = Flag.UNSEEN_TAIL | Flag.SMALL_DENOMINATOR


class Flagged:
    """A result that carries `Flag` values."""

    flags: PerSeries

    @property
    def reached(self) -> PerSeries:
        """Whether a sequential or two-stage procedure met its goal."""
        return self.flags & Flag.GOAL_NOT_REACHED.value == 0

    @property
    def warnings(self) -> tuple[str, ...]:
        """The flags that any of the series raised, in words."""
        return describe(self.flags)


@dataclass(frozen=True)
class Interval(Flagged):
    """A confidence interval: floats for one series, arrays for several.

    Attributes
    ----------
    estimate : float or ndarray
        The point estimate, which need not be the middle of the interval.
    low, high : float or ndarray
        The ends. They are finite unless `flags` holds ``UNSEEN_TAIL`` or ``SMALL_DENOMINATOR``.
    level : float
        The nominal confidence level.
    n : int or ndarray
        How many values the estimate rests on.
    dropped : int or ndarray
        How many values were left out, always from the start; of several runs, in all.
    flags : int or ndarray
        A sum of `Flag` values. `warnings` gives them in words.
    se : float, ndarray or None
        The estimate's standard error, from the methods that have one.

    Examples
    --------
    >>> from simcover.estimators import Interval
    >>> interval = Interval(estimate=2.0, low=1.0, high=4.0, level=0.9, n=10)
    >>> interval.half_width, interval.covers(3.5)
    (1.5, True)
    """

    estimate: PerSeries
    low: PerSeries
    high: PerSeries
    level: float
    n: PerSeries
    dropped: PerSeries = 0
    flags: PerSeries = 0
    se: PerSeries = None

    @property
    def half_width(self) -> PerSeries:
        """Half the distance between the ends."""
        return self.high / 2 - self.low / 2

    def covers(self, truth: PerSeries) -> PerSeries:
        """Whether the interval holds a value.

        Parameters
        ----------
        truth : float or ndarray
            The value, or one for each series.

        Returns
        -------
        bool or ndarray
            True where ``low <= truth <= high``.
        """
        return (self.low <= truth) & (truth <= self.high)


def quietly() -> warnings.catch_warnings:
    """A context for the inner steps of a method, which raises its own flags at the end."""
    return warnings.catch_warnings(action="ignore", category=IntervalWarning)


def flag_where(condition: Any, flag: Flag) -> NDArray[np.int64]:
    """`flag` for each series that meets `condition`, and 0 for the others."""
    return np.where(condition, flag.value, 0)


def checked_interval(
    estimate: NDArray,
    low: NDArray,
    high: NDArray,
    level: float,
    n: Any,
    dropped: Any,
    flags: Any,
    se: NDArray | None = None,
) -> Interval:
    """Build an estimator's result. Refuse a NaN end, and issue a warning for each flag.

    An end may be infinite only where a flag says why.
    """
    may_be_unbounded = np.bitwise_and(flags, _MAY_BE_UNBOUNDED.value) != 0
    low_is_sound = np.isfinite(low) | (may_be_unbounded & np.isneginf(low))
    high_is_sound = np.isfinite(high) | (may_be_unbounded & np.isposinf(high))
    if not np.all(low_is_sound & high_is_sound):
        raise InputError("the interval does not fit in 64-bit floats; rescale the data")
    warn(flags)
    zeros = np.zeros(np.shape(low), np.int64)
    return Interval(
        estimate=unwrapped(np.asarray(estimate)),
        low=unwrapped(np.asarray(low)),
        high=unwrapped(np.asarray(high)),
        level=float(level),
        n=unwrapped(zeros + n),
        dropped=unwrapped(zeros + dropped),
        flags=unwrapped(zeros + flags),
        se=None if se is None else unwrapped(se),
    )


def describe(flags: PerSeries) -> tuple[str, ...]:
    """The message of each flag that any series raised."""
    raised = int(np.bitwise_or.reduce(flags, axis=None))
    if not raised:
        return ()
    return tuple(text for flag, text in _MESSAGES.items() if raised & flag.value)


def warn(flags: PerSeries) -> None:
    """Issue one IntervalWarning for each kind of flag, at the caller's own line."""
    for message in describe(flags):
        warnings.warn(message, IntervalWarning, stacklevel=_depth_of_caller())


def _depth_of_caller() -> int:
    """How many frames lie between here and the first one outside the estimators."""
    depth = 0
    frame = inspect.currentframe()
    while frame and frame.f_code.co_filename.startswith(_ESTIMATORS):
        depth += 1
        frame = frame.f_back
    return depth
