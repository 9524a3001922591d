"""From the uncertainty of a tail's share to an end of a quantile's interval.

Positions in a distribution are log odds, logit(p). On that scale an exponential tail is a line.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit, logit

from ...core.inputs import Floats
from .samples import Sample

# A least or greatest value with this share of the run is taken for a limit, as 0 is for a wait.
_LIMIT_SHARE = 0.01


class TailCalibration(NamedTuple):
    """Fitted on the development scenarios alone, by benchmarks/calibrate_quantile.py."""

    growth: float = 0.76
    """How fast the shift into the nearer tail outgrows the other."""
    trusted: float = 5.1
    """Order statistics are trusted while this many effective values lie beyond them."""
    span: float = 4.4
    """The log odds over which a tail's slope is measured."""
    steepening: float = 2.1
    """The slope beyond the trusted values, over that among them."""


class Uncertainty(NamedTuple):
    """Of the share of each run that lies beyond its quantile."""

    margin: Floats
    """t standard errors of its log odds."""
    effective_size: Floats


class Side(NamedTuple):
    """The upper or the lower half of the problem, seen with its tail upwards."""

    sample: Sample
    sign: int

    def height(self, log_odds: Floats | float) -> Floats:
        return self.sign * self.sample.quantile(expit(self.sign * log_odds))

    def end(self, p: float, uncertainty: Uncertainty, calibration: TailCalibration) -> Floats:
        """This side's end of the interval for the p-quantile."""
        start = self.sign * logit(p)
        lopsided = max(self.sign * (2 * p - 1), 0)
        margin = uncertainty.margin
        target = start + margin * (1 + calibration.growth * lopsided * margin)
        end = self.height(target)

        trusted = -logit(np.minimum(calibration.trusted / uncertainty.effective_size, 1))
        edge = np.minimum(np.maximum(trusted, start), np.log(self.sample.n))
        beyond = target > edge
        if beyond.any():
            end = np.where(beyond, np.maximum(end, self._extended(edge, target, calibration)), end)
        return self.sign * end

    def _at_limit(self) -> NDArray[np.bool_]:
        """Whether the extreme value recurs so often that nothing seems to lie beyond it."""
        share = max(_LIMIT_SHARE, 2.5 / self.sample.n)
        return self.height(-logit(share)) == self.height(np.inf)

    def _extended(self, edge: Floats, target: Floats, calibration: TailCalibration) -> Floats:
        """An exponential tail from `edge` on, steepened since short runs miss long excursions."""
        base = self.height(edge)
        slope = (base - self.height(edge - calibration.span)) / calibration.span
        extended = base + calibration.steepening * slope * (target - edge)
        return np.where(self._at_limit(), np.minimum(extended, self.height(np.inf)), extended)
