"""What the scripts that fit simcover's constants have in common."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import minimize

from simcover.processes import AR1, MM1, ExponentialAR1, LognormalAR1, Normal, Sum
from simcover.studies.benchmarking.scoring.intervals import covers, ideal_half_width, relative_width

LEVELS = 0.9, 0.95
SEED = 101
DEVELOPMENT = {
    "M/M/1 0.5": MM1(0.5),
    "M/M/1 0.8": MM1(0.8),
    "M/M/1 0.9": MM1(0.9),
    "normal": Normal(),
    "AR 0.9": AR1(0.9),
    "AR 0.99": AR1(0.99),
    "two time scales": Sum([AR1(0.5), AR1(0.98)], weights=[1, 0.5]),
    "exponential AR 0.9": ExponentialAR1(0.9),
    "exponential AR 0.98": ExponentialAR1(0.98),
    "lognormal AR 0.95": LognormalAR1(0.95),
}


class Score(NamedTuple):
    """Coverage and relative width, of one scenario or as arrays over several."""

    level: float
    coverage: float
    width: float
    """The mean half-width over the ideal one."""

    @classmethod
    def of(
        cls, estimate: np.ndarray, low: np.ndarray, high: np.ndarray, truth: float, level: float
    ) -> "Score":
        width = relative_width((high - low) / 2, ideal_half_width(estimate - truth, level))
        return cls(level, covers(low, high, truth).mean(), width)

    def loss(self, allowed_misses: float) -> float:
        """Penalise misses beyond a multiple of the nominal rate, and penalise width."""
        misses = (1 - self.coverage) / (1 - self.level)
        excess_width = max(self.width - 2, 0)
        return 3 * max(misses - allowed_misses, 0) ** 2 + np.log(self.width) + 0.3 * excess_width**2

    def __str__(self) -> str:
        return f"{self.coverage:.3f} {self.width:.2f}"


def fit(
    cases: Sequence[Any],
    constants: Callable[..., Any],
    start: Sequence[float],
    allowed_misses: float,
) -> None:
    """Fit positive `constants` by a Nelder-Mead search, and print them with each case's scores.

    A case has a `name`, a `weight` in the loss, and a method ``score(level, constants)``.
    """

    def loss(logs: np.ndarray) -> float:
        tried = constants(*np.exp(logs))
        return sum(
            case.weight * case.score(level, tried).loss(allowed_misses)
            for case in cases
            for level in LEVELS
        )

    logs = np.log(start)
    simplex = logs + np.vstack([np.zeros(len(logs)), 0.4 * np.eye(len(logs))])
    options = {"initial_simplex": simplex, "maxfev": 20 * len(logs)}
    found = minimize(loss, logs, method="Nelder-Mead", options=options)
    fitted = constants(*(float(f"{value:.2g}") for value in np.exp(found.x)))
    print(fitted)
    print(f"coverage and width over the ideal, at levels {LEVELS}")
    for case in cases:
        print(*(case.score(level, fitted) for level in LEVELS), case.name, sep=" | ")
