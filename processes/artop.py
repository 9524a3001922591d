"""The autoregressive-to-Pareto process: correlated values with a heavy tail."""

import math
from dataclasses import KW_ONLY, dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import log_ndtr

from .._runtime.checks import InputError, check_float
from .._runtime.jit import inline, kernel
from .._runtime.simd import LANES, Lanes, load, store
from .base import Process
from .gaussian import fill_linear
from .streams import Streams
from .variates import exp, log, normal_tail

# From here Z would need to rise 30 standard deviations to leave the range of `normal_tail`.
MAX_START = 20.0

# The first 500 Hermite functions vanish beyond ±50, and have no wavelength below 0.28.
_HERMITE_TERMS = 500
_GRID_LIMIT = 50.0
_GRID_STEP = 0.05
# A variance parameter is refused if the omitted terms could change it by more than this fraction.
_MAX_TRUNCATION_ERROR = 1e-8


@dataclass(frozen=True)
class Artop(Process):
    """(1 - Φ(Z))^(-1 / shape), where Z is a Gaussian AR(1) with variance 1.

    In steady state a value is Pareto: it exceeds x >= 1 with probability x^(-shape).

    Parameters
    ----------
    phi : float
        The lag-1 correlation of Z, between -1 and 1.
    shape : float
        Above 1, so that the mean is finite. The variance is finite if it is above 2.
    start : float
        Z_0, between -20 and 20. It is not reported: the first value comes from Z_1.
    """

    phi: float
    _: KW_ONLY
    shape: float
    start: float

    def __post_init__(self) -> None:
        check_float("phi", self.phi, above=-1, below=1)
        check_float("shape", self.shape, above=1)
        check_float("start", self.start, above=-MAX_START, below=MAX_START)

    @property
    def mean(self) -> float:
        return self.shape / (self.shape - 1)

    @property
    def variance_parameter(self) -> float:
        if self.shape <= 2:
            raise InputError(f"shape must be above 2 for a finite variance, not {self.shape:g}")
        variance = self.mean / ((self.shape - 1) * (self.shape - 2))
        # By Mehler's formula the lag-j covariance is the sum over k of c_k² phi^(jk).
        squares = self._hermite_coefficients()[1:] ** 2
        powers = self.phi ** np.arange(1.0, _HERMITE_TERMS)
        total = variance + 2 * squares @ (powers / (1 - powers))
        # All the c_k² add up to the variance, which bounds the omitted terms.
        next_power = abs(self.phi) ** _HERMITE_TERMS
        max_omitted = 2 * (variance - squares.sum()) * next_power / (1 - next_power)
        if max_omitted > _MAX_TRUNCATION_ERROR * total:
            raise InputError(
                f"the variance parameter of Artop is not known: shape {self.shape} is too near 2"
            )
        return float(total)

    def expected_average(self, n: int) -> float:
        raise InputError("the transient mean of Artop is not known; only its steady-state mean is")

    def _quantile(self, p: float) -> float:
        return (1 - p) ** (-1 / self.shape)

    def _share_above(self, threshold: float) -> float:
        return max(threshold, 1.0) ** -self.shape

    def _hermite_coefficients(self) -> NDArray[np.float64]:
        """Expand the map from Z in orthonormal Hermite polynomials, by the trapezoidal rule."""
        z = np.arange(-_GRID_LIMIT, _GRID_LIMIT, _GRID_STEP)
        # Each factor takes the root of the normal density, so that neither overflows.
        log_root_density = -(z**2 + math.log(2 * math.pi)) / 4
        values = np.exp(log_root_density - log_ndtr(-z) / self.shape)
        previous, hermite = np.zeros(len(z)), np.exp(log_root_density)
        coefficients = np.empty(_HERMITE_TERMS)
        for k in range(_HERMITE_TERMS):
            coefficients[k] = _GRID_STEP * (values @ hermite)
            previous, hermite = hermite, (z * hermite - math.sqrt(k) * previous) / math.sqrt(k + 1)
        return coefficients

    def _fill(self, streams: Streams, out: NDArray[np.float64]) -> None:
        fill_linear(streams, out, phi=self.phi, new=math.sqrt(1 - self.phi**2), start=self.start)
        _to_pareto(out, float(self.shape))


@inline
def _pareto(z: Lanes, shape: float) -> Lanes:
    return exp(log(normal_tail(z)) * (-1 / shape))


@kernel
def _to_pareto(paths: NDArray, shape: float) -> None:
    """Map normal values in place. The lanes lie along a path, so a few rows waste none."""
    whole = paths.size - paths.size % LANES
    for start in range(0, whole, LANES):
        store(paths, start, _pareto(load(paths, start), shape))
    for i in range(whole, paths.size):
        paths.flat[i] = _pareto(paths.flat[i], shape)
