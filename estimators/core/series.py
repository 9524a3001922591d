"""The checked, standardised series on which the estimators work.

`Series.of` checks the data and gives each series a centre and a scale. An estimator works on the
standardised values alone, and `Series.interval` maps its result back. That is what makes every
method immune to offsets, extreme scales, integer overflow and constant data.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import stdtrit

from ..._runtime.checks import InputError, check_level
from ..._runtime.simd import LANES
from .inputs import Floats, as_series, read_only, require_finite, require_length, unwrapped
from .interval import Flag, Interval, PerSeries, checked_interval, flag_where, warn
from .kernels import fill_batch_means, fill_bin_means, fill_moments, find_frames, standardise_rows

# A standardised series has a range near 1, so a variance below this is rounding error.
NEGLIGIBLE_VARIANCE = 1e-24


@dataclass(frozen=True)
class Series:
    """Checked series, each with the centre and the scale that standardise it."""

    values: Floats
    """Shape (series, n), as given."""
    shape: tuple[int, ...]
    """The leading axes of the input."""
    frame: Floats
    """Rows of 1/scale, anchor/scale and (mean - anchor)/scale; see `standardise`."""
    constant: NDArray[np.bool_]

    @classmethod
    def of(cls, x: ArrayLike, *, minimum: int, method: str) -> "Series":
        """Check that `x` holds series of at least `minimum` finite values, as `method` needs."""
        return cls.batched(x, 0, minimum=minimum, method=method)[0]

    @classmethod
    def batched(
        cls, x: ArrayLike, batches: int, size: int | None = None, *, minimum: int, method: str
    ) -> tuple["Series", Floats]:
        """`of` and `batch_means` together, reading the data from memory only once."""
        array = as_series(x)
        require_length(array, minimum, method)
        values = read_only(array.reshape(-1, array.shape[-1]))
        frame = np.empty((len(values), 3))
        constant = np.empty(len(values), np.bool_)
        means = np.empty((len(values), batches))
        size = size or values.shape[1] // max(batches, 1)
        if not find_frames(values, frame, constant, size, means):
            require_finite(array)
        return cls(values, array.shape[:-1], frame, constant), means

    @property
    def n(self) -> int:
        return self.values.shape[1]

    def standardised(self, rows: slice = slice(None)) -> Floats:
        """A fresh copy of the series with mean 0 and a range between 1/2 and 1 (or 0)."""
        z = np.empty(self.values[rows].shape)
        standardise_rows(self.values[rows], self.frame[rows], z)
        return z

    def reduce(self, statistic: Callable[[Floats], NDArray]) -> NDArray:
        """Apply `statistic` to cache-sized blocks of standardised rows, and stack its rows."""
        rows = max(LANES, 2**16 // self.n) if self.n <= 2**17 else 1
        starts = range(0, len(self.values), rows)
        return np.concatenate([statistic(self.standardised(slice(i, i + rows))) for i in starts])

    def batch_means(self, batches: int, size: int | None = None) -> Floats:
        """Standardised means of the last `batches` batches, by default as long as will fit."""
        means = np.empty((len(self.values), batches))
        fill_batch_means(self.values, self.frame, size or self.n // batches, means)
        return means

    def bin_means(self, bins: int) -> Floats:
        """Standardised means of equal bins of the whole run. A value on an edge is split."""
        means = np.empty((len(self.values), bins))
        fill_bin_means(self.values, self.frame, means)
        return means

    def moments(self) -> tuple[Floats, Floats]:
        """The standardised sample variance (divisor n - 1) and the skewness m3 / m2^1.5."""
        moments = np.empty((2, len(self.values)))
        fill_moments(self.values, self.frame, moments)
        second, third = moments
        skewness = third / np.where(self.constant, 1.0, second * np.sqrt(second))
        return second * (self.n / (self.n - 1)), skewness

    def interval(
        self,
        below: ArrayLike,
        above: ArrayLike,
        *,
        se: Floats,
        level: float,
        centre: ArrayLike = 0.0,
        dropped: ArrayLike = 0,
        flags: ArrayLike = 0,
    ) -> Interval:
        """[centre - below, centre + above], all in standardised units, as the user's result."""
        inverse, anchor, offset = self.frame.T
        varies = ~self.constant
        middle = offset + np.where(varies, centre, 0.0)
        with np.errstate(over="ignore"):
            estimate = (anchor + middle) / inverse
            low = (anchor + (middle - np.where(varies, below, 0.0))) / inverse
            high = (anchor + (middle + np.where(varies, above, 0.0))) / inverse
            se = (np.where(varies, se, 0.0) / inverse).reshape(self.shape)
        raised = np.where(varies, flags, Flag.NO_VARIATION.value)
        left_out = np.zeros(len(low), np.int64) + np.asarray(dropped)
        estimate, low, high, left_out, raised = (
            part.reshape(self.shape) for part in (estimate, low, high, left_out, raised)
        )
        return checked_interval(estimate, low, high, level, self.n - left_out, left_out, raised, se)

    def t_interval(
        self,
        variance: Floats,
        df: ArrayLike,
        *,
        level: float,
        centre: ArrayLike = 0.0,
        dropped: ArrayLike = 0,
        flags: ArrayLike = 0,
    ) -> Interval:
        """centre ± t(df) √(variance / values used), where `variance` estimates σ².

        An estimate that is not positive is replaced by the sample variance, and is flagged.
        """
        variance, unusable = self.usable(variance)
        se = np.sqrt(variance / np.subtract(self.n, dropped))
        half = t_multiplier(level, df) * se
        flags = np.bitwise_or(flags, flag_where(unusable, Flag.FALLBACK))
        return self.interval(
            half, half, se=se, level=level, centre=centre, dropped=dropped, flags=flags
        )

    def usable(self, variance: Floats) -> tuple[Floats, NDArray[np.bool_]]:
        """`variance`, with the sample variance wherever it is not positive; and where that was."""
        unusable = ~((variance > NEGLIGIBLE_VARIANCE) & (variance < np.inf))
        if unusable.any():
            variance = np.where(unusable, self.moments()[0], variance)
        return variance, unusable

    def variance(self, standardised: Floats) -> PerSeries:
        """An estimate of σ², in the user's units."""
        inverse = self.frame[:, 0]
        with np.errstate(over="ignore", under="ignore"):
            variance = standardised / inverse / inverse
        lost = (np.abs(variance) < np.finfo(float).tiny) & (standardised > NEGLIGIBLE_VARIANCE)
        if lost.any() or not np.isfinite(variance).all():
            raise InputError("the variance does not fit in 64-bit floats; rescale the data")
        warn(flag_where(self.constant, Flag.NO_VARIATION))
        return self.shaped(variance)

    def shaped(self, per_row: NDArray) -> PerSeries:
        """One value for each row, in the shape of the input's leading axes."""
        return unwrapped(per_row.reshape(self.shape))


def t_multiplier(level: float, df: ArrayLike) -> PerSeries:
    """The two-sided quantile of Student's t."""
    level = check_level(level)
    if isinstance(df, int) or np.ndim(df) == 0:
        return _t_multiplier(level, float(df))  # pyright: ignore[reportArgumentType]
    distinct, index = np.unique(df, return_inverse=True)
    return -stdtrit(distinct, (1 - level) / 2)[index]


@lru_cache(maxsize=4096)
def _t_multiplier(level: float, df: float) -> float:
    return float(-stdtrit(df, (1 - level) / 2))
