"""A Markov chain Monte Carlo sampler."""

from dataclasses import KW_ONLY, dataclass

import numpy as np
from numpy.typing import NDArray

from .._runtime.checks import InputError, check_float
from .._runtime.jit import kernel
from .base import paths
from .gaussian import Gaussian, Normal
from .skewed import ExponentialAR1
from .streams import Streams


@dataclass(frozen=True)
class Metropolis(Gaussian):
    """A random-walk Metropolis chain whose target is the standard normal.

    Parameters
    ----------
    step : float
        The standard deviation of a proposed move. Small steps mix slowly. Large ones are
        mostly rejected, which gives ties.
    start : float, optional
        The first value. By default it is drawn from the target.
    """

    step: float
    _: KW_ONLY
    start: float | None = None

    def __post_init__(self) -> None:
        check_float("step", self.step, above=0)
        if self.start is not None:
            check_float("start", self.start)

    def expected_average(self, n: int) -> float:
        if self.start is not None:
            raise InputError("the transient mean of Metropolis is not known")
        return super().expected_average(n)

    @property
    def _stationary(self) -> Gaussian:
        return Metropolis(self.step)

    def _fill(self, streams: Streams, out: NDArray[np.float64]) -> None:
        n = out.shape[1]
        out[:] = paths(Normal(), streams, n)
        if self.start is not None:
            out[:, 0] = self.start
        _walk(out, paths(ExponentialAR1(0), streams.child("acceptance"), n), float(self.step))


@kernel
def _walk(y: NDArray, exponentials: NDArray, step: float) -> None:
    """Turn a first value and standard normals into the chain, in place."""
    for row in range(len(y)):
        for i in range(1, y.shape[1]):
            current = y[row, i - 1]
            proposed = current + step * y[row, i]
            accepted = (proposed**2 - current**2) / 2 < exponentials[row, i]
            y[row, i] = proposed if accepted else current
