"""`confidence_interval`: the one function for arrays."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._runtime.checks import InputError, check_choice, check_int
from ..core.inputs import as_floats, as_series, is_list_of_series, require_finite
from ..core.interval import Interval
from ..entry import MethodEntry
from ..estimands import estimands_asked
from ..runs import Layout
from .choice import named, recommended, require_estimand


def confidence_interval(
    x: ArrayLike,
    *,
    design: str,
    quantile: float | None = None,
    above: float | None = None,
    times: ArrayLike | None = None,
    per: ArrayLike | None = None,
    method: str | None = None,
    level: float = 0.95,
    axis: int = -1,
) -> Interval:
    """A confidence interval for a mean, a proportion, a quantile or a ratio of simulation output.

    Parameters
    ----------
    x : array_like
        The values, along `axis`. Other axes hold separate experiments, which each get an interval.
        A DataFrame's series are its columns.
    design : {"replications", "long-run", "runs"}
        How the values were made. It is never guessed.

        - "replications": the values are independent.
        - "long-run": they are one correlated run, in order. No warm-up is removed, but a run that
          still drifts is flagged.
        - "runs": they are two or more independent runs of a steady-state model, as an array
          (..., runs, n) or a list of runs of any lengths. Their warm-up is found and removed. For
          terminating runs, give one value from each as "replications".
    quantile : float, optional
        Estimate this quantile, between 0 and 1, in place of the mean.
    above : float, optional
        Estimate the proportion of values, or of time, strictly above this.
    times : array_like, optional
        When each value begins, in the shape of `x`. Each value then holds until the next one, and
        is weighted by that duration. One series of times may serve all the series of `x`.
        Times are numbers, or dates or durations in an array. The index of `x` is never used.
    per : array_like, optional
        Denominators, in the shape of `x`. Estimate the total of `x` over the total of these.
    method : str, optional
        A name from the manual's table of methods, such as "batch_means". By default it is the
        method that simcover recommends for the question. A named method is applied as it is, so one
        for independent values ignores a run's correlation.
    level : float
        The confidence level.
    axis : int
        The axis of successive values. For "runs", the last of the other axes indexes the runs.

    Returns
    -------
    Interval
        It holds floats for one experiment, and arrays for several.

    Warns
    -----
    IntervalWarning
        For each reason not to trust an interval, such as a run that is too short. The result's
        `flags` say which experiments it concerns.

    Notes
    -----
    The result is that of one of these functions in `simcover.estimators`, which give the formulas:

    - "replications": `replication_interval`, `order_statistic_interval` or `ratio_interval`.
    - "long-run": `mean_interval`, `share_interval`, `quantile_interval` or `run_ratio_interval`;
      with times, `time_average_interval`, `time_share_interval` or `time_quantile_interval`.
    - "runs": `runs_mean_interval`, `runs_quantile_interval` or `runs_ratio_interval`; with times,
      `runs_time_average_interval` or `runs_time_quantile_interval`.

    Examples
    --------
    >>> import simcover
    >>> from simcover.processes import MM1
    >>> queue = MM1(0.5)
    >>> waits = queue.sample(4, 20_000, seed=1)
    >>> simcover.confidence_interval(waits[0], design="long-run").covers(queue.mean)
    True
    >>> tail = simcover.confidence_interval(waits, design="runs", quantile=0.95)
    >>> tail.covers(queue.quantile(0.95))
    True
    """
    layout = Layout(check_choice("design", design, [layout.value for layout in Layout]))
    if quantile is not None and above is not None:
        raise InputError("give quantile= or above=, not both")
    quantiles = [] if quantile is None else [quantile]
    thresholds = [] if above is None else [above]
    (estimand,) = estimands_asked(quantiles, thresholds, ratio=per is not None)
    timed = times is not None
    if timed and per is not None:
        raise InputError("a ratio of totals (per=) is not weighted by time; leave out times=")
    if timed and layout is Layout.REPLICATIONS:
        raise InputError("replications are not weighted by time; leave out times=")
    entry = recommended(layout, estimand, timed) if method is None else named(method)
    require_estimand(entry, estimand)
    _require_data(entry, layout, timed)

    _require_same_labels(x, per, "per")
    _require_same_labels(x, times, "times")
    values = _along_last_axis(x, "x", axis, layout)
    data = [values if above is None else _indicators(values, above, "x")]
    if per is not None:
        data.append(_along_last_axis(per, "per", axis, layout))
    if times is not None:
        data.append(_clocks(_as_numbers(times), values, axis, layout))
    return entry.function(*data, *estimand.last_arguments.values(), level=level)


def _require_data(method: MethodEntry, layout: Layout, timed: bool) -> None:
    """Refuse a method that would misread the data. It may still ignore their correlation."""
    if method.takes is Layout.SEVERAL_RUNS and layout is not Layout.SEVERAL_RUNS:
        raise InputError(f"method {method.name} needs several runs, with design='runs'")
    if method.takes is not Layout.SEVERAL_RUNS and layout is Layout.SEVERAL_RUNS:
        raise InputError(f"method {method.name} is for design={method.takes.value!r}, not 'runs'")
    if method.timed != timed:
        raise InputError(f"method {method.name} {'takes no' if timed else 'needs'} times=")


def _require_same_labels(x: Any, other: Any, name: str) -> None:
    """Values are paired by position, so pandas labels that are in another order are refused."""
    for ours, theirs in zip(getattr(x, "axes", ()), getattr(other, "axes", ()), strict=False):
        if not ours.equals(theirs) and set(ours) == set(theirs):
            raise InputError(f"x and {name} have the same labels in different orders; align them")


def _as_numbers(times: Any) -> Any:
    """Convert dates and durations to seconds. Anything else is left for the checks of numbers."""
    if is_list_of_series(times):
        return [_as_numbers(run) for run in times]
    if getattr(getattr(times, "dtype", None), "tz", None):  # NumPy has no time zones
        times = np.asarray(times, "datetime64[ns]")
    if not hasattr(times, "shape") or np.asarray(times).dtype.kind not in "Mm":
        return times
    instants = np.asarray(times)
    seconds = (instants - instants.ravel()[:1]) / np.timedelta64(1, "s")
    return type(times)(seconds) if hasattr(times, "columns") else seconds


def _along_last_axis(values: Any, name: str, axis: int, layout: Layout) -> Any:
    """An array with `axis` last; or, for a list of runs, a list of arrays."""
    axis = check_int("axis", axis, minimum=-64)
    if hasattr(values, "columns"):
        if axis not in (-1, 0):
            raise InputError(f"a DataFrame's series are its columns; for axis={axis} pass an array")
        return _keeping_booleans(values, as_series(values, name))
    if layout is Layout.SEVERAL_RUNS and is_list_of_series(values):
        runs = [as_floats(run, f"run {index} of {name}") for index, run in enumerate(values)]
        if axis == -1:
            return runs
        if len({run.shape for run in runs}) > 1:
            raise InputError("runs of unequal lengths must lie along the last axis")
    array = _keeping_booleans(values, as_floats(values, name))
    if not -array.ndim <= axis < array.ndim:
        raise InputError(f"axis={axis} does not exist in {name}, whose shape is {array.shape}")
    return np.moveaxis(array, axis, -1)


def _clocks(times: Any, values: Any, axis: int, layout: Layout) -> Any:
    """The times in the shape of `values`. One series of times serves all of their series."""
    if is_list_of_series(times) or as_floats(times, "times").ndim > 1:
        return _along_last_axis(times, "times", axis, layout)
    if isinstance(values, list):
        return [_clocks(times, run, axis, layout) for run in values]
    clock = as_floats(times, "times")
    return np.broadcast_to(clock, values.shape) if len(clock) == values.shape[-1] else clock


def _keeping_booleans(original: Any, checked: np.ndarray) -> np.ndarray:
    """Keep booleans as such: they mark events, which get a bound even if none has occurred."""
    return checked.astype(bool) if np.asarray(original).dtype == bool else checked


def _indicators(values: Any, threshold: float, name: str) -> Any:
    """Whether each value is above `threshold`. A NaN would count as below it, so it is refused."""
    if isinstance(values, list):
        return [_indicators(run, threshold, f"run {i} of x") for i, run in enumerate(values)]
    require_finite(values, name)
    return values > threshold
