"""Hsu's comparisons with the best, with a half-width for each pair of systems.

``half_widths[i, j]`` is how far the true difference i - j may lie above its estimate, at one-sided
level α / (k - 1). All k intervals hold whenever that is so for the true best and each other system.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..core.inputs import Floats
from ..core.interval import Interval
from .best import one_sided_t, welch_df


class VersusBest(NamedTuple):
    """Each system minus the best of the others."""

    difference: Floats
    low: Floats
    high: Floats
    candidates: NDArray[np.bool_]
    half_width: Floats
    """The mean of the two half-widths for each system's difference from the best other."""


def paired_half_widths(values: Floats, level: float) -> Floats:
    """Paired t half-widths. `values` has the shape (systems, replications)."""
    k, n = values.shape
    scale = np.abs(values).max() or 1.0
    spreads = np.array([((values - row) / scale).std(axis=1, ddof=1) for row in values])
    return one_sided_t(level, k, n - 1) * scale * spreads / np.sqrt(n)


def welch_half_widths(samples: Sequence[Floats], level: float) -> Floats:
    """Welch's half-widths, for independent samples of any sizes and variances."""
    sizes = np.array([len(sample) for sample in samples])
    scale = max(np.abs(sample).max() for sample in samples) or 1.0
    variances = np.array([(sample / scale).var(ddof=1) for sample in samples]) / sizes
    joint = variances[:, None] + variances
    proportion = variances[:, None] / np.where(joint > 0, joint, 1)
    degrees = welch_df(proportion, sizes[:, None], sizes)
    return one_sided_t(level, len(samples), degrees) * scale * np.sqrt(joint)


def level_of_each(level: float, systems: int) -> float:
    """The two-sided level at which `combined_half_widths` needs each system's interval."""
    return max(0.01, 1 - 2 * (1 - level) / (systems - 1))


def combined_half_widths(intervals: Sequence[Interval]) -> Floats:
    """Combine independent intervals: an upper and a lower half-width add in squares."""
    up = np.array([interval.high - interval.estimate for interval in intervals])
    down = np.array([interval.estimate - interval.low for interval in intervals])
    return np.hypot(up[:, None], down)


def versus_best(estimates: Floats, half_widths: Floats, best: str) -> VersusBest:
    """The constrained intervals, which always include 0. `best` is "min" or "max"."""
    if best == "min":
        mirrored = versus_best(-estimates, half_widths.T, "max")
        return mirrored._replace(
            difference=0 - mirrored.difference, low=0 - mirrored.high, high=0 - mirrored.low
        )
    others = ~np.eye(len(estimates), dtype=bool)
    differences = estimates[:, None] - estimates
    best_other = np.where(others, differences, np.inf).argmin(axis=1)
    systems = np.arange(len(estimates))
    difference = differences[systems, best_other]
    high = np.min(differences + half_widths, axis=1, where=others, initial=np.inf).clip(min=0)
    candidates = (high > 0) | (difference == 0)
    low = np.min(differences - half_widths.T, axis=1, where=others & candidates, initial=0)
    half_width = (half_widths[systems, best_other] + half_widths[best_other, systems]) / 2
    return VersusBest(difference, low, high, candidates, half_width)
