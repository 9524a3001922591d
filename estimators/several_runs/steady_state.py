"""The recommended intervals from several runs of one steady-state model."""

from ..core.inputs import Floats, is_binary
from ..core.interval import Interval
from ..estimands import Mean, Quantile, Ratio, TimeAverage
from ..one_run.low_frequency.mean import MINIMUM_LENGTH, mean_interval, share_interval
from ..one_run.quantiles.inversion import quantile_interval, time_quantile_interval
from ..one_run.ratios import run_ratio_interval
from ..one_run.time_averages.recommended import time_average_interval, time_share_interval
from .inputs import SeveralRuns, checked_runs
from .pooling import pooled_interval


def runs_mean_interval(x: SeveralRuns, *, level: float = 0.95) -> Interval:
    """An interval for the steady-state mean, or proportion, from two or more independent runs.

    Parameters
    ----------
    x : array_like or list of array_like
        An array of shape (..., runs, n), or a list of runs of any lengths. At least two of them
        must have 20 values.
    level : float
        The confidence level.

    Returns
    -------
    Interval
        About the mean of the values kept. `dropped` counts the warm-up of all runs together. The
        flags are ``RUNS_DISAGREE``, ``STUCK_RUN``, ``RUNS_TOO_SHORT`` and ``DRIFTING``.

    Notes
    -----
    `confirmed_mser` finds one warm-up from the runs' average and from their spread, and 1.5 times
    that is deleted from each. The rest are laid end to end, and given to `mean_interval`. If the
    runs number eight or more, or disagree, or one is stuck, the interval grows to contain ::

        mean ± t(r - 1) √(r / (r - 1) Σ w[i]² (mean[i] - mean)²)

    for ``r`` runs, of which run ``i`` has the proportion ``w[i]`` of the values. It is also
    widened by 0.3 times the proportion of the values deleted, as the cut was chosen from the data.

    References
    ----------
    The method is simcover's own; the manual's page on several runs gives its measured coverage.

    Examples
    --------
    >>> from simcover.estimators import runs_mean_interval
    >>> from simcover.processes import AR1, WithTransient
    >>> runs = WithTransient(AR1(0.5), height=10).sample(4, 2000, seed=1)
    >>> interval = runs_mean_interval(runs)
    >>> interval.covers(0.0), interval.dropped > 2000
    (True, True)
    """
    runs = checked_runs(x, "runs_mean_interval", minimum=MINIMUM_LENGTH)
    return pooled_interval(runs, Mean(), _mean_or_proportion, level)


def runs_quantile_interval(x: SeveralRuns, p: float, *, level: float = 0.95) -> Interval:
    """An interval for the steady-state `p`-quantile, from two or more independent runs.

    Parameters
    ----------
    x : array_like or list of array_like
        As for `runs_mean_interval`.
    p : float
        The quantile, between 0 and 1.
    level : float
        The confidence level.

    Returns
    -------
    Interval
        About the kept values' quantile, with the flags of `runs_mean_interval` and ``UNSEEN_TAIL``.

    Notes
    -----
    The steps are those of `runs_mean_interval`, with `quantile_interval` on the joined runs. The
    runs are compared by their proportions of values above the estimate.

    References
    ----------
    The method is simcover's own; the manual's page on several runs gives its measured coverage.

    Examples
    --------
    >>> from simcover.estimators import runs_quantile_interval
    >>> from simcover.processes import MM1
    >>> waits = MM1(0.5).sample(4, 10_000, seed=1)
    >>> interval = runs_quantile_interval(waits, 0.95)
    >>> 2 < interval.low < interval.high < 3
    True
    """
    runs = checked_runs(x, "runs_quantile_interval", minimum=MINIMUM_LENGTH)
    return pooled_interval(runs, Quantile(p), quantile_interval, level)


def runs_ratio_interval(
    numerators: SeveralRuns, denominators: SeveralRuns, *, level: float = 0.95
) -> Interval:
    """An interval for the steady-state ratio of two totals, from two or more independent runs.

    Parameters
    ----------
    numerators, denominators : array_like or list of array_like
        Each as for `runs_mean_interval`, and of the same shape.
    level : float
        The confidence level.

    Returns
    -------
    Interval
        About the kept totals' ratio, with `runs_mean_interval`'s flags and ``SMALL_DENOMINATOR``.

    Notes
    -----
    The steps are those of `runs_mean_interval`, with `run_ratio_interval` on the joined runs.

    References
    ----------
    The method is simcover's own: see docs/several-runs.md.

    Examples
    --------
    >>> import numpy as np
    >>> from simcover.estimators import runs_ratio_interval
    >>> rng = np.random.default_rng(1)
    >>> served = rng.poisson(10, (4, 1000))
    >>> late = rng.binomial(served, 0.2)
    >>> round(runs_ratio_interval(late, served).estimate, 1)
    0.2
    """
    runs = checked_runs(
        numerators, "runs_ratio_interval", minimum=MINIMUM_LENGTH, denominators=denominators
    )
    return pooled_interval(runs, Ratio(), run_ratio_interval, level)


def runs_time_average_interval(
    x: SeveralRuns, times: SeveralRuns, *, level: float = 0.95
) -> Interval:
    """An interval for a steady-state time average, from two or more independent state logs.

    Parameters
    ----------
    x : array_like or list of array_like
        As for `runs_mean_interval`. Each value holds from its own time until the next.
    times : array_like or list of array_like
        When each value begins, in the shape of `x`. Each run's are counted from its first.
    level : float
        The confidence level.

    Returns
    -------
    Interval
        About the average over the time kept, with the flags of `runs_mean_interval`.

    Notes
    -----
    The steps are those of `runs_mean_interval`, with `time_average_interval` on the joined runs.
    The warm-up has the same duration in every run.

    References
    ----------
    The method is simcover's own: see docs/several-runs.md.

    Examples
    --------
    >>> import numpy as np
    >>> from simcover.estimators import runs_time_average_interval
    >>> broken = np.tile([0, 1], (4, 1000))
    >>> hours = np.random.default_rng(1).exponential(9 - 8 * broken)
    >>> times = hours.cumsum(axis=1) - hours
    >>> round(runs_time_average_interval(broken, times).estimate, 1)
    0.1
    """
    runs = checked_runs(x, "runs_time_average_interval", minimum=MINIMUM_LENGTH, times=times)
    return pooled_interval(runs, TimeAverage(), _time_average_or_proportion, level)


def runs_time_quantile_interval(
    x: SeveralRuns, times: SeveralRuns, p: float, *, level: float = 0.95
) -> Interval:
    """An interval for a steady-state quantile in time, from two or more independent state logs.

    Parameters
    ----------
    x : array_like or list of array_like
        As for `runs_mean_interval`. Each value holds from its own time until the next.
    times : array_like or list of array_like
        When each value begins, in the shape of `x`. Each run's are counted from its first.
    p : float
        The proportion of time at or below the quantile.
    level : float
        The confidence level.

    Returns
    -------
    Interval
        About the quantile over the time kept, with the flags of `runs_quantile_interval`.

    Notes
    -----
    The steps are those of `runs_time_average_interval`, with `time_quantile_interval` on the
    joined runs. No suite measures its coverage.

    References
    ----------
    The method is simcover's own: see docs/several-runs.md.

    Examples
    --------
    >>> import numpy as np
    >>> from simcover.estimators import runs_time_quantile_interval
    >>> broken = np.tile([0, 1], (4, 1000))
    >>> hours = np.random.default_rng(1).exponential(9 - 8 * broken)
    >>> times = hours.cumsum(axis=1) - hours
    >>> runs_time_quantile_interval(broken, times, 0.8).high
    0.0
    """
    runs = checked_runs(x, "runs_time_quantile_interval", minimum=MINIMUM_LENGTH, times=times)
    return pooled_interval(runs, Quantile(p), time_quantile_interval, level)


def _mean_or_proportion(x: Floats, *, level: float) -> Interval:
    method = share_interval if is_binary(x).all() else mean_interval
    return method(x, level=level)


def _time_average_or_proportion(x: Floats, times: Floats, *, level: float) -> Interval:
    method = time_share_interval if is_binary(x).all() else time_average_interval
    return method(x, times, level=level)
