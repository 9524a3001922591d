"""Processes with an initial transient that decays geometrically."""

import math
from dataclasses import KW_ONLY, dataclass

import numpy as np
from numpy.typing import NDArray

from .._runtime.checks import check_float
from .base import Process, paths, require_plain, run_length
from .gaussian import AR1, Gaussian, fill_linear
from .streams import Streams


@dataclass(frozen=True)
class WithTransient(Process):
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

    process: Process
    _: KW_ONLY
    height: float
    decay: float = 10.0

    def __post_init__(self) -> None:
        require_plain(self.process)
        check_float("height", self.height)
        check_float("decay", self.decay, above=0)

    @property
    def mean(self) -> float:
        return self.process.mean

    @property
    def variance_parameter(self) -> float:
        return self.process.variance_parameter

    def bias(self, n: int) -> NDArray[np.float64]:
        """e_1, ..., e_n.

        Parameters
        ----------
        n : int
            The length of the run.

        Returns
        -------
        ndarray
        """
        factors = np.full(run_length(n), max(0.0, 1 - self.decay / n), np.float64)
        factors[0] = self.height
        return np.cumprod(factors, dtype=np.float64)

    def expected_average(self, n: int) -> float:
        return self.process.expected_average(n) + float(self.bias(n).mean())

    def _quantile(self, p: float) -> float:
        return self.process.quantile(p)

    def _share_above(self, threshold: float) -> float:
        return self.process.share_above(threshold)

    def _fill(self, streams: Streams, out: NDArray[np.float64]) -> None:
        n = out.shape[1]
        np.add(paths(self.process, streams, n), self.bias(n), out=out)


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
