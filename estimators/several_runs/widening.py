"""What the interval on the joined runs leaves out: the cut's choice, and the runs' own spread."""

from dataclasses import replace

import numpy as np

from ..core.interval import Flag, Interval
from ..core.series import Series, t_multiplier
from ..estimands import Estimand, Quantile, Ratio
from ..independent.binomial import is_binary
from ..independent.skewed import skewed_arms
from ..runs import Runs

STRETCH_PER_SHARE_CUT = 0.3
"""Chosen on development families; benchmarks/calibrate_replications.py shows its effect."""

MANY_RUNS = 8
"""From here on, t on the runs alone is narrow enough to serve as a floor."""


def widened(result: Interval, runs: list[Runs], estimand: Estimand) -> Interval:
    """`result`, which carries the flags and the cut, from `runs` without their warm-up."""
    share_cut = result.dropped / (result.n + result.dropped)
    stretch = STRETCH_PER_SHARE_CUT * share_cut
    if stretch > 0:
        low = result.low - stretch * (result.estimate - result.low)
        high = result.high + stretch * (result.high - result.estimate)
        result = replace(result, low=low, high=high)
    suspect = result.flags & (Flag.RUNS_DISAGREE | Flag.STUCK_RUN)
    if len(runs) >= MANY_RUNS or (suspect and len(runs) > 1):
        result = _holding_spread(result, runs, estimand)
    if not isinstance(estimand, Ratio) and all(is_binary(run.values) for run in runs):
        result = replace(result, low=max(result.low, 0.0), high=min(result.high, 1.0))
    return result


def exposure(run: Runs) -> float:
    """What a run's total is divided by: its denominators, its duration or its length."""
    return float(np.sum(run.weights if run.denominators is None else run.denominators))


def _holding_spread(result: Interval, runs: list[Runs], estimand: Estimand) -> Interval:
    """`result`, grown to hold the interval from the spread between the runs alone."""

    def excess(run: Runs) -> float:
        if isinstance(estimand, Ratio):
            return run.values.sum() - result.estimate * exposure(run)
        return float(estimand.estimate(run) - result.estimate) * exposure(run)

    count = len(runs)
    pulls = np.array([excess(run) for run in runs]) / sum(exposure(run) for run in runs)
    se = np.hypot.reduce(pulls) * np.sqrt(count / (count - 1))
    below = above = t_multiplier(result.level, count - 1)
    series = Series.of(pulls, minimum=2, method="the spread between runs")
    # The means of long runs are near normal; those of short ones keep the process's skew.
    # Short runs' quantiles are biased, which has already inflated their spread about the estimate.
    skewed = result.flags & Flag.RUNS_TOO_SHORT and not isinstance(estimand, Quantile)
    if skewed and not series.constant[0]:
        arms = np.ravel(skewed_arms(series, result.level))
        below, above = arms / np.sqrt(series.moments()[0] / count)
    return replace(
        result,
        low=min(result.low, result.estimate - below * se),
        high=max(result.high, result.estimate + above * se),
        se=None if result.se is None else max(result.se, se),
    )
