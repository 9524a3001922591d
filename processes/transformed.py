"""Processes whose values are a function of another's."""

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr

from .._runtime.checks import InputError, check_float
from .base import DiscreteProcess, Process, paths, require_plain
from .distributions import Discrete
from .gaussian import Normal, normal_sd
from .streams import Streams

# Rescaling a value and undoing it takes five operations, each of which errs by up to 2^-53.
_ROUND_TRIP_ERROR = 2.0**-50


@dataclass(frozen=True)
class Rescaled(Process):
    """`scale` times a process, plus `shift`: the same process in other units.

    Parameters
    ----------
    process : Process
        Each truth that it knows is known in the new units.
    scale : float, optional
        A positive factor. ``Rescaled(MM1(rho), scale=1 / rho)`` has service rate 1.
    shift : float, optional
        It is added after the scaling.
    """

    process: Process
    _: KW_ONLY
    scale: float = 1.0
    shift: float = 0.0

    def __post_init__(self) -> None:
        require_plain(self.process)
        check_float("scale", self.scale, above=0)
        check_float("shift", self.shift)

    @property
    def mean(self) -> float:
        return self._rescale(self.process.mean)

    @property
    def variance_parameter(self) -> float:
        return float(self.scale) ** 2 * self.process.variance_parameter

    def expected_average(self, n: int) -> float:
        return self._rescale(self.process.expected_average(n))

    @property
    def _normal_sd(self) -> float | None:
        original = self.process._normal_sd
        return None if original is None else float(self.scale) * original

    def _quantile(self, p: float) -> float:
        return self._rescale(self.process.quantile(p))

    def _share_above(self, threshold: float) -> float:
        # An atom at the threshold is not above it, even if undoing the map rounds downwards.
        rounding = _ROUND_TRIP_ERROR * (abs(threshold) + abs(self.shift))
        return self.process.share_above((threshold - self.shift + rounding) / self.scale)

    @property
    def _stationary(self) -> Process | None:
        return _of_stationary(self)

    def _rescale(self, value: float) -> float:
        return float(self.scale) * value + float(self.shift)

    def _fill(self, streams: Streams, out: NDArray[np.float64]) -> None:
        self.process._fill(streams, out)
        out *= float(self.scale)
        if self.shift:
            out += float(self.shift)


@dataclass(frozen=True)
class Indicator(DiscreteProcess):
    """1 where a process is strictly above a threshold, and 0 elsewhere.

    Parameters
    ----------
    process : Process
        It must know its `share_above`.
    above : float
        The threshold.
    """

    process: Process
    _: KW_ONLY
    above: float

    def __post_init__(self) -> None:
        require_plain(self.process)
        check_float("above", self.above)

    @property
    def mean(self) -> float:
        return self.process.share_above(self.above)

    def expected_average(self, n: int) -> float:
        raise InputError("an indicator's transient mean is not known")

    @property
    def _stationary(self) -> Process | None:
        return _of_stationary(self)

    @property
    def _distribution(self) -> Discrete:
        return Discrete.of([0, 1], [1 - self.mean, self.mean])

    def _fill(self, streams: Streams, out: NDArray[np.float64]) -> None:
        out[:] = paths(self.process, streams, out.shape[1]) > self.above


@dataclass(frozen=True)
class WithMarginal(Process):
    """A process with normal values, mapped to another distribution: a Gaussian copula.

    From `Normal` it gives independent values: counts, 0s and 1s, or skewed ones.

    Parameters
    ----------
    process : Process
        A process with normal steady-state values, such as `AR1`, `Metropolis` or a `Sum` of them.
    distribution : str
        The name of the distribution in ``scipy.stats``.
    parameters : sequence of float, optional
        The distribution's positional arguments: shapes, then location and scale.

    Examples
    --------
    >>> from simcover.processes import AR1, Normal, WithMarginal
    >>> WithMarginal(AR1(0.9), "lomax", [3]).mean
    0.5
    >>> WithMarginal(Normal(), "poisson", [2]).quantile(0.9)
    4.0
    """

    process: Process
    distribution: str
    parameters: Sequence[float] = ()

    def __post_init__(self) -> None:
        require_plain(self.process)
        normal_sd(self.process)
        if np.ndim(self.parameters) != 1:
            raise InputError(f"parameters must be a list of numbers, not {self.parameters!r}")
        for parameter in self.parameters:
            check_float("each of parameters", parameter)

    @property
    def mean(self) -> float:
        mean = float(self._marginal().mean())
        if not math.isfinite(mean):
            raise InputError(f"{self._description} has no finite mean")
        return mean

    def expected_average(self, n: int) -> float:
        raise InputError("the transient mean of WithMarginal is not known")

    def _quantile(self, p: float) -> float:
        return self._marginal().ppf(p)

    def _share_above(self, threshold: float) -> float:
        return self._marginal().sf(threshold)

    @property
    def _stationary(self) -> Process | None:
        return _of_stationary(self)

    @property
    def _description(self) -> str:
        return f"{self.distribution}({', '.join(map(str, self.parameters))})"

    def _marginal(self) -> Any:
        # Imported late: scipy.stats is slow to load, and listing the suites does not need it.
        from scipy import stats

        family: Any = vars(stats).get(str(self.distribution))
        if not isinstance(family, stats.rv_continuous | stats.rv_discrete):
            raise InputError(f"scipy.stats has no distribution {self.distribution!r}")
        try:
            marginal = family(*self.parameters)
        except TypeError:
            shapes = family.shapes or "none"
            raise InputError(
                f"{self._description} is not valid; its shapes are: {shapes}"
            ) from None
        if np.isnan(marginal.support()).any():
            raise InputError(f"{self._description} has a parameter out of range")
        return marginal

    def _fill(self, streams: Streams, out: NDArray[np.float64]) -> None:
        values = paths(self.process, streams, out.shape[1])
        probabilities = ndtr((values - self.process.mean) / normal_sd(self.process))
        # A value far in the tail would round to 0 or 1, whose quantiles are infinite.
        out[:] = self._marginal().ppf(probabilities.clip(2.0**-53, 1 - 2.0**-53))


def _of_stationary(outer: Rescaled | Indicator | WithMarginal) -> Process | None:
    """The same function of the stationary version of its process, if that is known."""
    inner = outer.process._stationary
    return inner and replace(outer, process=inner)


def independent_values(distribution: str, *parameters: float) -> Process:
    """Independent values of a ``scipy.stats`` distribution, as the suites use them."""
    return WithMarginal(Normal(), distribution, parameters)
