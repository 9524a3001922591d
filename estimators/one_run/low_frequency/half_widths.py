"""How far an interval reaches on each side of a run's mean, given the means of its bins."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from ...core.inputs import Floats
from ...core.interval import Flag, flag_where
from ...core.series import NEGLIGIBLE_VARIANCE, t_multiplier
from ...warmup.transient import bins_drift
from .oscillation import allow_for_oscillation
from .posterior import fading_posterior, squared_transforms

BINS = 160
_TRUSTED_EFFECTIVE_SIZE = 50


class Calibration(NamedTuple):
    """Fitted on the development scenarios alone, by benchmarks/calibrate_interval.py."""

    skewness_scale: float = 0.668
    effective_size_scale: float = 23.1
    stretch: float = 0.335
    shrink: float = 0.535


CALIBRATION = Calibration()


class Summary(NamedTuple):
    """What the interval needs to know of each run."""

    sd: Floats
    skewness: Floats
    """Of the bin means, so that it reflects the long-run third cumulant."""
    error: Floats
    """The standard error of the mean."""
    df: Floats
    flags: NDArray[np.int64]

    @property
    def effective_size(self) -> Floats:
        """How many independent values would give the same standard error."""
        return (np.maximum(self.sd, NEGLIGIBLE_VARIANCE) / np.maximum(self.error, 1e-40)) ** 2


class Arms(NamedTuple):
    """The distances from the mean down and up to the ends."""

    below: Floats
    above: Floats


def summarise(bins: Floats, sd: Floats, n: int) -> Summary:
    """From the centred bin means of runs of `n` values, whose range is near 1."""
    skewness = bin_skewness(bins)
    squares = squared_transforms(bins)
    found = allow_for_oscillation(fading_posterior(squares), squares)
    unusable = found.error**2 <= NEGLIGIBLE_VARIANCE
    error = np.where(unusable, sd / np.sqrt(n), found.error)
    # As in Cochran's rule, the size that is needed grows with the square of the skewness.
    needed = _TRUSTED_EFFECTIVE_SIZE * (1 + np.minimum(skewness**2, 4))
    flags = (
        flag_where(unusable, Flag.FALLBACK)
        | flag_where(sd**2 < needed * error**2, Flag.TOO_SHORT)
        | flag_where(bins_drift(bins), Flag.DRIFTING)
    )
    return Summary(sd, skewness, error, found.df, flags)


def bin_skewness(bins: Floats) -> Floats:
    squares = bins * bins
    spread = np.maximum(squares.mean(axis=1), NEGLIGIBLE_VARIANCE)
    return (squares * bins).mean(axis=1) / spread**1.5


def arms(summary: Summary, level: float) -> Arms:
    """The arms of `mean_interval`."""
    return skewed_arms(summary, t_multiplier(level, summary.df), level, CALIBRATION)


def skewed_arms(summary: Summary, t: Floats, level: float, calibration: Calibration) -> Arms:
    """t standard errors, stretched on the skewed side and shrunk on the other.

    A short skewed run that has missed its long excursions has too low a mean and too small an
    error at once. So the arm on the skewed side grows, as z² like the Cornish-Fisher term, to the
    degree that the run is both skewed and short.
    """
    skewed = np.tanh((summary.skewness / calibration.skewness_scale) ** 2)
    short = np.tanh((calibration.effective_size_scale / summary.effective_size) ** 1.5)
    degree = skewed * short
    z = ndtri((1 + level) / 2)
    long_arm = t * summary.error + calibration.stretch * degree * z * z * summary.sd
    short_arm = t * summary.error * np.exp(-calibration.shrink * degree)
    upward = summary.skewness > 0
    return Arms(np.where(upward, short_arm, long_arm), np.where(upward, long_arm, short_arm))
