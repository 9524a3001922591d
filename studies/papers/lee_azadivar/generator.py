"""M/M/1 delays from Lee and Azadivar's own generator: X' = (5^15 X + 1) mod 35846594356784.

The paper does not say in what arithmetic it ran, so there are three. Its increment is printed as
"I" and taken to be 1.
"""

import numpy as np
from numpy.typing import NDArray

from ...._runtime.jit import inline, kernel
from ...._runtime.simd import fma
from ....processes.streams import Streams
from ....processes.variates import log

ARITHMETICS = "exact", "double", "single"
MULTIPLIER, MODULUS = 5**15, 35846594356784


def uniforms(streams: Streams, n: int, arithmetic: str) -> NDArray[np.float64]:
    """Shape (n, replications); each replication has its own X_0."""
    u = np.empty((n, len(streams)))
    starts = streams.states()[0, : len(streams)] % np.uint64(MODULUS)
    _congruential(starts.astype(float), ARITHMETICS.index(arithmetic), u)
    return u


def delays(u: NDArray[np.float64], rho: float) -> NDArray[np.float64]:
    """From an empty start, taking a service time and an interarrival time in turn."""
    return _lindley(u, rho).T


@inline
def _remainder(product: float, rest: float, modulus: float) -> float:
    """Exact: the remainder is a whole number below 2^53, and fma rounds only once."""
    x = fma(-np.floor(product / modulus), modulus, product) + rest
    return x - np.floor(x / modulus) * modulus


@kernel
def _congruential(x: NDArray, arithmetic: int, u: NDArray) -> None:
    a, m = float(MULTIPLIER), float(MODULUS)
    if arithmetic == 2:
        a, m = np.float64(np.float32(a)), np.float64(np.float32(m))
    for step in range(len(u)):
        for row in range(len(x)):
            product = a * x[row]
            if arithmetic == 0:
                x[row] = _remainder(product, fma(a, x[row], -product) + 1, m)
            elif arithmetic == 1:
                x[row] = _remainder(product + 1, 0.0, m)
            else:
                x[row] = _remainder(np.float64(np.float32(product) + np.float32(1)), 0.0, m)
            u[step, row] = max(x[row], 1.0) / m


@kernel
def _lindley(u: NDArray, rho: float) -> NDArray:
    out = np.zeros((len(u) // 2, u.shape[1]))
    for i in range(1, len(out)):
        before, now, service, gap = out[i - 1], out[i], u[2 * i - 2], u[2 * i - 1]
        for row in range(u.shape[1]):
            now[row] = max(0.0, before[row] - rho * log(service[row]) + log(gap[row]))
    return out
