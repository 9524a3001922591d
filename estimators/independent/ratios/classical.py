"""The textbook intervals for a ratio of totals over independent pairs."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...core.inputs import Floats
from ...core.interval import Flag, Interval, flag_where
from ...core.series import t_multiplier
from .pairs import RatioPairs, correlation, fieller_half_widths, standard_error

_NEGLIGIBLE_WEIGHT = 1e-12


def delta_ratio(numerators: ArrayLike, denominators: ArrayLike, *, level: float = 0.95) -> Interval:
    """θ ± t s / (√n |mean x|), where s is the standard deviation of y - θ x."""
    pairs = RatioPairs.of(numerators, denominators, 2, "delta_ratio")
    se = standard_error(pairs.residuals)
    half = t_multiplier(level, pairs.n - 1) * se
    flags = flag_where(denominator_margin(pairs, level) >= 1, Flag.SMALL_DENOMINATOR)
    return pairs.interval(half, half, se=se, level=level, flags=flags)


def fieller(numerators: ArrayLike, denominators: ArrayLike, *, level: float = 0.95) -> Interval:
    """The θ at which the t test accepts that y - θ x has mean 0; exact for normal pairs.

    Where that set is not an interval, the result is the whole line.
    """
    pairs = RatioPairs.of(numerators, denominators, 2, "fieller")
    se = standard_error(pairs.residuals)
    half = t_multiplier(level, pairs.n - 1) * se
    rho = correlation(pairs.residuals, pairs.weights)
    below, above = fieller_half_widths(half, denominator_margin(pairs, level), rho)
    return pairs.interval(below, above, se=se, level=level)


def jackknife_ratio(
    numerators: ArrayLike, denominators: ArrayLike, *, level: float = 0.95
) -> Interval:
    """The t interval on the jackknife's pseudo-values. The estimate stays the ratio of totals."""
    pairs = RatioPairs.of(numerators, denominators, 2, "jackknife_ratio")
    values, undefined = pseudo_values(pairs)
    se = standard_error(values)
    half = np.where(undefined, np.inf, t_multiplier(level, pairs.n - 1) * se)
    centre = values.mean(axis=1)
    flags = flag_where(denominator_margin(pairs, level) >= 1, Flag.SMALL_DENOMINATOR)
    return pairs.interval(half - centre, half + centre, se=se, level=level, flags=flags)


def pseudo_values(pairs: RatioPairs) -> tuple[Floats, NDArray[np.bool_]]:
    """(n - 1) (θ - θ without each pair); and the series where some such θ does not exist."""
    others = (pairs.n - pairs.weights) / (pairs.n - 1)
    undefined = np.abs(others) < _NEGLIGIBLE_WEIGHT
    return pairs.residuals / np.where(undefined, 1.0, others), np.any(undefined, axis=1)


def denominator_margin(pairs: RatioPairs, level: float) -> Floats:
    """The half-width of the t interval for the mean denominator, relative to that mean."""
    return t_multiplier(level, pairs.n - 1) * standard_error(pairs.weights)
