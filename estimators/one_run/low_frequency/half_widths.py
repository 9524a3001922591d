"""The lower and upper half-widths for a run's mean, computed from its bin means."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from ...core.inputs import Floats
from ...core.interval import Flag, flag_where
from ...core.series import NEGLIGIBLE_VARIANCE, t_multiplier
from ...warmup.transient import bins_drift
from .oscillation import allow_for_oscillation
from .posterior import decaying_posterior, squared_transforms

BINS = 160
_MIN_EFFECTIVE_SIZE = 50
_MAX_SQUARED_SKEWNESS = 4  # so that no run needs an effective size above 250


class SkewCalibration(NamedTuple):
    """These constants were fitted on development scenarios by benchmarks/calibrate_interval.py."""

    skewness_scale: float = 0.668
    effective_size_scale: float = 23.1
    inflation: float = 0.335
    shrinkage: float = 0.535


CALIBRATION = SkewCalibration()


class RunSummary(NamedTuple):
    """The statistics of each run from which its interval is computed."""

    sd: Floats
    skewness: Floats
    """The skewness of the bin means, which reflects the long-run third cumulant."""
    error: Floats
    """The standard error of the mean."""
    df: Floats
    flags: NDArray[np.int64]

    @property
    def effective_size(self) -> Floats:
        """How many independent values would give the same standard error."""
        return (np.maximum(self.sd, NEGLIGIBLE_VARIANCE) / np.maximum(self.error, 1e-40)) ** 2


class HalfWidths(NamedTuple):
    """The distances from the mean down and up to the ends."""

    below: Floats
    above: Floats


def summarise(bins: Floats, sd: Floats, n: int) -> RunSummary:
    """Summarise runs of `n` values from their centred bin means. A run's range must be near 1."""
    skewness = bin_skewness(bins)
    squares = squared_transforms(bins)
    posterior = allow_for_oscillation(decaying_posterior(squares), squares)
    unusable = posterior.error**2 <= NEGLIGIBLE_VARIANCE
    error = np.where(unusable, sd / np.sqrt(n), posterior.error)
    # As in Cochran's rule, the size that is needed grows with the square of the skewness.
    needed = _MIN_EFFECTIVE_SIZE * (1 + np.minimum(skewness**2, _MAX_SQUARED_SKEWNESS))
    flags = (
        flag_where(unusable, Flag.FALLBACK)
        | flag_where(sd**2 < needed * error**2, Flag.TOO_SHORT)
        | flag_where(bins_drift(bins), Flag.DRIFTING)
    )
    return RunSummary(sd, skewness, error, posterior.df, flags)


def bin_skewness(bins: Floats) -> Floats:
    squares = bins * bins
    spread = np.maximum(squares.mean(axis=1), NEGLIGIBLE_VARIANCE)
    return (squares * bins).mean(axis=1) / spread**1.5


def mean_half_widths(summary: RunSummary, level: float) -> HalfWidths:
    """The half-widths of `mean_interval`."""
    return skew_adjusted_half_widths(summary, t_multiplier(level, summary.df), level, CALIBRATION)


def skew_adjusted_half_widths(
    summary: RunSummary, t: Floats, level: float, calibration: SkewCalibration
) -> HalfWidths:
    """Lengthen the t half-width on the skewed side, and shorten it on the other.

    A short skewed run that has missed its long excursions has too low a mean and too small an
    error at once. So the half-width on the skewed side grows, as z² like the Cornish-Fisher term,
    to the degree that the run is both skewed and short.
    """
    skewed = np.tanh((summary.skewness / calibration.skewness_scale) ** 2)
    short = np.tanh((calibration.effective_size_scale / summary.effective_size) ** 1.5)
    degree = skewed * short
    z = ndtri((1 + level) / 2)
    longer = t * summary.error + calibration.inflation * degree * z * z * summary.sd
    shorter = t * summary.error * np.exp(-calibration.shrinkage * degree)
    upward = summary.skewness > 0
    return HalfWidths(np.where(upward, shorter, longer), np.where(upward, longer, shorter))
