"""Processes with an initial transient, and one whose transient has been removed."""

import math
from abc import abstractmethod
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass

import numpy as np
from numpy.typing import NDArray

from .._runtime.checks import InputError, check_choice, check_float
from .base import Process, paths, require_plain, run_length
from .gaussian import AR1, Gaussian, fill_linear
from .streams import Streams

_FINAL_PROPORTION = 0.005  # of its height, to which an exponential transient has fallen by its end
_CYCLES = 2  # of an oscillating transient
# Each maps the proportion of the transient that has passed to the bias over its height.
_SHAPES: dict[str, Callable[[NDArray[np.float64]], NDArray[np.float64]]] = {
    "shift": np.ones_like,
    "linear": lambda passed: 1 - passed,
    "quadratic": lambda passed: (1 - passed) ** 2,
    "exponential": lambda passed: _FINAL_PROPORTION**passed,
    "oscillating": lambda passed: (1 - passed) * np.cos(2 * np.pi * _CYCLES * passed),
}


@dataclass(frozen=True)
class _SameSteadyState(Process):
    """Another start for `process`, which changes none of its long-run values."""

    process: Process

    @property
    def mean(self) -> float:
        return self.process.mean

    @property
    def variance_parameter(self) -> float:
        return self.process.variance_parameter

    def _quantile(self, p: float) -> float:
        return self.process.quantile(p)

    def _share_above(self, threshold: float) -> float:
        return self.process.share_above(threshold)


@dataclass(frozen=True)
class _WithBias(_SameSteadyState):
    """`process` plus a bias that is the same in every replication."""

    _: KW_ONLY
    height: float

    def __post_init__(self) -> None:
        require_plain(self.process)
        check_float("height", self.height)

    def bias(self, n: int) -> NDArray[np.float64]:
        """What is added to each value.

        Parameters
        ----------
        n : int
            The length of the run.

        Returns
        -------
        ndarray
        """
        return self._bias(run_length(n))

    def expected_average(self, n: int) -> float:
        return self.process.expected_average(n) + float(self.bias(n).mean())

    @property
    def _stationary(self) -> Process | None:
        inner = self.process._stationary
        return self if self.height == 0 and inner == self.process else inner

    @abstractmethod
    def _bias(self, n: int) -> NDArray[np.float64]: ...

    def _fill(self, streams: Streams, out: NDArray[np.float64]) -> None:
        n = out.shape[1]
        np.add(paths(self.process, streams, n), self.bias(n), out=out)


@dataclass(frozen=True)
class WithTransient(_WithBias):
    """`process` plus e_1 = `height`, e_{i+1} = e_i (1 - `decay` / n), in a run of length n.

    The bias has the same shape at every n, so a short run is not the start of a longer one.

    Parameters
    ----------
    process : Process
        The process to which the bias is added. The steady state does not change.
    height : float
        The bias of the first value.
    decay : float, optional
        By the end of the run the bias has shrunk by about ``exp(-decay)``.
    """

    _: KW_ONLY
    decay: float = 10.0

    def __post_init__(self) -> None:
        super().__post_init__()
        check_float("decay", self.decay, above=0)

    def _bias(self, n: int) -> NDArray[np.float64]:
        factors = np.full(n, max(0.0, 1 - self.decay / n), np.float64)
        factors[0] = self.height
        return np.cumprod(factors, dtype=np.float64)


@dataclass(frozen=True)
class ShapedTransient(_WithBias):
    """`process` plus a bias of a given shape, which lasts for a proportion of the run.

    Parameters
    ----------
    process : Process
        The process to which the bias is added. The steady state does not change.
    height : float
        The bias of the first value.
    shape : {"shift", "linear", "quadratic", "exponential", "oscillating"}
        When the proportion u of the transient has passed, the bias is `height` times 1, 1 - u,
        (1 - u)², 0.005^u or (1 - u) cos(4πu).
    length : float
        The proportion of the run that is biased; at most 1.

    Examples
    --------
    >>> from simcover.processes import Normal, ShapedTransient
    >>> ShapedTransient(Normal(), height=2, shape="linear", length=0.5).bias(8).tolist()
    [2.0, 1.5, 1.0, 0.5, 0.0, 0.0, 0.0, 0.0]
    """

    _: KW_ONLY
    shape: str
    length: float

    def __post_init__(self) -> None:
        super().__post_init__()
        check_choice("shape", self.shape, _SHAPES)
        if check_float("length", self.length, above=0) > 1:
            raise InputError(f"length is a proportion of the run, so at most 1, not {self.length}")

    def _bias(self, n: int) -> NDArray[np.float64]:
        biased = max(1, round(self.length * n))
        bias = np.zeros(n)
        bias[:biased] = self.height * _SHAPES[self.shape](np.arange(biased) / biased)
        return bias


@dataclass(frozen=True)
class WarmedUp(_SameSteadyState):
    """`process` without its first `deleted` values, which must be enough to end its transient.

    Parameters
    ----------
    process : Process
        A model that cannot be started in steady state.
    deleted : int
        How many values are simulated before the first that is reported.
    """

    deleted: int

    def _fill(self, streams: Streams, out: NDArray[np.float64]) -> None:
        out[:] = paths(self.process, streams, self.deleted + out.shape[1])[:, self.deleted :]


@dataclass(frozen=True)
class StartedAR1(Gaussian):
    """`AR1(phi)` whose first value is `start`."""

    phi: float
    _: KW_ONLY
    start: float

    def __post_init__(self) -> None:
        check_float("phi", self.phi, above=-1, below=1)
        check_float("start", self.start)

    @property
    def variance_parameter(self) -> float:
        return AR1(self.phi).variance_parameter

    def expected_average(self, n: int) -> float:
        return self.start * (1 - self.phi ** run_length(n)) / (n * (1 - self.phi))

    def _fill(self, streams: Streams, out: NDArray[np.float64]) -> None:
        n = out.shape[1]
        stationary = paths(AR1(self.phi), streams, n)
        out[:] = stationary + (self.start - stationary[:, :1]) * self.phi ** np.arange(n)


@dataclass(frozen=True)
class AR1FromState(Process):
    """X' - mu = phi (X - mu) + Z, with standard normal Z, from a given X_0.

    Unlike `AR1`, it has innovations of variance 1, so its own variance is 1 / (1 - phi²).

    Parameters
    ----------
    phi : float
        The lag-1 correlation, between -1 and 1.
    mu : float
        The steady-state mean.
    start : float
        X_0, which is not reported: the first value is X_1.
    """

    phi: float
    _: KW_ONLY
    mu: float
    start: float

    def __post_init__(self) -> None:
        check_float("phi", self.phi, above=-1, below=1)
        check_float("mu", self.mu)
        check_float("start", self.start)

    @property
    def mean(self) -> float:
        return float(self.mu)

    @property
    def variance_parameter(self) -> float:
        return 1 / (1 - self.phi) ** 2

    def expected_average(self, n: int) -> float:
        n = run_length(n)
        sum_of_powers = self.phi * (1 - self.phi**n) / (1 - self.phi)
        return self.mu + (self.start - self.mu) * sum_of_powers / n

    @property
    def _normal_sd(self) -> float:
        return 1 / math.sqrt(1 - self.phi**2)

    def _fill(self, streams: Streams, out: NDArray[np.float64]) -> None:
        fill_linear(streams, out, mu=self.mu, phi=self.phi, start=self.start - self.mu)
