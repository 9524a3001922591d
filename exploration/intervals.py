"""Intervals for the means of several samples of replications at once."""

import math
from typing import NamedTuple

import numpy as np

from ..estimators.auto.choice import recommended
from ..estimators.core.inputs import Floats, read_only
from ..estimators.core.interval import PerSeries, quietly
from ..estimators.core.series import t_multiplier
from ..estimators.estimands import Mean
from ..estimators.runs import Layout
from ..estimators.sequential.stopping import mean_and_sd

_RECOMMENDED = recommended(Layout.REPLICATIONS, Mean(), timed=False)


class Intervals(NamedTuple):
    """An interval for each sample. A sample that has not varied gets one of no width."""

    estimate: Floats
    low: Floats
    high: Floats
    se: Floats

    @property
    def half_width(self) -> Floats:
        return longer_half_width(self.estimate, self.low, self.high)


def longer_half_width(estimate: PerSeries, low: PerSeries, high: PerSeries) -> PerSeries:
    """The half-width to which a goal applies, since it bounds the error in both directions."""
    return np.maximum(high - estimate, estimate - low)


def recommended_intervals(samples: Floats, level: float) -> Intervals:
    """The interval that `analyze` gives for each row of `samples`."""
    with quietly():
        found = _RECOMMENDED.function(samples, level=level)
    # Values that are all 0 need not be a proportion: the unseen event may be of any size.
    low, high = np.where(found.se > 0, [found.low, found.high], found.estimate)
    return Intervals(found.estimate, low, high, found.se)


def t_interval(sample: Floats, level: float, df: int) -> tuple[float, float, float, float]:
    """Student's t interval for one sample, in the order of the fields of `Intervals`."""
    mean, sd = mean_and_sd(read_only(np.ascontiguousarray(sample)))
    se = sd / math.sqrt(len(sample))
    half = t_multiplier(level, df) * se
    return mean, mean - half, mean + half, se
