"""What an interval estimator returns."""

import inspect
import warnings
from dataclasses import dataclass
from enum import IntFlag
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._runtime.checks import InputError
from .inputs import unwrapped

# A Python scalar for one series; an array with one entry for each series otherwise.
PerSeries = Any


class IntervalWarning(UserWarning):
    """An interval was computed, but there is a reason not to trust it."""


class Flag(IntFlag):
    NO_VARIATION = 1
    FALLBACK = 2
    TOO_SHORT = 4
    DRIFTING = 8
    GOAL_NOT_REACHED = 16


_MESSAGES = {
    Flag.NO_VARIATION: "no variation: the values are all equal, so the interval has no width "
    "and says nothing of events too rare to have occurred",
    Flag.FALLBACK: "fallback: the method's own variance estimate was not usable, "
    "so a simpler one took its place",
    Flag.TOO_SHORT: "the run is too short to trust this interval: make it longer",
    Flag.DRIFTING: "the run is still drifting: remove the warm-up or make the run longer",
    Flag.GOAL_NOT_REACHED: "the precision goal was not reached: "
    "the interval is the one that the sample so far supports",
}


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
    """A confidence interval for a mean: floats for one series, arrays for several."""

    estimate: PerSeries
    low: PerSeries
    high: PerSeries
    level: float
    n: PerSeries
    """How many values the estimate rests on."""
    dropped: PerSeries = 0
    """How many values were left out, always from the start of the series."""
    flags: PerSeries = 0
    """A sum of `Flag` values."""
    se: PerSeries = None
    """The estimate's standard error, √(σ² / n), from the fixed-sample methods."""

    @property
    def half_width(self) -> PerSeries:
        return self.high / 2 - self.low / 2

    def covers(self, truth: PerSeries) -> PerSeries:
        return (self.low <= truth) & (truth <= self.high)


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
    """Every estimator ends here: no NaN gets out, and each flag becomes a warning."""
    if not (np.isfinite(low).all() and np.isfinite(high).all()):
        raise InputError("the interval does not fit in 64-bit floats; rescale the data")
    warn(flags)
    zeros = np.zeros(np.shape(low), np.int64)
    ends = (unwrapped(np.asarray(end)) for end in (estimate, low, high))
    counts = (unwrapped(zeros + part) for part in (n, dropped, flags))
    return Interval(*ends, float(level), *counts, None if se is None else unwrapped(se))  # pyright: ignore[reportCallIssue]


def describe(flags: PerSeries) -> tuple[str, ...]:
    raised = int(np.bitwise_or.reduce(flags, axis=None))
    return tuple(text for flag, text in _MESSAGES.items() if raised & flag.value) if raised else ()


def warn(flags: PerSeries) -> None:
    """Issue one IntervalWarning for each kind of flag, at the caller's own line."""
    for message in describe(flags):
        depth, frame = 1, inspect.currentframe()
        while frame and Path(frame.f_code.co_filename).is_relative_to(Path(__file__).parent):
            depth, frame = depth + 1, frame.f_back
        warnings.warn(message, IntervalWarning, stacklevel=depth)
