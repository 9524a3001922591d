"""The recommended interval for the mean of one correlated run; see docs/mean-interval.md."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import ndtri

from ..inputs import Floats
from ..interval import Flag, Interval
from ..series import NEGLIGIBLE_VARIANCE, Series, t_multiplier
from .low_frequency import Evidence, prior, standard_error, weigh

MINIMUM_LENGTH = 20
_TRUSTED_EFFECTIVE_SIZE = 50
_BINS = 160
_DRIFT_IN_ERRORS, _TREND_SHARE = 6.0, 0.9


class Calibration(NamedTuple):
    """Fitted on the development scenarios alone, by benchmarks/calibrate_interval.py."""

    peak: float = 25.1
    decline: float = 2.03
    noisy: float = 3.62
    white: float = 16.3
    skewness_scale: float = 0.668
    effective_size_scale: float = 23.1
    stretch: float = 0.335
    shrink: float = 0.535


class Summary(NamedTuple):
    evidence: Evidence
    sd: Floats
    skewness: Floats
    """Of the bin means, so that it reflects the long-run third cumulant."""


def mean_interval(x: ArrayLike, *, level: float = 0.95) -> Interval:
    """An interval for the steady-state mean of a run that may be short, skewed and correlated.

    It has nothing to tune and leaves nothing out. It warns if the run is too short to trust or is
    still drifting.
    """
    series = Series.of(x, minimum=MINIMUM_LENGTH, method="mean_interval")
    bins = series.bin_means(min(series.n, _BINS))
    summary, calibration = summarise(series, bins), Calibration()
    error, df = standard_error(summary.evidence, prior(*calibration[:4]))
    unusable = error**2 <= NEGLIGIBLE_VARIANCE
    error = np.where(unusable, summary.sd / np.sqrt(series.n), error)
    # As in Cochran's rule, the size that is needed grows with the square of the skewness.
    needed = _TRUSTED_EFFECTIVE_SIZE * (1 + np.minimum(summary.skewness**2, 4))
    flags = (
        unusable * Flag.FALLBACK.value
        | (summary.sd**2 < needed * error**2) * Flag.TOO_SHORT.value
        | _drifts(bins) * Flag.DRIFTING.value
    )
    below, above = arms(summary, error, t_multiplier(level, df), level, calibration)
    return series.interval(below, above, se=error, level=level, flags=flags)


def summarise(series: Series, bins: Floats) -> Summary:
    squares = bins * bins
    spread = np.maximum(squares.mean(axis=1), NEGLIGIBLE_VARIANCE)
    skewness = (squares * bins).mean(axis=1) / spread**1.5
    return Summary(weigh(bins), np.sqrt(series.moments()[0]), skewness)


def arms(
    summary: Summary, error: Floats, t: Floats, level: float, calibration: Calibration
) -> tuple[Floats, Floats]:
    """The distances from the mean down and up to the ends.

    A short skewed run that has missed its long excursions has too low a mean and too small an
    error at once. So the arm on the skewed side grows, as z² like the Cornish-Fisher term, to the
    degree that the run is both skewed and short.
    """
    effective_size = (np.maximum(summary.sd, NEGLIGIBLE_VARIANCE) / np.maximum(error, 1e-40)) ** 2
    skewed = np.tanh((summary.skewness / calibration.skewness_scale) ** 2)
    short = np.tanh((calibration.effective_size_scale / effective_size) ** 1.5)
    degree, z = skewed * short, ndtri((1 + level) / 2)
    long_arm = t * error + calibration.stretch * degree * z * z * summary.sd
    short_arm = t * error * np.exp(-calibration.shrink * degree)
    upward = summary.skewness > 0
    return np.where(upward, short_arm, long_arm), np.where(upward, long_arm, short_arm)


def drifts(series: Series) -> NDArray[np.bool_]:
    return _drifts(series.bin_means(min(series.n, _BINS)))


def _drifts(bins: Floats) -> NDArray[np.bool_]:
    """Whether the start lies far from the second half, or one trend is nearly all the movement."""
    size = bins.shape[1]
    late = bins[:, size // 2 :]
    error, _ = standard_error(weigh(late), prior(*Calibration()[:4]))
    time = np.arange(size) - (size - 1) / 2
    trend = np.einsum("rb,b->r", bins, time) ** 2 / (time * time).sum()
    found = trend > _TREND_SHARE * np.maximum((bins * bins).sum(axis=1), NEGLIGIBLE_VARIANCE)
    for head in max(1, size // 32), size // 4:
        gap = np.abs(bins[:, :head].mean(axis=1) - late.mean(axis=1))
        found |= gap > _DRIFT_IN_ERRORS * error * np.sqrt(1 + late.shape[1] / head) + 1e-12
    return found
