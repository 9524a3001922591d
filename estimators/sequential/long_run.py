"""Lengthen one correlated run until its interval is narrow enough."""

import math
from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from ..._runtime.checks import InputError, check_float, check_level
from ..core.inputs import Floats
from ..core.interval import Flag, Interval, flag_where, quietly
from ..core.series import Series
from ..core.stacking import IntervalCollector
from ..one_run.batches.batch_means import batch_means
from ..one_run.batches.modified import jackknifed_lag1
from ..one_run.low_frequency.mean import mean_interval
from .supply import Source, Supply

FIRST_LOOK = 640
_MAX_LAG1 = 0.4  # Law and Carson's bound on the lag-1 correlation of 400 batch means
Look = Callable[[Floats], tuple[Interval, NDArray[np.bool_]]]


def sequential_mean_interval(
    source: Source,
    *,
    precision: float | None = None,
    half_width: float | None = None,
    level: float = 0.95,
    max_samples: int | None = None,
    seed: int | None = None,
) -> Interval:
    """Lengthen a run until `mean_interval` can be trusted, and is narrow enough.

    Parameters
    ----------
    source : array_like, iterator or callable
        Recorded values (along the last axis), an iterator, or ``model(rng)``, which returns the
        next value.
    precision : float, optional
        The goal for the half-width, relative to the estimate's size.
    half_width : float, optional
        The goal for the half-width, in the data's units. Give either goal, or both to stop at the
        first that is met.
    level : float
        The confidence level.
    max_samples : int, optional
        The most values to use. By default all recorded ones, or a million from a model.
    seed : int, optional
        Seeds the Generator that a model is given.

    Returns
    -------
    Interval
        `n` is the number of values used. If they ran out first, `reached` is false, and the
        interval is the one that they support.

    Notes
    -----
    It looks at 640, 800, 1000, ... values, each time a quarter more, and never stops on a run that
    is flagged as too short or constant. The procedure is simcover's own.

    Examples
    --------
    >>> from simcover.estimators import sequential_mean_interval
    >>> result = sequential_mean_interval(lambda rng: rng.exponential(), precision=0.05, seed=1)
    >>> result.n, result.reached
    (1562, True)
    """
    relative, absolute = checked_goal(precision, half_width)
    level = check_level(level)

    def look(runs: Floats) -> tuple[Interval, NDArray[np.bool_]]:
        interval = mean_interval(runs, level=level)
        return interval, long_enough(interval, relative, absolute)

    supply = Supply(
        source,
        minimum=FIRST_LOOK,
        method="sequential_mean_interval",
        max_samples=max_samples,
        seed=seed,
    )
    return _lengthen(supply, look_sizes(), look, level)


def look_sizes() -> Iterator[int]:
    """The run lengths at which `sequential_mean_interval` looks."""
    size = FIRST_LOOK
    while True:
        yield size
        size += size // 4


def checked_goal(precision: float | None, half_width: float | None) -> tuple[float, float]:
    """The relative and the absolute goal; 0 for one that is not given."""
    if precision is None and half_width is None:
        raise InputError("give a goal: a relative precision, an absolute half_width, or both")
    return (
        0.0 if precision is None else check_float("precision", precision, above=0),
        0.0 if half_width is None else check_float("half_width", half_width, above=0),
    )


def long_enough(interval: Interval, relative: float, absolute: float) -> NDArray[np.bool_]:
    """The stopping rule of `sequential_mean_interval`."""
    trusted = interval.flags & (Flag.TOO_SHORT | Flag.NO_VARIATION).value == 0
    goal = np.maximum(relative * abs(interval.estimate), absolute)
    return trusted & (interval.half_width <= goal)


def law_carson(
    source: Source,
    *,
    precision: float,
    level: float = 0.95,
    max_samples: int | None = None,
    seed: int | None = None,
) -> Interval:
    """Law and Carson's sequential batch means.

    Parameters
    ----------
    source : array_like, iterator or callable
        Recorded values (along the last axis), an iterator, or ``model(rng)``, which returns the
        next value.
    precision : float
        The goal for the half-width, relative to the estimate's size.
    level : float
        The confidence level.
    max_samples : int, optional
        The most values to use. By default all recorded ones, or a million from a model.
    seed : int, optional
        Seeds the Generator that a model is given.

    Returns
    -------
    Interval
        `n` is the number of values used. If they ran out first, `reached` is false, and the
        interval is the one that they support.

    Notes
    -----
    It looks at 800, 1200, 1600, 2400, ... values. It stops when the jackknifed lag-1 correlation of
    400 batch means is below 0.4 (and, if positive, above that of 200), and the interval from 40
    batches meets the goal.

    References
    ----------
    Law and Carson. Written from a second-hand statement of the steps.

    Examples
    --------
    >>> from simcover.estimators import law_carson
    >>> result = law_carson(lambda rng: rng.exponential(), precision=0.05, seed=1)
    >>> result.n, result.reached
    (3200, True)
    """
    precision = check_float("precision", precision, above=0)
    level = check_level(level)

    def sizes() -> Iterator[int]:
        before, size = 600, 800
        while True:
            yield size
            before, size = size, 2 * before

    def look(runs: Floats) -> tuple[Interval, NDArray[np.bool_]]:
        series = Series.of(runs, minimum=400, method="law_carson")
        fine, coarse = (jackknifed_lag1(series.batch_means(batches)) for batches in (400, 200))
        interval = batch_means(runs, batches=40, level=level)
        uncorrelated = (fine < _MAX_LAG1) & ((fine <= 0) | (coarse < fine))
        return interval, uncorrelated & long_enough(interval, precision, 0.0)

    supply = Supply(source, minimum=800, method="law_carson", max_samples=max_samples, seed=seed)
    return _lengthen(supply, sizes(), look, level)


def _lengthen(supply: Supply, sizes: Iterator[int], look: Look, level: float) -> Interval:
    """Apply the stopping rule at each size in turn, to the series that have not yet stopped."""
    shape = supply.take(1).shape[:-1]
    collector = IntervalCollector(shape)
    active = np.ones(math.prod(shape), bool)
    with quietly():
        for size in sizes:
            runs = supply.take(size).reshape(len(active), -1)
            found, done = look(runs[active])
            collector.record(active, found)
            if runs.shape[1] == size:  # a look at the cap is off the schedule, and stops nothing
                active[active] = ~done
            if not active.any() or size >= supply.limit:
                break
    return collector.interval(level, flag_where(active, Flag.GOAL_NOT_REACHED))
