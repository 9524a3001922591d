"""Replication and deletion."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ..._runtime.checks import InputError, check_float
from ..core.inputs import Floats, as_floats, as_series, require_finite, require_length
from ..core.interval import Interval
from ..core.series import Series
from ..one_run.batches.batch_means import batch_means


def replication_deletion(
    x: ArrayLike | Sequence[ArrayLike], *, warmup: float = 0.2, level: float = 0.95
) -> Interval:
    """The t interval on the means of independent runs, each without its start.

    Parameters
    ----------
    x : array_like or list of array_like
        Two or more runs: an array of shape (..., runs, n), a DataFrame with a column for each, or a
        list of runs of any lengths.
    warmup : float
        The share of each run to leave out.
    level : float
        The confidence level.

    Returns
    -------
    Interval
        `n` and `dropped` count the values of all runs.

    Notes
    -----
    With r runs whose means have sample variance S², it is ``mean ± t(r - 1) √(S² / r)``. Each run
    counts once, whatever its length. Bias that outlasts the deletion goes unnoticed.

    References
    ----------
    A standard method.

    Examples
    --------
    >>> from simcover.estimators import replication_deletion
    >>> interval = replication_deletion([[9, 1, 2, 3], [9, 2, 3, 4], [9, 3, 4, 5]], warmup=0.25)
    >>> interval.estimate, interval.dropped
    (3.0, 3)
    """
    warmup = check_float("warmup", warmup, below=1)
    if warmup < 0:
        raise InputError(f"warmup must be a share of the run from 0 to below 1, not {warmup:g}")
    if isinstance(x, list | tuple):
        runs = [as_floats(run, f"run {i}") for i, run in enumerate(x) if np.iterable(run)]
        if len(runs) == len(x) and len({run.shape[-1] for run in runs}) > 1:
            return _from_unequal_runs(runs, warmup, level)
    return _from_equal_runs(as_series(x), warmup, level)  # pyright: ignore[reportArgumentType]


def _from_equal_runs(runs: Floats, warmup: float, level: float) -> Interval:
    require_length(runs, 1, "replication_deletion")
    if runs.ndim < 2 or runs.shape[-2] < 2:
        raise InputError("replication_deletion needs at least 2 runs, as an array (runs, n)")
    require_finite(runs)
    count, n = runs.shape[-2:]
    end_to_end = runs[..., int(warmup * n) :].reshape(*runs.shape[:-2], -1)
    result = batch_means(end_to_end, batches=count, level=level)
    return replace(result, dropped=count * n - result.n)


def _from_unequal_runs(runs: list[Floats], warmup: float, level: float) -> Interval:
    if len({run.shape[:-1] for run in runs}) > 1:
        raise InputError("the runs may differ in their last axis only")
    for i, run in enumerate(runs):
        require_length(run, 1, "replication_deletion")
        require_finite(run, f"x[{i}]")
    kept = [run[..., int(warmup * run.shape[-1]) :] for run in runs]
    lengths = np.array([run.shape[-1] for run in kept])
    series = Series.of(np.concatenate(kept, axis=-1), minimum=2, method="replication_deletion")
    means = np.add.reduceat(series.standardised(), np.cumsum(lengths) - lengths, axis=1) / lengths
    variance = series.n / len(runs) * means.var(axis=1, ddof=1)
    result = series.t_interval(variance, len(runs) - 1, level=level, centre=means.mean(axis=1))
    return replace(result, dropped=sum(run.shape[-1] for run in runs) - result.n)
