"""How much an AR(2) fit says that correlation inflates the variance of a mean."""

import numpy as np

from ...._runtime.jit import inline, kernel
from ...core.inputs import Floats

_INITIAL_GAIN = 50.0


@kernel
def inflation_factors(means: Floats) -> Floats:
    """λ = 1 + 2 Σ (1 - j/k) ρ_j for each row of k means; 0 where the fit is not stationary."""
    factors = np.zeros(len(means))
    k = means.shape[1]
    for row, y in enumerate(means):
        a1, a2 = _recursive_least_squares(y)
        if abs(a2) < 1 and abs(a1) < 1 - a2:
            factors[row] = 1.0
            before = 1.0
            rho = a1 / (1 - a2)
            for lag in range(1, k):
                factors[row] += 2 * (1 - lag / k) * rho
                before, rho = rho, a1 * rho + a2 * before
    return factors


@inline
def _recursive_least_squares(y: Floats) -> tuple[float, float]:
    """The coefficients of y_t = a1 y_(t-1) + a2 y_(t-2) + noise."""
    a1 = a2 = p12 = 0.0
    p11 = p22 = _INITIAL_GAIN
    for t in range(2, len(y)):
        g1 = p11 * y[t - 1] + p12 * y[t - 2]
        g2 = p12 * y[t - 1] + p22 * y[t - 2]
        damping = 1 + g1 * y[t - 1] + g2 * y[t - 2]
        step = (y[t] - a1 * y[t - 1] - a2 * y[t - 2]) / damping
        a1 += g1 * step
        a2 += g2 * step
        p11 -= g1 * g1 / damping
        p12 -= g1 * g2 / damping
        p22 -= g2 * g2 / damping
    return a1, a2
