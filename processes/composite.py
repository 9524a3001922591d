"""Sums of processes."""

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass

import numpy as np
from numpy.typing import NDArray

from .._runtime.checks import InputError, check_float
from .base import Process, paths, require_plain
from .streams import Streams


@dataclass(frozen=True)
class Sum(Process):
    """A weighted sum of independent processes, for correlation on several time scales.

    Parameters
    ----------
    processes : sequence of Process
        The terms of the sum. Its quantiles are known if all of them have normal values.
    weights : sequence of float
        The weight of each term.
    """

    processes: Sequence[Process]
    _: KW_ONLY
    weights: Sequence[float]

    def __post_init__(self) -> None:
        if not self.processes or len(self.processes) != len(self.weights):
            raise InputError("Sum needs at least one process, and one weight for each")
        for weight, process in self._terms:
            check_float("each weight", weight)
            require_plain(process, "each of processes")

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

    @property
    def _normal_sd(self) -> float | None:
        variance = 0.0
        for weight, process in self._terms:
            if process._normal_sd is None:
                return None
            variance += (weight * process._normal_sd) ** 2
        return math.sqrt(variance) or None

    def _fill(self, streams: Streams, out: NDArray[np.float64]) -> None:
        out[:] = 0
        for index, (weight, process) in enumerate(self._terms):
            out += weight * paths(process, streams.child(index), out.shape[1])
