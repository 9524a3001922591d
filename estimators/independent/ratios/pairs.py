"""The checked, linearised pairs on which the methods for a ratio work."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...._runtime.checks import InputError
from ...core.inputs import Floats, as_series, checked_series, require_finite
from ...core.interval import Flag, Interval, PerSeries, checked_interval, flag_where
from ...estimands import linearise_ratio

# Signed denominators are flagged at half the relative half-width that makes the ratio unbounded.
_MAX_SIGNED_MARGIN = 0.5


@dataclass(frozen=True)
class RatioPairs:
    """Numerators y and denominators x, linearised about the ratio of their totals, θ.

    Arrays have one row for each series. Distances from θ are in multiples of `unit`.
    """

    shape: tuple[int, ...]
    ratio: Floats
    residuals: Floats
    """(y - θ x) / mean(x), in multiples of `unit`. Their mean varies as θ does."""
    weights: Floats
    """x / mean(x)."""
    unit: Floats

    @classmethod
    def of(
        cls, numerators: ArrayLike, denominators: ArrayLike, minimum: int, method: str
    ) -> "RatioPairs":
        y = checked_series(numerators, minimum, method, "numerators")
        x = as_series(denominators, "denominators")
        if y.shape != x.shape:
            raise InputError(f"the numerators have shape {y.shape}, but the denominators {x.shape}")
        require_finite(x, "denominators")
        shape = y.shape[:-1]
        y = y.reshape(-1, y.shape[-1])
        ratio, residuals, mean_x, weights, scale = linearise_ratio(y, x.reshape(y.shape))
        residuals = residuals * np.sign(mean_x) / np.where(scale > 0, scale, np.inf)
        return cls(shape, ratio[:, 0], residuals, weights, (scale / np.abs(mean_x))[:, 0])

    @property
    def n(self) -> int:
        return self.residuals.shape[1]

    @property
    def signs_differ(self) -> NDArray[np.bool_]:
        """Denominators of one sign cannot have a mean of 0, however much they vary."""
        return np.any(self.weights < 0, axis=1)

    def interval(
        self, below: Floats, above: Floats, *, se: Floats, level: float, flags: PerSeries = 0
    ) -> Interval:
        """[θ - below, θ + above], as the user's result. A half-width may be infinite."""
        unbounded = np.isinf(below) | np.isinf(above)
        flags = flags | flag_where(unbounded, Flag.SMALL_DENOMINATOR)
        flags |= flag_where(~self.residuals.any(axis=1), Flag.NO_VARIATION)
        unit = np.where(unbounded, 1.0, self.unit)
        low = np.where(unbounded, -np.inf, self.ratio - below * unit)
        high = np.where(unbounded, np.inf, self.ratio + above * unit)
        estimate, low, high, flags, se = (
            part.reshape(self.shape) for part in (self.ratio, low, high, flags, se * self.unit)
        )
        return checked_interval(estimate, low, high, level, self.n, 0, flags, se)


def standard_error(values: Floats) -> Floats:
    """The standard error of the mean of each row of independent values."""
    return values.std(axis=1, ddof=1) / np.sqrt(values.shape[1])


def correlation(first: Floats, second: Floats) -> Floats:
    """The correlation of each pair of rows; 0 where either is constant."""
    first = first - first.mean(axis=1, keepdims=True)
    second = second - second.mean(axis=1, keepdims=True)
    scale = np.sqrt((first**2).sum(axis=1) * (second**2).sum(axis=1))
    return (first * second).sum(axis=1) / np.where(scale > 0, scale, 1.0)


def fieller_half_widths(half: Floats, margin: Floats, rho: Floats) -> tuple[Floats, Floats]:
    """Fieller's lower and upper half-widths: the roots d of d² = h² - 2 d ρ h m + d² m².

    h is `half`, the half-width for the mean residual, and m is `margin`, that for the mean weight.
    `rho` is their correlation. Both results are infinite if m reaches the mean weight, 1.
    """
    bounded = margin < 1
    curvature = np.where(bounded, 1 - margin**2, 1.0)
    shift = rho * margin
    root = np.sqrt(shift**2 + curvature)
    below = np.where(bounded, half * (root + shift) / curvature, np.inf)
    above = np.where(bounded, half * (root - shift) / curvature, np.inf)
    return below, above


def guarded_interval(
    pairs: RatioPairs, residual: Interval, margin: Floats, rho: Floats, flags: PerSeries = 0
) -> Interval:
    """Convert the interval for the mean `residual` into one for the ratio.

    If the denominators differ in sign, neither half-width is shorter than Fieller's.
    """
    below = residual.estimate - residual.low
    above = residual.high - residual.estimate
    signed_margin = np.where(pairs.signs_differ, margin, 0.0)
    min_below, min_above = fieller_half_widths(np.minimum(below, above), signed_margin, rho)
    small = (margin >= 1) | (signed_margin >= _MAX_SIGNED_MARGIN)
    return pairs.interval(
        np.maximum(below, min_below),
        np.maximum(above, min_above),
        se=residual.se,
        level=residual.level,
        flags=flags | flag_where(small, Flag.SMALL_DENOMINATOR),
    )
