"""Longer half-widths for systems whose replications are plainly skewed."""

from collections.abc import Sequence

import numpy as np
from scipy.special import ndtri

from ..core.inputs import Floats
from ..core.interval import quietly
from ..core.series import t_multiplier
from ..independent.skewed import replication_interval
from .pairwise import level_of_each

_FALSE_ALARMS = 0.1
"""For all the systems together. Otherwise the half-widths stay those of Student and Welch."""


def is_skewed(sample: Floats, systems: int) -> bool:
    """A test of the L-skewness, which sees skew even in a sample that has missed its tail.

    Its variance for normal values is about 0.1866 / n + 0.8 / n², as a test checks.
    """
    n = len(sample)
    gaps = np.diff(np.sort(sample))
    if n < 5 or not gaps.any():
        return False
    below = np.arange(1, n)
    pairs = gaps / gaps.max() * below * (n - below)
    l_skewness = np.sum(pairs * (2 * below - n)) / (n - 2) / pairs.sum()
    critical = -ndtri(_FALSE_ALARMS / systems / 2)
    return bool(abs(l_skewness) > critical * np.sqrt(0.1866 / n + 0.8 / n**2))


def stretches(
    samples: Sequence[Floats], skewed: Sequence[bool], paired: bool, level: float
) -> Floats:
    """For each pair, the factor by which `replication_interval`'s arms exceed the t interval's."""
    k = len(samples)
    each = level_of_each(level, k)
    factors = np.ones((k, k))
    if paired:
        values = np.array(samples)
        for i in np.flatnonzero(skewed):
            factors[i], factors[:, i], _ = _arms(values[i] - values, each)
        return factors
    up, down, error = np.array([_arms(sample, each) for sample in samples]).T
    up = np.where(skewed, up, 1)
    down = np.where(skewed, down, 1)
    plain = np.hypot(error[:, None], error)
    stretched = np.hypot((up * error)[:, None], down * error)
    return np.divide(stretched, plain, out=factors, where=plain > 0)


def _arms(values: Floats, level: float) -> tuple[Floats, Floats, Floats]:
    """The upper and the lower arm over t's, and the standard error."""
    with quietly():
        interval = replication_interval(values, level=level)
    plain = t_multiplier(level, values.shape[-1] - 1) * np.asarray(interval.se)
    plain = np.where(plain > 0, plain, np.inf)
    up = np.maximum((interval.high - interval.estimate) / plain, 1)
    down = np.maximum((interval.estimate - interval.low) / plain, 1)
    return up, down, interval.se
