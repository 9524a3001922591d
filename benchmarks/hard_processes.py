"""Processes on which `mean_interval` is known to fall short, for benchmarks/interval_study.py."""

import numba
import numpy as np

from simcover.processes import AR1, MM1, CustomProcess, Normal, Sum

_RHO = 0.8
_MARGIN = 5000  # customers on either side, so that the ones kept are in steady state


@numba.njit
def _stack_waits(arrivals: np.ndarray, services: np.ndarray) -> np.ndarray:
    """The wait of each customer, if the last to come is served next and none is interrupted."""
    waits = np.empty(len(arrivals))
    waiting = [0]
    arrived = 1
    now = arrivals[0]
    for service in services:
        if not waiting:
            now = max(now, arrivals[arrived])
        while arrived < len(arrivals) and arrivals[arrived] <= now:
            waiting.append(arrived)
            arrived += 1
        served = waiting.pop()
        waits[served] = now - arrivals[served]
        now += service
    return waits


def last_come_first_served(rng: np.random.Generator, n: int) -> np.ndarray:
    """M/M/1 waits in order of arrival. The order of service does not change their mean."""
    customers = n + 2 * _MARGIN
    arrivals = rng.exponential(1, customers).cumsum()
    return _stack_waits(arrivals, rng.exponential(_RHO, customers))[_MARGIN:-_MARGIN]


HARD = {
    "white noise + 0.2 AR(1) phi=0.99": Sum([Normal(), AR1(0.99)], weights=[1, 0.2]),
    "last come first served rho=0.8": CustomProcess(last_come_first_served, mean=MM1(_RHO).mean),
}
