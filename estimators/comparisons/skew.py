"""Longer half-widths for systems whose replications are plainly skewed."""

from collections.abc import Sequence

import numpy as np
from scipy.special import ndtri

from ..core.inputs import Floats
from ..core.interval import quietly
from ..core.series import Series, t_multiplier
from ..independent.skewed import l_skewness, replication_interval
from .pairwise import level_of_each

_FALSE_ALARMS = 0.1
"""The chance that any symmetric system is called skewed, and so gets longer half-widths."""
_MIN_TESTED = 5
"""The L-skewness of fewer values is mostly noise."""


def is_skewed(sample: Floats, systems: int) -> bool:
    """Test the L-skewness, which detects skew even in a sample that has missed its tail.

    Its variance for normal values is about 0.1866 / n + 0.8 / n², as a test checks.
    """
    n = len(sample)
    if n < _MIN_TESTED:
        return False
    skewness = Series.of(sample, minimum=2, method="compare").reduce(l_skewness)[0]
    critical = -ndtri(_FALSE_ALARMS / systems / 2)
    return bool(abs(skewness) > critical * np.sqrt(0.1866 / n + 0.8 / n**2))


def inflation_factors(
    samples: Sequence[Floats], skewed: Sequence[bool], paired: bool, level: float
) -> Floats:
    """For each pair, `replication_interval`'s half-width over the t interval's."""
    k = len(samples)
    each = level_of_each(level, k)
    factors = np.ones((k, k))
    if paired:
        values = np.array(samples)
        for i in np.flatnonzero(skewed):
            factors[i], factors[:, i], _ = _ratios_to_t(values[i] - values, each)
        return factors
    up, down, error = np.array([_ratios_to_t(sample, each) for sample in samples]).T
    up = np.where(skewed, up, 1)
    down = np.where(skewed, down, 1)
    plain = np.hypot(error[:, None], error)
    inflated = np.hypot((up * error)[:, None], down * error)
    return np.divide(inflated, plain, out=factors, where=plain > 0)


def _ratios_to_t(values: Floats, level: float) -> tuple[Floats, Floats, Floats]:
    """The upper and the lower half-width over the t interval's, and the standard error."""
    with quietly():
        interval = replication_interval(values, level=level)
    plain = t_multiplier(level, values.shape[-1] - 1) * np.asarray(interval.se)
    plain = np.where(plain > 0, plain, np.inf)
    up = np.maximum((interval.high - interval.estimate) / plain, 1)
    down = np.maximum((interval.estimate - interval.low) / plain, 1)
    return up, down, interval.se
