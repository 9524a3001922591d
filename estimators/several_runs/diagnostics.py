"""What several runs say of each other: that they disagree, are too short, or that one is stuck."""

import numpy as np
from scipy.special import fdtri

from ..inputs import Floats
from ..interval import Flag
from ..recommended.mean import MINIMUM_LENGTH, mean_interval
from .common_warmup import typical_length

_FALSE_ALARMS = 0.005
# A run's own variance is worth about as much as that of ten batches.
_DEGREES_PER_RUN = 10
_TRUSTED_EFFECTIVE_SIZE = 10
_STRETCHES = 10
_STILL = 0.01


def diagnose(runs: list[Floats]) -> Flag:
    """From runs without their warm-up. Those too short to be judged are left aside."""
    judged = [run for run in runs if len(run) >= MINIMUM_LENGTH]
    if typical_length(runs) < MINIMUM_LENGTH:
        return Flag.RUNS_TOO_SHORT
    anchor = judged[0][-1]
    scale = max(np.abs(run - anchor).max() for run in judged)
    if scale == 0:
        return Flag(0)
    judged = [(run - anchor) / scale for run in judged]
    errors = _standard_errors(judged)
    flags = Flag(0)
    if _disagree(judged, errors):
        flags |= Flag.RUNS_DISAGREE
    if _too_short(judged, errors):
        flags |= Flag.RUNS_TOO_SHORT
    return flags


def _standard_errors(runs: list[Floats]) -> Floats:
    """Of each run's mean, from that run alone."""
    lengths = np.array([len(run) for run in runs])
    errors = np.empty(len(runs))
    for length in np.unique(lengths):
        alike = np.flatnonzero(lengths == length)
        errors[alike] = mean_interval(np.stack([runs[index] for index in alike])).se
    return errors


def _disagree(runs: list[Floats], errors: Floats) -> bool:
    """An F test of the variance parameter seen between the runs against that seen within them."""
    if len(runs) < 2:
        return False
    lengths = np.array([len(run) for run in runs])
    means = np.array([run.mean() for run in runs])
    deviations = means - np.average(means, weights=lengths)
    between = np.sum(lengths * deviations**2) / (len(runs) - 1)
    within = np.average(lengths * errors**2, weights=lengths)
    critical = fdtri(len(runs) - 1, _DEGREES_PER_RUN * len(runs), 1 - _FALSE_ALARMS)
    return bool(between > critical * within)


def _too_short(runs: list[Floats], errors: Floats) -> bool:
    """Whether a run is worth too few independent values to have forgotten its start."""
    weights = [len(run) ** 2 for run in runs]
    variance = np.average([run.var() for run in runs], weights=weights)
    return bool(variance < _TRUSTED_EFFECTIVE_SIZE * np.average(errors**2, weights=weights))


def one_is_stuck(runs: list[Floats]) -> bool:
    """Whether a run stands still for half a typical run, while half of the runs never do.

    The second condition tells a stuck run from a quiet spell between rare events.
    """
    size = typical_length(runs) // _STRETCHES
    if size < 2:
        return False
    long_enough = [run for run in runs if len(run) >= size * _STRETCHES // 2]
    ranges = [np.ptp(run[len(run) % size :].reshape(-1, size), axis=1) for run in long_enough]
    pooled = np.concatenate(ranges)
    usual = np.quantile(pooled, 0.75)
    still = np.array([np.sum(stretches <= _STILL * usual) for stretches in ranges])
    return bool(still.max() >= _STRETCHES // 2 and np.mean(still == 0) >= 0.5)
