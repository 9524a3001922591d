"""Delays in the M/M/1 queue that serves the latest arrival first."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .._runtime.checks import InputError, check_float
from .._runtime.jit import inline, kernel
from .._runtime.simd import LANES, fma, spread, where
from .base import Process
from .distributions import quantile_from_tail
from .mm1 import MM1
from .streams import TILE, Streams, lane_state, new_tile, put
from .variates import log, uniform

# The tail's integrand is below 2 at every load, so smaller angles add less than 1e-17.
_MIN_LOG_ANGLE = -40.0


@dataclass(frozen=True)
class LifoMM1(Process):
    """Delays in queue under last-in-first-out, in the order in which service begins.

    The queue starts empty, arrivals have rate 1, and a service is never interrupted.

    Parameters
    ----------
    rho : float
        The mean service time, below 1.

    Notes
    -----
    In steady state a delay is 0 with probability 1 - rho, and is otherwise distributed as a busy
    period. The order of service changes neither the total delay nor the number of customers in a
    busy cycle, so the mean and the variance parameter are those of `MM1`.
    """

    rho: float

    def __post_init__(self) -> None:
        check_float("rho", self.rho, above=0, below=1)

    @property
    def mean(self) -> float:
        return MM1(self.rho).mean

    @property
    def variance_parameter(self) -> float:
        return MM1(self.rho).variance_parameter

    def expected_average(self, n: int) -> float:
        raise InputError(
            "the transient mean of LifoMM1 is not known; only its steady-state mean is"
        )

    def _quantile(self, p: float) -> float:
        return quantile_from_tail(self._share_above, p, self.mean)

    def _share_above(self, threshold: float) -> float:
        if threshold <= 0:
            return 1.0 if threshold < 0 else self.rho
        return self.rho * _busy_period_tail(1 / self.rho, threshold)

    def _fill(self, streams: Streams, out: NDArray[np.float64]) -> None:
        _delays(streams.states(), out, float(self.rho))


def _busy_period_tail(mu: float, x: float) -> float:
    """The probability that a busy period with service rate mu lasts longer than x.

    The density is √mu exp(-(1 + mu) t) I₁(2 √mu t) / t. Poisson's integral for the Bessel function
    makes that a mixture of exponentials, one for each angle from 0 to π, whose tails add up.
    """
    from scipy.integrate import quad

    root = math.sqrt(mu)

    # In the angle's logarithm the peak stays wide, even at a high load or far in the tail.
    def integrand(log_angle: float) -> float:
        angle = math.exp(log_angle)
        rate = (root - 1) ** 2 + 4 * root * math.sin(angle / 2) ** 2
        return angle * math.sin(angle) ** 2 * math.exp(-rate * x) / rate

    integral, _ = quad(integrand, _MIN_LOG_ANGLE, math.log(math.pi), epsabs=1e-300, epsrel=1e-11)
    return 2 * mu / math.pi * integral


@kernel
def _delays(states: NDArray, out: NDArray, rho: float) -> None:
    """Draw a tile of events on lanes, and then apply them to each replication's stack.

    The clock runs only while the server is busy, since idle time is part of no delay.
    """
    rows, n = out.shape
    arrival_first = rho / (1 + rho)  # which is also the mean time between events
    times = new_tile()
    changes = new_tile()
    stacks = np.zeros((2 * TILE, LANES))
    for first in range(0, rows, LANES):
        used = min(LANES, rows - first)
        state = lane_state(states, first)
        clock = spread(0.0)
        waiting = np.zeros(used, np.intp)
        started = np.ones(used, np.intp)
        out[first : first + used, 0] = 0.0
        while started.min() < n:
            for step in range(TILE):
                # A uniform is still uniform on each side of a cut, so it gives the time too.
                state, u = uniform(state)
                arrival = u < arrival_first
                rest = where(arrival, u * (1 / arrival_first), (1.0 - u) * (1 + rho))
                clock = fma(log(rest), -arrival_first, clock)
                put(times, step, clock)
                put(changes, step, where(arrival, 1.0, -1.0))
            if waiting.max() + TILE >= len(stacks):
                stacks = np.concatenate((stacks, stacks))
            for i in range(used):
                waiting[i], started[i] = _serve(
                    times, changes, stacks, i, waiting[i], out[first + i], started[i]
                )


@inline
def _serve(
    times: NDArray,
    changes: NDArray,
    stacks: NDArray,
    i: int,
    waiting: int,
    delays: NDArray,
    started: int,
) -> tuple[int, int]:
    """Apply lane i's events. Its customers' arrival times are in rows 1 to `waiting` of `stacks`.

    A branch on the kind of event would be mispredicted half the time. So every event writes both
    an arrival time and a delay, and only the one that applies is counted and kept.
    """
    for step in range(TILE):
        if started == len(delays):
            break
        now = times[step * LANES + i]
        change = int(changes[step * LANES + i])
        # If nobody waits, the next customer to be served will arrive at an idle server.
        stacks[0, i] = now
        delays[np.uintp(started)] = now - stacks[np.uintp(waiting), i]
        stacks[np.uintp(waiting + 1), i] = now
        started += change < 0
        waiting = max(waiting + change, 0)
    return waiting, started
