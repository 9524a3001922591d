"""Turn the uncertainty of a tail probability into an end of a quantile's interval.

Positions in a distribution are log odds, logit(p). On that scale an exponential tail is a line.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit, logit

from ...core.inputs import Floats
from .samples import QuantileSample

# An extreme value that makes up this proportion of the run is taken for a bound, like a wait of 0.
_LIMIT_PROPORTION = 0.01
_MIN_LIMIT_COUNT = 2.5  # it must also occur at least three times


class TailCalibration(NamedTuple):
    """These constants were fitted on development scenarios by benchmarks/calibrate_quantile.py."""

    growth: float = 0.76
    """How much faster the margin grows on the side of the nearer tail than on the other."""
    trusted: float = 5.1
    """Order statistics are trusted while this many effective values lie beyond them."""
    span: float = 4.4
    """The log odds over which a tail's slope is measured."""
    steepening: float = 2.1
    """The extrapolated tail's slope, as a multiple of the slope among the trusted values."""


class Uncertainty(NamedTuple):
    """The uncertainty of the proportion of each run that lies beyond its quantile."""

    margin: Floats
    """t standard errors of its log odds."""
    effective_size: Floats


class Side(NamedTuple):
    """One end of the interval. For the lower end `sign` is -1, which mirrors the sample."""

    sample: QuantileSample
    sign: int

    def height(self, log_odds: Floats | float) -> Floats:
        return self.sign * self.sample.quantile(expit(self.sign * log_odds))

    def end(self, p: float, uncertainty: Uncertainty, calibration: TailCalibration) -> Floats:
        """This side's end of the interval for the p-quantile."""
        start = self.sign * logit(p)
        asymmetry = max(self.sign * (2 * p - 1), 0)
        margin = uncertainty.margin
        target = start + margin * (1 + calibration.growth * asymmetry * margin)
        end = self.height(target)

        trusted = -logit(np.minimum(calibration.trusted / uncertainty.effective_size, 1))
        edge = np.minimum(np.maximum(trusted, start), np.log(self.sample.n))
        beyond = target > edge
        if beyond.any():
            end = np.where(beyond, np.maximum(end, self._extended(edge, target, calibration)), end)
        return self.sign * end

    def _at_limit(self) -> NDArray[np.bool_]:
        """Whether the extreme value recurs so often that nothing seems to lie beyond it."""
        proportion = max(_LIMIT_PROPORTION, _MIN_LIMIT_COUNT / self.sample.n)
        return self.height(-logit(proportion)) == self.height(np.inf)

    def _extended(self, edge: Floats, target: Floats, calibration: TailCalibration) -> Floats:
        """Extrapolate an exponential tail from `edge`, steepened as short runs miss extremes."""
        base = self.height(edge)
        slope = (base - self.height(edge - calibration.span)) / calibration.span
        extended = base + calibration.steepening * slope * (target - edge)
        return np.where(self._at_limit(), np.minimum(extended, self.height(np.inf)), extended)
