"""Exponential servers in series."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .._runtime.checks import InputError, check_float, check_int
from .base import Process, paths
from .distributions import phase_type_tail, quantile_from_tail
from .skewed import ExponentialAR1
from .streams import Streams


@dataclass(frozen=True)
class Tandem(Process):
    """Successive customers' times through single servers in series, from an empty start.

    Parameters
    ----------
    rhos : sequence of float
        Each station's mean service time, below 1. Service is exponential, and arrivals are
        Poisson with rate 1.

    Notes
    -----
    In steady state a customer's times at the stations are independent exponentials, with
    means ``rho / (1 - rho)``.
    """

    rhos: Sequence[float]

    def __post_init__(self) -> None:
        if np.ndim(self.rhos) != 1:
            raise InputError(f"rhos must list each station's load, not {self.rhos!r}")
        check_int("the number of stations", len(self.rhos), 1, 100)
        for rho in self.rhos:
            check_float("each rho", rho, above=0, below=1)

    @property
    def mean(self) -> float:
        return float(sum(rho / (1 - rho) for rho in self.rhos))

    def expected_average(self, n: int) -> float:
        raise InputError("the transient mean of Tandem is not known; only its steady-state mean is")

    def _quantile(self, p: float) -> float:
        return quantile_from_tail(self._share_above, p, self.mean)

    def _share_above(self, threshold: float) -> float:
        leaving = 1 / np.array(self.rhos) - 1
        rates = np.diag(leaving[:-1], 1) - np.diag(leaving)
        return phase_type_tail(np.eye(len(leaving))[0], rates, threshold)

    def _fill(self, streams: Streams, out: NDArray[np.float64]) -> None:
        def exponentials(label: str | int) -> NDArray[np.float64]:
            return paths(ExponentialAR1(0), streams.child(label), out.shape[1])

        arrivals = exponentials("arrivals").cumsum(axis=1)
        departures = arrivals
        for station, rho in enumerate(self.rhos):
            services = rho * exponentials(station)
            work = services.cumsum(axis=1)
            idle = np.maximum.accumulate(departures - (work - services), axis=1)
            departures = work + idle
        out[:] = departures - arrivals
