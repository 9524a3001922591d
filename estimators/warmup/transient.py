"""Whether runs have an initial transient. Each test looks at the start against what follows."""

import numpy as np
from numpy.typing import NDArray
from scipy.special import stdtrit

from ..core.inputs import Floats
from ..core.series import NEGLIGIBLE_VARIANCE, Series
from ..one_run.low_frequency.posterior import decaying_posterior, squared_transforms

# A steady run with a long autocorrelation time seldom exceeds either of these bounds.
_DRIFT_IN_ERRORS = 6.0
_TREND_PROPORTION = 0.9
_FAR_START_IN_SDS = 2  # chosen on the transient suite

# The transient's length is unknown, so starts of these proportions of a run are all tested.
_STARTS = 0.02, 0.1, 0.25
_SIGNIFICANCE = 0.01
# A transient lasts in runs that are short for their autocorrelation time, so less evidence will do.
_SIGNIFICANCE_IF_SHORT = 0.05
# A bias matters above this proportion of the half-width. The second bound is lower, because a start
# alone shows only part of the bias. Both were chosen on the development half of the pipeline study.
_MAX_BIAS = 0.25
_MAX_START_BIAS = 0.15


def bins_drift(bins: Floats) -> NDArray[np.bool_]:
    """Whether a run starts far from its second half, or a trend explains most of its variance.

    Each row of `bins` holds the centred bin means of one run.
    """
    size = bins.shape[1]
    time = np.arange(size) - (size - 1) / 2
    trend = np.einsum("rb,b->r", bins, time) ** 2 / (time * time).sum()
    total_squares = np.maximum((bins * bins).sum(axis=1), NEGLIGIBLE_VARIANCE)
    drifts = trend > _TREND_PROPORTION * total_squares

    late = bins[:, size // 2 :]
    error = decaying_posterior(squared_transforms(late)).error
    for start in max(1, size // 32), size // 4:
        limit = _DRIFT_IN_ERRORS * error * np.sqrt(1 + late.shape[1] / start) + 1e-12
        drifts |= np.abs(_start_minus_second_half(bins, start)) > limit
    return drifts


def starts_far(start: Floats, kept: Series) -> NDArray[np.bool_]:
    """Whether the mean of each `start` lies over two standard deviations from that of `kept`."""
    inverse, anchor, offset = kept.frame.T[:, :, None]
    variance, _ = kept.moments()
    with np.errstate(over="ignore", invalid="ignore"):
        distance = (start * inverse - anchor - offset).mean(axis=1)
    return ~(np.abs(distance) <= _FAR_START_IN_SDS * np.sqrt(variance))  # overflow counts as far


def cut_moves_means(runs: list[Floats], cut: int, half_width: float) -> bool:
    """Whether deleting `cut` values moves the runs' means by enough to matter to `half_width`.

    MSER often cuts far more than a slight transient needs, and the means then move by chance.
    """
    if cut == 0 or len(runs) < 2:
        return False
    kept = np.array([run[cut:].mean() for run in runs])
    shifts = np.array([run.mean() for run in runs]) - kept
    shift = abs(shifts.mean())
    if shift > half_width or np.sqrt(np.mean(shifts**2)) > kept.std(ddof=1):
        return True
    return shift > _MAX_BIAS * half_width and _differs_from_zero(shifts, _SIGNIFICANCE)


def starts_differ(runs: list[Floats], half_width: float, short: bool) -> bool:
    """Paired t tests of each run's start against its second half, for a bias that matters.

    They find what MSER misses in many runs that are `short` for their autocorrelation time.
    """
    runs = [run for run in runs if len(run) >= 4]
    if len(runs) < 3:
        return False
    significance = (_SIGNIFICANCE_IF_SHORT if short else _SIGNIFICANCE) / len(_STARTS)
    for proportion in _STARTS:
        differences = np.array(
            [_start_minus_second_half(run, max(1, int(proportion * len(run)))) for run in runs]
        )
        matters = short or proportion * abs(differences.mean()) > _MAX_START_BIAS * half_width
        if matters and _differs_from_zero(differences, significance):
            return True
    return False


def _start_minus_second_half(run: Floats, start: int) -> Floats:
    return run[..., :start].mean(axis=-1) - run[..., run.shape[-1] // 2 :].mean(axis=-1)


def _differs_from_zero(values: Floats, significance: float) -> bool:
    """The two-sided t test."""
    critical = -stdtrit(len(values) - 1, significance / 2)
    return bool(abs(values.mean()) > critical * values.std(ddof=1) / np.sqrt(len(values)))
