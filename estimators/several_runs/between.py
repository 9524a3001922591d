"""The usual intervals from several runs. They remove no warm-up, and judge nothing."""

from dataclasses import replace

import numpy as np

from ..._runtime.checks import InputError, check_int, check_level
from ..core.inputs import Floats
from ..core.interval import Interval
from ..independent.ratios.classical import delta_ratio
from ..independent.student import t_interval
from .inputs import SeveralRuns, as_runs, beside, clocks_beside


def t_on_run_means(x: SeveralRuns, *, level: float = 0.95) -> Interval:
    """The t interval on the runs' means, which count alike whatever their lengths."""
    runs = as_runs(x, "t_on_run_means")
    return _t_on([_mean(run) for run in runs], runs, level)


def t_on_run_quantiles(x: SeveralRuns, p: float, *, level: float = 0.95) -> Interval:
    """The t interval on the runs' own quantiles. It keeps the bias of one run's."""
    p = check_level(p, "the quantile")
    runs = as_runs(x, "t_on_run_quantiles")
    quantiles = [np.quantile(run, p, axis=-1, method="inverted_cdf") for run in runs]
    return _t_on(quantiles, runs, level)


def t_on_run_time_averages(x: SeveralRuns, times: SeveralRuns, *, level: float = 0.95) -> Interval:
    """The t interval on the runs' time averages."""
    runs = as_runs(x, "t_on_run_time_averages", minimum=2)
    clocks = clocks_beside(runs, times, "t_on_run_time_averages")
    averages = [
        _mean(run[..., :-1], np.diff(clock)) for run, clock in zip(runs, clocks, strict=True)
    ]
    return _t_on(averages, runs, level)


def delta_on_totals(
    numerators: SeveralRuns, denominators: SeveralRuns, *, level: float = 0.95
) -> Interval:
    """The delta method on the runs' totals."""
    runs = as_runs(numerators, "delta_on_totals", name="numerators")
    divisors = beside(runs, denominators, "delta_on_totals", "denominators")
    result = delta_ratio(_totals(runs), _totals(divisors), level=level)
    return _counted(result, _size(runs))


def replicated_batch_means(x: SeveralRuns, *, batches: int = 10, level: float = 0.95) -> Interval:
    """The t interval on the means of all runs' batches, none of which crosses from run to run.

    All have one size, at which the shortest run holds `batches`. What is left over is left out
    from each run's start.
    """
    batches = check_int("batches", batches, 1)
    runs = as_runs(x, "replicated_batch_means")
    shortest = min(run.shape[-1] for run in runs)
    if shortest < batches:
        raise InputError(
            f"replicated_batch_means needs at least {batches} values in each run, not {shortest}"
        )
    size = shortest // batches
    kept = np.concatenate([run[..., run.shape[-1] % size :] for run in runs], axis=-1)
    result = t_interval(_mean(kept.reshape(*kept.shape[:-1], -1, size)), level=level)
    return _counted(result, kept.shape[-1], dropped=_size(runs) - kept.shape[-1])


def _mean(values: Floats, weights: Floats | None = None) -> Floats:
    """Taken about the last value, so that an offset costs no digits."""
    return values[..., -1] + np.average(values - values[..., -1:], axis=-1, weights=weights)


def _totals(runs: list[Floats]) -> Floats:
    return np.stack([run.sum(axis=-1) for run in runs], axis=-1)


def _size(runs: list[Floats]) -> int:
    return sum(run.shape[-1] for run in runs)


def _t_on(estimates: list[Floats], runs: list[Floats], level: float) -> Interval:
    return _counted(t_interval(np.stack(estimates, axis=-1), level=level), _size(runs))


def _counted(result: Interval, n: int, dropped: int = 0) -> Interval:
    """`result`, counting values in place of runs or batches."""
    zeros = result.dropped
    return replace(result, n=zeros + n, dropped=zeros + dropped)
