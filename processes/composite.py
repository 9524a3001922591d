"""Processes made from other processes, or from a user's function."""

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._runtime.checks import InputError, number
from .._runtime.interrupts import reraise_if_interrupt
from .base import Process, paths
from .streams import Streams


@dataclass(frozen=True)
class Sum(Process):
    """A weighted sum of independent processes, for correlation on several time scales."""

    processes: Sequence[Process]
    _: KW_ONLY
    weights: Sequence[float]

    def __post_init__(self) -> None:
        if not self.processes or len(self.processes) != len(self.weights):
            raise InputError("Sum needs at least one process, and one weight for each")
        for weight, process in self._terms:
            number("each weight", weight)
            if not isinstance(process, Process):
                raise InputError(f"processes must each be a Process, not {process!r}")

    @property
    def _terms(self) -> list[tuple[float, Process]]:
        return list(zip(self.weights, self.processes, strict=True))

    @property
    def mean(self) -> float:
        return sum(weight * process.mean for weight, process in self._terms)

    @property
    def variance_parameter(self) -> float:
        return sum(weight**2 * process.variance_parameter for weight, process in self._terms)

    def expected_average(self, n: int) -> float:
        return sum(weight * process.expected_average(n) for weight, process in self._terms)

    def _fill(self, streams: Streams, out: NDArray[np.float64]) -> None:
        out[:] = 0
        for index, (weight, process) in enumerate(self._terms):
            out += weight * paths(process, streams.child(index), out.shape[1])


class CustomProcess(Process):
    """Your own model: `function(rng, n)` returns one path of n values, whose truth is `mean`."""

    def __init__(
        self,
        function: Callable[[np.random.Generator, int], ArrayLike],
        *,
        mean: float,
        variance_parameter: float | None = None,
    ) -> None:
        if not callable(function):
            raise InputError(f"function must be callable as function(rng, n), not {function!r}")
        if variance_parameter is not None:
            variance_parameter = number("variance_parameter", variance_parameter, above=0)
        self._function, self._mean = function, number("mean", mean)
        self._variance_parameter = variance_parameter

    def __repr__(self) -> str:
        return f"CustomProcess({getattr(self._function, '__name__', 'model')}, mean={self._mean})"

    @property
    def mean(self) -> float:
        return self._mean

    @property
    def variance_parameter(self) -> float:
        return self._variance_parameter or super().variance_parameter

    def _fill(self, streams: Streams, out: NDArray[np.float64]) -> None:
        n = out.shape[1]
        for row, replication, rng in zip(
            out, streams.replications, streams.generators(), strict=True
        ):
            place = f"{self!r}, in replication {replication},"
            try:
                path = np.asarray(self._function(rng, n), dtype=float)
            except Exception as error:
                reraise_if_interrupt(error)
                raise InputError(f"{place} raised {type(error).__name__}: {error}") from error
            if path.shape != (n,):
                raise InputError(f"{place} returned shape {path.shape} when asked for {n} values")
            if not np.isfinite(path).all():
                position = np.argmin(np.isfinite(path))
                raise InputError(f"{place} returned {path[position]} at position {position}")
            row[:] = path
