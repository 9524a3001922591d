"""A geometrically fading bias, added to any process."""

from dataclasses import KW_ONLY, dataclass

import numpy as np
from numpy.typing import NDArray

from .._runtime.checks import InputError, number
from .base import Process, paths, run_length
from .streams import Streams


@dataclass(frozen=True)
class WithTransient(Process):
    """`process` plus e_1 = `height`, e_{i+1} = e_i (1 - `decay` / n), in a run of length n.

    The bias has the same shape at every n, so a short run is not the start of a longer one.
    """

    process: Process
    _: KW_ONLY
    height: float
    decay: float = 10.0

    def __post_init__(self) -> None:
        if not isinstance(self.process, Process):
            raise InputError(f"process must be a Process, not {self.process!r}")
        number("height", self.height)
        number("decay", self.decay, above=0)

    @property
    def mean(self) -> float:
        return self.process.mean

    @property
    def variance_parameter(self) -> float:
        return self.process.variance_parameter

    def bias(self, n: int) -> NDArray[np.float64]:
        """e_1, ..., e_n."""
        factors = np.full(run_length(n), max(0.0, 1 - self.decay / n), np.float64)
        factors[0] = self.height
        return np.cumprod(factors, dtype=np.float64)

    def expected_average(self, n: int) -> float:
        return self.process.expected_average(n) + float(self.bias(n).mean())

    def _fill(self, streams: Streams, out: NDArray[np.float64]) -> None:
        n = out.shape[1]
        np.add(paths(self.process, streams, n), self.bias(n), out=out)
