"""FQUEST (Lolos and others): a quantile of one run, from batches that pass a series of tests.

FIRQUEST takes the same steps on several runs, so they are written for runs of equal length.
"""

import math
import warnings
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import ndtr

from ...._runtime.checks import check_level
from ...core.inputs import Floats, checked_series
from ...core.interval import Flag, Interval, flag_where
from ...core.series import t_multiplier
from ...core.stacking import IntervalCollector
from ...core.summary import summarise_rows
from ...independent.beyond_t import willink_half_widths
from .batches import standard_error
from .running import BatchStatistics, batch_statistics
from .samples import sample_quantile

# The authors' constants.
_FIRST_SIZE = 500
_SIGNIFICANCE = 0.3


class QuestDesign(NamedTuple):
    """What differs between FQUEST and FIRQUEST."""

    warmup_batches: int
    """How many batches of a run are tested in the search for its warm-up."""
    batch_counts: Sequence[int]
    """The numbers of batches in each run, in the order in which they are tried."""
    failure_flag: Flag
    """Raised where a test fails with the fewest batches."""

    @property
    def min_length(self) -> int:
        """A signed area needs two values."""
        return 2 * self.warmup_batches


_FQUEST = QuestDesign(50, (32, 24, 16, 10), Flag.TOO_SHORT)


def fquest(x: ArrayLike, p: float, *, level: float = 0.95) -> Interval:
    """FQUEST: an interval for a steady-state quantile, from one run of fixed length.

    Parameters
    ----------
    x : array_like
        One run of at least 100 values, along the last axis. The method is made for continuous
        output, and for runs of 50,000 or more.
    p : float
        The quantile, between 0 and 1.
    level : float
        The confidence level.

    Returns
    -------
    Interval
        `dropped` counts the warm-up and the remainder of the batches. If a test fails with the
        fewest batches, the run is flagged as too short, and the interval is a wider, heuristic one.

    Notes
    -----
    The warm-up is one of 50 batches, which are lengthened until their signed areas pass von
    Neumann's test. The rest is cut into b = 32, 24, 16 or 10 batches of size m, until the areas a
    and the batch quantiles q pass tests of randomness and normality at 0.3. With Q the quantile of
    the n = b m values::

        Q ± t(2b - 1) √(V / n),   V = (Σ a² + m Σ (q - Q)²) / (2b - 1)

    The heuristic interval spans three: about Q, about the mean of the q, and one that is adjusted
    for their skewness and correlation.

    References
    ----------
    Lolos and others. Written from a second-hand statement of the steps.

    Examples
    --------
    >>> from simcover.estimators import fquest
    >>> from simcover.processes import AR1
    >>> x = AR1(0.5).sample(1, 50_000, seed=1)[0]
    >>> interval = fquest(x, 0.9)
    >>> round(interval.low, 3), round(interval.high, 3)
    (1.264, 1.31)
    """
    values = checked_series(x, _FQUEST.min_length, "fquest")
    return quest_interval(values[..., None, :], p, _FQUEST, level)


def quest_interval(
    values: Floats, p: float, design: QuestDesign, level: float, deleted: int = 0
) -> Interval:
    """The interval from checked `values` of shape (..., runs, length).

    `deleted` values were removed before, and are counted as dropped.
    """
    p, level = check_level(p, "the quantile"), check_level(level)
    runs = values.reshape(-1, *values.shape[-2:])
    experiments, count, length = runs.shape
    collector = IntervalCollector(values.shape[:-2])
    # An overflow gives an end that is not finite, which the collector refuses with its cause.
    with np.errstate(over="ignore", invalid="ignore"):
        sizes = _warmup_sizes(runs.reshape(-1, length), p, design.warmup_batches)
        warmups = sizes.reshape(experiments, count).max(axis=1)
        for warmup in np.unique(warmups).tolist():
            rows = np.flatnonzero(warmups == warmup)
            for done, interval in _tested_intervals(runs[rows, :, warmup:], p, design, level):
                collector.record(rows[done], interval, deleted + count * length - interval.n)
    constant = runs.min(axis=(1, 2)) == runs.max(axis=(1, 2))
    return collector.interval(level, flag_where(constant, Flag.NO_VARIATION))


def _warmup_sizes(runs: Floats, p: float, batches: int) -> NDArray[np.int64]:
    """For each run, the first batch size at which the areas of its first batches look random."""
    max_size = runs.shape[1] // batches
    sizes = np.full(len(runs), max_size)
    searching = np.arange(len(runs))
    size, failures = _FIRST_SIZE, 0
    while size < max_size and searching.size:
        start = runs[searching, : batches * size].reshape(-1, batches, size)
        significance = _SIGNIFICANCE * math.exp(-0.2 * failures**2.3)
        passed = _randomness(batch_statistics(start, p).areas) > significance
        sizes[searching[passed]] = size
        searching = searching[~passed]
        size = round(math.sqrt(2) * size)
        failures += 1
    return sizes


def _tested_intervals(
    runs: Floats, p: float, design: QuestDesign, level: float
) -> Iterator[tuple[NDArray[np.int64], Interval]]:
    """For each number of batches, yield the experiments that end with it, and their intervals."""
    experiments, count, length = runs.shape
    waiting = np.arange(experiments)
    passed = np.zeros(experiments, np.int64)
    for batches in design.batch_counts:
        size = length // batches
        pooled = runs[waiting, :, length - batches * size :].reshape(-1, count * batches, size)
        statistics = batch_statistics(pooled, p)
        passed = _tests_passed(statistics, passed)
        passed_all = passed == len(_TESTS)
        done = passed_all | (batches == design.batch_counts[-1])
        if done.any():
            centre = sample_quantile(pooled[done].reshape(done.sum(), -1), p)
            final = BatchStatistics(*(part[done] for part in statistics))
            se = _pooled_error(final, centre)
            half = t_multiplier(level, 2 * count * batches - 1) * se
            below, above = _heuristic_half_widths(final, centre, level, correlated=count == 1)
            low = centre - np.where(passed_all[done], half, below)
            high = centre + np.where(passed_all[done], half, above)
            flags = flag_where(~passed_all[done], design.failure_flag)
            yield waiting[done], Interval(centre, low, high, level, pooled[0].size, 0, flags, se)
        waiting, passed = waiting[~done], passed[~done]
        if not waiting.size:
            return


def _on_unit_scale(statistics: Floats) -> Floats:
    """Each row less its first value, over the largest difference. No test depends on the scale."""
    differences = statistics - statistics[:, :1]
    largest = abs(differences).max(axis=1, keepdims=True)
    return differences / np.where(largest > 0, largest, 1)


def _randomness(statistics: Floats) -> Floats:
    """The two-sided p-value of von Neumann's test, for each row. It is 1 for equal values."""
    return 2 * ndtr(-abs(summarise_rows(_on_unit_scale(statistics)).von_neumann))


def _normality(statistics: Floats) -> Floats:
    """The p-value of Shapiro and Wilk's test, for each row. It is 1 for equal values."""
    from scipy.stats import shapiro  # it is slow to load

    with warnings.catch_warnings(action="ignore"):  # of equal values, and of over 5,000
        return shapiro(_on_unit_scale(statistics), axis=1).pvalue


_TESTS = (
    (_randomness, "areas"),
    (_normality, "areas"),
    (_randomness, "quantiles"),
    (_normality, "quantiles"),
)


def _tests_passed(statistics: BatchStatistics, before: NDArray[np.int64]) -> NDArray[np.int64]:
    """How many of the tests each row has now passed. Those it passed `before` are not repeated."""
    passed = before.copy()
    for number, (p_values, name) in enumerate(_TESTS):
        due = passed == number
        if due.any():
            passed[due] += p_values(getattr(statistics, name)[due]) > _SIGNIFICANCE
    return passed


def _pooled_error(statistics: BatchStatistics, centre: Floats) -> Floats:
    """√(V / n), from the areas and the batch quantiles together."""
    both = np.hstack([statistics.areas, statistics.quantiles - centre[:, None]])
    return standard_error(both, statistics.areas.shape[1], both.shape[1] - 1)


def _heuristic_half_widths(
    statistics: BatchStatistics, centre: Floats, level: float, correlated: bool
) -> tuple[Floats, Floats]:
    """How far the span of the three heuristic intervals reaches below and above the `centre`."""
    batches = statistics.areas.shape[1]
    deviations = statistics.quantiles - centre[:, None]
    area_error = standard_error(statistics.areas, batches, batches)
    quantile_error = standard_error(deviations, batches, batches - 1)
    t = t_multiplier(level, batches - 1)
    half = np.maximum(t_multiplier(level, batches) * area_error, t * quantile_error)
    shift = deviations.mean(axis=1)

    summary = summarise_rows(_on_unit_scale(deviations))
    lag1 = np.maximum(summary.lag1, 0) if correlated else 0
    adjusted_error = np.sqrt((1 + lag1) / (1 - lag1)) * quantile_error
    below, above = willink_half_widths(t, summary.skewness / (6 * math.sqrt(batches)))
    return (
        np.maximum(half + np.maximum(-shift, 0), below * adjusted_error),
        np.maximum(half + np.maximum(shift, 0), above * adjusted_error),
    )
