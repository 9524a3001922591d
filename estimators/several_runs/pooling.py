"""Apply any one-run method to several runs; see docs/several-runs.md.

Without their warm-up, independent runs laid end to end are one long run, whose autocorrelation
ends at each join. Its lowest frequencies are the differences between the runs, so these decide the
interval when the runs are many.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..._runtime.checks import check_level
from ..core.inputs import is_binary
from ..core.interval import Flag, Interval, quietly
from ..core.series import Series, t_multiplier
from ..core.stacking import IntervalCollector, each_interval
from ..estimands import Estimand
from ..independent.skewed import replication_half_widths
from ..one_run.low_frequency.mean import MINIMUM_LENGTH
from ..runs import Runs
from ..warmup.detection import Warmup, find_warmups
from .convergence import diagnose, one_is_stuck

INFLATION_PER_PROPORTION_CUT = 0.3
"""Chosen on development families; benchmarks/calibrate_replications.py shows its effect."""

MANY_RUNS = 8
"""With this many runs, the t interval between runs is narrow enough to be a minimum width."""

# Every run of every experiment gets its own interval on these bins, so more would be slow.
_MAX_BINS = 1000
# Experiments are taken in blocks of this many values, which bounds the memory.
_VALUES_AT_ONCE = 2**21


def pooled_interval(
    runs: Runs, estimand: Estimand, method: Callable[..., Interval], level: float
) -> Interval:
    """Apply `method` after the runs' common warm-up, which is found for each experiment."""
    level = check_level(level)
    shape = runs.values.shape[:-1]
    experiments = [runs.experiment(place) for place in np.ndindex(shape)]
    block = max(1, _VALUES_AT_ONCE // runs.values.shape[-1])
    collector = IntervalCollector(shape)
    with quietly():
        for start in range(0, len(experiments), block):
            results = _intervals(experiments[start : start + block], estimand, method, level)
            for row, result in enumerate(results, start):
                collector.record(row, result)
    return collector.interval(level)


def _intervals(
    experiments: list[Runs], estimand: Estimand, method: Callable[..., Interval], level: float
) -> list[Interval]:
    widths = [_bin_width(runs) for runs in experiments]
    warmups = find_warmups(list(map(estimand.winsorised, experiments)), estimand, widths)
    kept, settled = zip(*map(_without_warmup, experiments, warmups), strict=True)
    results = each_interval(method, [estimand.arguments(runs.joined()) for runs in kept], level)
    diagnoses = diagnose(
        [
            estimand.linearised(runs, result.estimate).binned(width)
            for runs, result, width in zip(kept, results, widths, strict=True)
        ]
    )
    intervals = []
    for i, result in enumerate(results):
        stuck = one_is_stuck(kept[i].binned(widths[i]))
        flags = diagnoses[i] | _flags(Flag(result.flags), settled[i], stuck)
        dropped = len(experiments[i].values) - result.n
        flagged = replace(result, dropped=dropped, flags=flags.value)
        intervals.append(_widened(flagged, kept[i], estimand))
    return intervals


def _bin_width(runs: Runs) -> float:
    longest_rows = runs.lengths[runs.durations.argmax()]
    return runs.bin_width(min(longest_rows - 1, _MAX_BINS))


def _without_warmup(runs: Runs, warmup: Warmup) -> tuple[Runs, bool]:
    """What is kept of the runs, and whether they have settled by then."""
    kept = runs.after(warmup.length, drop_short=True)
    if len(kept.values) < MINIMUM_LENGTH:  # step functions that almost stop changing
        return runs, False
    return kept, warmup.settled


def _flags(of_joined_runs: Flag, settled: bool, stuck: bool) -> Flag:
    """The one-run method's flags, as they apply to several runs."""
    # The joins could hide a drift or mimic one, so only the search for the warm-up judges that.
    flags = of_joined_runs & ~(Flag.DRIFTING | Flag.TOO_SHORT)
    if of_joined_runs & Flag.TOO_SHORT:
        flags |= Flag.RUNS_TOO_SHORT
    if not settled:
        flags |= Flag.DRIFTING
    if stuck:
        flags |= Flag.STUCK_RUN
    return flags


def _widened(result: Interval, runs: Runs, estimand: Estimand) -> Interval:
    """Allow for a cut that was chosen from the data, and for the spread between the kept `runs`."""
    proportion_cut = result.dropped / (result.n + result.dropped)
    inflation = INFLATION_PER_PROPORTION_CUT * proportion_cut
    if inflation > 0:
        low = result.low - inflation * (result.estimate - result.low)
        high = result.high + inflation * (result.high - result.estimate)
        result = replace(result, low=low, high=high)
    suspect = result.flags & (Flag.RUNS_DISAGREE | Flag.STUCK_RUN)
    if runs.count >= MANY_RUNS or (suspect and runs.count > 1):
        result = _with_between_run_interval(result, runs, estimand)
    if runs.denominators is None and is_binary(runs.values):
        result = replace(result, low=max(result.low, 0.0), high=min(result.high, 1.0))
    return result


def _with_between_run_interval(result: Interval, runs: Runs, estimand: Estimand) -> Interval:
    """Widen `result` to contain the interval that the between-run variance alone gives."""
    weights = runs.durations / runs.durations.sum()
    deviations = weights * estimand.run_deviations(runs, result.estimate)
    se = np.hypot.reduce(deviations) * np.sqrt(runs.count / (runs.count - 1))
    below = above = t_multiplier(result.level, runs.count - 1)
    series = Series.of(deviations, minimum=2, method="the spread between runs")
    # The means of long runs are near normal; those of short ones keep the process's skew.
    # Short runs' quantiles are biased, which has already inflated their spread about the estimate.
    skewed = result.flags & Flag.RUNS_TOO_SHORT and estimand.is_smooth
    if skewed and not series.constant[0]:
        half_widths = np.ravel(replication_half_widths(series, result.level))
        below, above = half_widths / np.sqrt(series.moments()[0] / runs.count)
    return replace(
        result,
        low=min(result.low, result.estimate - below * se),
        high=max(result.high, result.estimate + above * se),
        se=None if result.se is None else max(result.se, se),
    )
