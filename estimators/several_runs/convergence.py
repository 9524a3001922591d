"""Diagnose several runs that disagree, are too short, or include one that is stuck."""

import numpy as np
from scipy.special import fdtri

from ..core.inputs import Floats
from ..core.interval import Flag
from ..core.stacking import each_interval
from ..one_run.low_frequency.mean import MINIMUM_LENGTH, mean_interval
from ..warmup.detection import typical_length

_FALSE_ALARMS = 0.005
# A run's variance estimate is taken to have about the degrees of freedom of ten batch means.
DEGREES_PER_RUN = 10
_MIN_EFFECTIVE_SIZE = 10
_SEGMENTS = 10
_STUCK_RANGE = 0.01  # a segment is stuck if its range is at most this proportion of the usual range


def diagnose(experiments: list[list[Floats]]) -> list[Flag]:
    """Flag each experiment whose runs disagree or are too short. The warm-up must be removed."""
    judged = [_long_enough(runs) for runs in experiments]
    alone = iter(each_interval(mean_interval, [(run,) for runs in judged for run in runs]))
    return [_flags(runs, np.array([next(alone).se for _ in runs])) for runs in judged]


def _long_enough(runs: list[Floats]) -> list[Floats]:
    """The runs that can be judged, on a unit scale; none, if a typical run cannot."""
    if typical_length(runs) < MINIMUM_LENGTH:
        return []
    judged = [run for run in runs if len(run) >= MINIMUM_LENGTH]
    anchor = judged[0][-1]
    scale = max(np.abs(run - anchor).max() for run in judged) or 1.0
    return [(run - anchor) / scale for run in judged]


def _flags(runs: list[Floats], errors: Floats) -> Flag:
    """Flag one experiment. `errors` holds each mean's standard error, from that run alone."""
    if not runs:
        return Flag.RUNS_TOO_SHORT
    flags = Flag(0)
    if _disagree(runs, errors):
        flags |= Flag.RUNS_DISAGREE
    if _too_short(runs, errors):
        flags |= Flag.RUNS_TOO_SHORT
    return flags


def _disagree(runs: list[Floats], errors: Floats) -> bool:
    """An F test of the variance parameter seen between the runs against that seen within them."""
    if len(runs) < 2:
        return False
    lengths = np.array([len(run) for run in runs])
    means = np.array([run.mean() for run in runs])
    deviations = means - lengths @ means / lengths.sum()
    between = np.sum(lengths * deviations**2) / (len(runs) - 1)
    within = lengths**2 @ errors**2 / lengths.sum()
    critical = fdtri(len(runs) - 1, DEGREES_PER_RUN * len(runs), 1 - _FALSE_ALARMS)
    return bool(between > critical * within)


def _too_short(runs: list[Floats], errors: Floats) -> bool:
    """Whether a run has too small an effective sample size to have lost its initial bias."""
    weights = np.array([len(run) for run in runs], float) ** 2
    variances = np.array([run.var() for run in runs])
    return bool(weights @ variances < _MIN_EFFECTIVE_SIZE * (weights @ errors**2))


def one_is_stuck(runs: list[Floats]) -> bool:
    """Whether a run stands still for half a typical run, while half of the runs never do.

    The second condition tells a stuck run from a quiet spell between rare events.
    """
    size = typical_length(runs) // _SEGMENTS
    if size < 2:
        return False
    long_enough = [run for run in runs if len(run) >= size * _SEGMENTS // 2]
    ranges = [np.ptp(run[len(run) % size :].reshape(-1, size), axis=1) for run in long_enough]
    pooled = np.concatenate(ranges)
    if np.sum(pooled <= _STUCK_RANGE * pooled.max()) < _SEGMENTS // 2:  # the usual case, cheaply
        return False
    usual = np.quantile(pooled, 0.75)
    still = np.array([np.sum(segments <= _STUCK_RANGE * usual) for segments in ranges])
    return bool(still.max() >= _SEGMENTS // 2 and np.mean(still == 0) >= 0.5)
