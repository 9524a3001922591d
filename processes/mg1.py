"""Delays in the M/G/1 queue."""

import math
from dataclasses import KW_ONLY, dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._runtime.checks import InputError, check_float
from .._runtime.jit import kernel
from .._runtime.simd import LANES, fma, spread, where
from .base import Process
from .distributions import phase_type_tail, quantile_from_tail
from .streams import TILE, Streams, flush, lane_state, new_tile, next_bits, put
from .variates import exponential, log, uniform


class _Service(NamedTuple):
    """A constant plus an exponential, whose mean is `usual` with `probability`, else `rare`."""

    fixed: float
    probability: float
    usual: float
    rare: float

    def moment(self, order: int) -> float:
        fixed, probability, usual, rare = self
        return sum(
            math.perm(order, j)
            * fixed ** (order - j)
            * (probability * usual**j + (1 - probability) * rare**j)
            for j in range(order + 1)
        )


@dataclass(frozen=True)
class MG1(Process):
    """Delays from an empty start, with arrival rate 1 and mean service time `rho`.

    Parameters
    ----------
    rho : float
        The load, below 1.
    scv : float
        The service time's variance over its squared mean. Up to 1, service is a constant plus
        an exponential (0 gives M/D/1); above 1, it is hyperexponential with balanced means.
        Quantiles and tail probabilities are known if it is at least 1.
    """

    rho: float
    _: KW_ONLY
    scv: float

    def __post_init__(self) -> None:
        check_float("rho", self.rho, above=0, below=1)
        if check_float("scv", self.scv) < 0:
            raise InputError(f"scv must not be negative, not {self.scv:g}")

    @property
    def mean(self) -> float:
        return self._delay_moments()[1]

    @property
    def variance_parameter(self) -> float:
        # Poisson's equation is solved by (x² + 2x) / (2 (1 - rho)).
        _, first, second, third = self._delay_moments()
        variance = second - first**2
        return (third - first * second + 2 * variance) / (1 - self.rho) - variance

    def expected_average(self, n: int) -> float:
        raise InputError("the transient mean of MG1 is not known; only its steady-state mean is")

    @property
    def _service(self) -> _Service:
        if self.scv <= 1:
            random_part = self.rho * math.sqrt(self.scv)
            return _Service(self.rho - random_part, 1.0, random_part, 0.0)
        p = (1 + math.sqrt((self.scv - 1) / (self.scv + 1))) / 2
        return _Service(0.0, p, self.rho / (2 * p), self.rho / (2 * (1 - p)))

    def _delay_moments(self) -> list[float]:
        """Compute the delay's moments of orders 0 to 3, by Takács's recurrence."""
        service = [self._service.moment(order) for order in range(5)]
        delay = [1.0]
        for k in 1, 2, 3:
            terms = (
                math.comb(k, j) * service[j + 1] / (j + 1) * delay[k - j] for j in range(1, k + 1)
            )
            delay.append(sum(terms) / (1 - self.rho))
        return delay

    def _quantile(self, p: float) -> float:
        return quantile_from_tail(self._share_above, p, self.mean)

    def _share_above(self, threshold: float) -> float:
        if self.scv < 1:
            raise InputError("the distribution of MG1's delay is known only for scv of 1 or more")
        # A delay is a geometric number of residual services, half of them in each phase.
        service = self._service
        means = [service.usual, service.rare] if self.scv > 1 else [self.rho]
        ending = 1 / np.array(means)
        start = np.full(len(means), self.rho / len(means))
        return phase_type_tail(start, np.outer(ending, start) - np.diag(ending), threshold)

    def _fill(self, streams: Streams, out: NDArray[np.float64]) -> None:
        if self.scv == 0:
            _constant_service_delays(streams.states(), out, float(self.rho))
        else:
            _delays(streams.states(), out, *self._service)


@kernel
def _delays(
    states: NDArray, out: NDArray, fixed: float, probability: float, usual: float, rare: float
) -> None:
    rows, n = out.shape
    tile = new_tile()
    for first in range(0, rows, LANES):
        state = lane_state(states, first)
        delay = spread(0.0)
        for start in range(0, n, TILE):
            for step in range(min(TILE, n - start)):
                put(tile, step, delay)
                state, u = uniform(state)
                state, service = exponential(state)
                state, interarrival = exponential(state)
                delay += fma(service, where(u < probability, usual, rare), fixed) - interarrival
                delay = where(delay > 0.0, delay, 0.0)
            flush(tile, out, first, start)


@kernel
def _constant_service_delays(states: NDArray, out: NDArray, service: float) -> None:
    """The same paths as `_delays` gives, without transforming the two draws for the service."""
    rows, n = out.shape
    tile = new_tile()
    for first in range(0, rows, LANES):
        state = lane_state(states, first)
        delay = spread(0.0)
        for start in range(0, n, TILE):
            for step in range(min(TILE, n - start)):
                put(tile, step, delay)
                state, _ = next_bits(state)
                state, _ = next_bits(state)
                state, u = uniform(state)
                delay += service + log(u)
                delay = where(delay > 0.0, delay, 0.0)
            flush(tile, out, first, start)
