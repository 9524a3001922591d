"""Whether runs have an initial transient. Each test looks at the start against what follows."""

import numpy as np
from numpy.typing import NDArray
from scipy.special import stdtrit

from ..core.inputs import Floats
from ..core.series import NEGLIGIBLE_VARIANCE, Series
from ..one_run.low_frequency.posterior import fading_posterior, squared_transforms

# A steady run with a long autocorrelation time seldom passes these two.
_DRIFT_IN_ERRORS = 6.0
_TREND_PROPORTION = 0.9

# The transient's length is unknown, so starts of these proportions of a run are all tested.
_STARTS = 0.02, 0.1, 0.25
_SIGNIFICANCE = 0.01
# A transient lasts in runs that are short for their autocorrelation time, so less evidence will do.
_SIGNIFICANCE_IF_SHORT = 0.05
# A bias matters from this proportion of the half-width. That of a run's start alone is a lower
# bound. Both were chosen on the development half of the pipeline study.
_BIAS = 0.25
_BIAS_OF_A_START = 0.15


def bins_drift(bins: Floats) -> NDArray[np.bool_]:
    """Whether a run starts far from its second half, or one trend is nearly all its movement.

    Each row of `bins` holds the centred bin means of one run.
    """
    size = bins.shape[1]
    time = np.arange(size) - (size - 1) / 2
    trend = np.einsum("rb,b->r", bins, time) ** 2 / (time * time).sum()
    movement = np.maximum((bins * bins).sum(axis=1), NEGLIGIBLE_VARIANCE)
    found = trend > _TREND_PROPORTION * movement

    late = bins[:, size // 2 :]
    error = fading_posterior(squared_transforms(late)).error
    for start in max(1, size // 32), size // 4:
        limit = _DRIFT_IN_ERRORS * error * np.sqrt(1 + late.shape[1] / start) + 1e-12
        found |= np.abs(_start_minus_second_half(bins, start)) > limit
    return found


def starts_far(start: Floats, kept: Series) -> NDArray[np.bool_]:
    """Whether the mean of each `start` lies over two standard deviations from that of `kept`."""
    inverse, anchor, offset = kept.frame.T[:, :, None]
    variance, _ = kept.moments()
    with np.errstate(over="ignore", invalid="ignore"):
        distance = (start * inverse - anchor - offset).mean(axis=1)
    return ~(np.abs(distance) <= 2 * np.sqrt(variance))  # an overflow is far too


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
    return shift > _BIAS * half_width and _differs_from_zero(shifts, _SIGNIFICANCE)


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
        matters = short or proportion * abs(differences.mean()) > _BIAS_OF_A_START * half_width
        if matters and _differs_from_zero(differences, significance):
            return True
    return False


def _start_minus_second_half(run: Floats, start: int) -> Floats:
    return run[..., :start].mean(axis=-1) - run[..., run.shape[-1] // 2 :].mean(axis=-1)


def _differs_from_zero(values: Floats, significance: float) -> bool:
    """The two-sided t test."""
    critical = -stdtrit(len(values) - 1, significance / 2)
    return bool(abs(values.mean()) > critical * values.std(ddof=1) / np.sqrt(len(values)))
