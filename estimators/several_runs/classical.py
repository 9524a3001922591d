"""The textbook intervals from several runs. They find no warm-up, and raise no flags for it."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ..._runtime.checks import InputError, check_float
from ..core.batching import Batching, Default
from ..core.inputs import as_series
from ..core.interval import Interval
from ..core.series import Series
from ..estimands import Quantile, Ratio
from ..independent.ratios.classical import delta_ratio
from ..independent.student import t_interval
from ..one_run.batches.batch_means import batch_means
from ..runs import Runs
from .inputs import SeveralRuns, checked_runs, require_each

_BATCHES_PER_RUN = Default(10)


def t_on_run_means(x: SeveralRuns, *, level: float = 0.95) -> Interval:
    """The t interval on the runs' means, which have equal weights whatever their lengths."""
    return _t_on_means(checked_runs(x, "t_on_run_means"), level)


def t_on_run_time_averages(x: SeveralRuns, times: SeveralRuns, *, level: float = 0.95) -> Interval:
    """The t interval on the runs' time averages."""
    return _t_on_means(checked_runs(x, "t_on_run_time_averages", minimum=2, times=times), level)


def t_on_run_quantiles(x: SeveralRuns, p: float, *, level: float = 0.95) -> Interval:
    """The t interval on the runs' own quantiles. It keeps the bias of one run's quantile."""
    runs = checked_runs(x, "t_on_run_quantiles")
    quantiles = [Quantile(p).estimate(Runs.one(run)) for run in runs.split(runs.values)]
    return _with_counts(t_interval(np.stack(quantiles, axis=-1), level=level), runs)


def delta_on_totals(
    numerators: SeveralRuns, denominators: SeveralRuns, *, level: float = 0.95
) -> Interval:
    """The delta method on the runs' totals."""
    runs = checked_runs(numerators, "delta_on_totals", denominators=denominators)
    ratio, totals = Ratio().summarised(runs)
    return _with_counts(delta_ratio(*ratio.arguments(totals), level=level), runs)


def replicated_batch_means(
    x: SeveralRuns,
    *,
    batches: int = _BATCHES_PER_RUN,
    batch_size: int | None = None,
    level: float = 0.95,
) -> Interval:
    """The t interval on the means of all runs' batches, none of which crosses from run to run.

    The batch size is `batch_size`, or else the shortest run's length over `batches`. Each run's
    remainder is cut from its start.
    """
    method = "replicated_batch_means"
    batching = Batching.of(batches, batch_size, method, min_batches=1, names_number=False)
    runs = checked_runs(x, method)
    require_each(runs, batching.min_length, batching.method)
    size = batching.cut(runs.lengths.min()).size
    kept = runs.without_first(runs.lengths % size).values
    result = _t_on_means(Runs(kept, np.full(kept.shape[-1] // size, size)), level)
    return _with_counts(result, runs, kept=kept.shape[-1])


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
        The proportion of each run to leave out.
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
        raise InputError(f"warmup must be a proportion from 0 to below 1, not {warmup:g}")
    with suppress(InputError):  # only runs of unequal lengths do not make one array
        x = as_series(x)  # pyright: ignore[reportArgumentType]
    runs = checked_runs(x, "replication_deletion")
    kept = runs.without_first((warmup * runs.lengths).astype(np.int64))
    if np.ptp(kept.lengths) == 0:  # the runs are then batches, whose kernel is faster
        result = batch_means(kept.values, batches=kept.count, level=level)
    else:
        series = Series.of(kept.values, minimum=2, method="replication_deletion")
        means = Runs(series.standardised(), kept.lengths).means()
        variance = series.n / kept.count * means.var(axis=1, ddof=1)
        result = series.t_interval(variance, kept.count - 1, level=level, centre=means.mean(axis=1))
    return _with_counts(result, runs, kept=kept.values.shape[-1])


def _t_on_means(runs: Runs, level: float) -> Interval:
    """The t interval on the runs' means. They are centred first, so an offset costs no digits."""
    anchor = runs.values[..., -1:]
    means = anchor + runs.with_values(runs.values - anchor).means()
    return _with_counts(t_interval(means, level=level), runs)


def _with_counts(result: Interval, runs: Runs, kept: int | None = None) -> Interval:
    """`result` with counts of the values of `runs`, of which `kept` were used; by default all."""
    size = runs.values.shape[-1]
    n = 0 * result.n + (kept or size)
    return replace(result, n=n, dropped=size - n)
