"""The recommended intervals for the time average of one step function."""

import numpy as np
from numpy.typing import ArrayLike

from ...core.interval import Interval
from ...core.series import Series
from ...core.steps import Steps
from ..low_frequency.events import allow_for_no_events, interval_about, require_events
from ..low_frequency.half_widths import BINS, summarise
from ..low_frequency.mean import MINIMUM_LENGTH


def time_average_interval(x: ArrayLike, times: ArrayLike, *, level: float = 0.95) -> Interval:
    """An interval for the steady-state time average of a state, such as a queue's length.

    Parameters
    ----------
    x : array_like
        At least 20 values along the last axis. Each holds from its own time until the next, so the
        last one, and any that is replaced at the same instant, counts for nothing.
    times : array_like
        When each value begins: in the shape of `x`, or one row for all its series. Times may
        repeat, but not decrease.
    level : float
        The confidence level.

    Returns
    -------
    Interval
        About the average from the first time to the last. Its `n` is the number of rows.
        Booleans give a proportion of time, which gets a bound even if they never change.

    Notes
    -----
    The estimate is::

        Σ x[i] (times[i + 1] - times[i]) / (times[-1] - times[0])

    The interval and its warnings are those of `mean_interval`, with averages over equal bins
    of time for its bin means, and a standard deviation that is weighted by time.

    References
    ----------
    The method is simcover's own: see docs/time-averages.md.

    Examples
    --------
    A machine that is busy for three hours and idle for one, on average:

    >>> import numpy as np
    >>> from simcover.estimators import time_average_interval
    >>> busy = np.arange(2000) % 2
    >>> hours = np.random.default_rng(1).exponential(1 + 2 * busy)
    >>> times = hours.cumsum() - hours
    >>> round(time_average_interval(busy, times, level=0.90).estimate, 1)
    0.7
    """
    steps = Steps.of(x, times, minimum=MINIMUM_LENGTH, method="time_average_interval")
    result = _interval(steps, level)
    if np.asarray(x).dtype == bool:
        return allow_for_no_events(result, steps.n)
    return result


def time_share_interval(x: ArrayLike, times: ArrayLike, *, level: float = 0.95) -> Interval:
    """An interval for the steady-state proportion of time that is spent in a state.

    Parameters
    ----------
    x : array_like
        At least 20 values along the last axis: 1 in the state, and 0 out of it.
    times : array_like
        As for `time_average_interval`.
    level : float
        The confidence level.

    Returns
    -------
    Interval
        Inside [0, 1]. A state that was never seen still gets an upper bound, and a flag.

    Notes
    -----
    It is `time_average_interval`, with the bound of `share_interval` for a constant run.

    References
    ----------
    The method is simcover's own: see docs/time-averages.md.

    Examples
    --------
    >>> import numpy as np
    >>> from simcover.estimators import time_share_interval
    >>> broken = np.arange(2000) % 2
    >>> hours = np.random.default_rng(1).exponential(9 - 8 * broken)
    >>> round(time_share_interval(broken, hours.cumsum() - hours).estimate, 1)
    0.1
    """
    steps = Steps.of(x, times, minimum=MINIMUM_LENGTH, method="time_share_interval")
    require_events(steps.values, "time_share_interval")
    return allow_for_no_events(_interval(steps, level), steps.n)


def _interval(steps: Steps, level: float) -> Interval:
    values = steps.values.reshape(*steps.shape, steps.n)
    series = Series.of(values, minimum=MINIMUM_LENGTH, method="a time average")
    heights = series.standardised()
    centre = steps.average(heights)
    heights -= centre[:, None]
    held = steps.n - 1
    sd = np.sqrt(steps.average(heights * heights) * held / (held - 1))
    bins = steps.bin_averages(heights, min(held, BINS))
    return interval_about(series, centre, summarise(bins, sd, held), level)
