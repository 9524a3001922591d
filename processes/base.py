"""What every process offers: paths, and the truth that they are judged against."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sized
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from .._runtime.checks import MAX_RUN_LENGTH, MAX_VALUES_IN_MEMORY, InputError, count
from .streams import Replications, Streams


class Process(ABC):
    """A model whose long-run mean is known. A subclass gives `mean` and `_fill`."""

    @property
    @abstractmethod
    def mean(self) -> float:
        """The steady-state mean."""

    @property
    def variance_parameter(self) -> float:
        """σ², the limit of n times the variance of the average of n values."""
        raise InputError(f"the variance parameter of {type(self).__name__} is not known")

    @property
    def ratio(self) -> float:
        """For a process of pairs, the long-run ratio of their totals."""
        raise InputError(f"{type(self).__name__} has no denominators, and so no ratio")

    def quantile(self, p: float) -> float:
        """The steady-state `p`-quantile."""
        raise InputError(f"the quantiles of {type(self).__name__} are not known")

    def share_above(self, threshold: float) -> float:
        """The steady-state probability of a value strictly above `threshold`."""
        raise InputError(f"the distribution of {type(self).__name__} is not known")

    def expected_average(self, n: int) -> float:
        """The exact expectation of the average of the first n values."""
        run_length(n)
        return self.mean

    def sample(
        self, replications: Replications, n: int, *, seed: int | None = None, name: str = ""
    ) -> NDArray[np.float64]:
        """Independent paths, shape (replications, n).

        `replications` is a count, or the numbers of the replications wanted: `[17]` replays that
        one alone. A path depends on (seed, name, its number) and nothing else.
        """
        return self._paths(checked_streams(replications, run_length(n), seed, name), int(n))

    def _paths(self, streams: Streams, n: int) -> NDArray[np.float64]:
        out = np.empty((len(streams), n))
        self._fill(streams, out)
        return out

    @abstractmethod
    def _fill(self, streams: Streams, out: NDArray[np.float64]) -> None:
        """Write one path into each row of `out`."""


class Sampled(Protocol):
    def _paths(self, streams: Streams, n: int) -> NDArray[np.float64]: ...


def paths(process: Sampled, streams: Streams, n: int) -> NDArray[np.float64]:
    """`Process.sample` for studies, which hold their streams already."""
    return process._paths(streams, n)


def run_length(n: object, name: str = "n") -> int:
    return count(name, n, 1, MAX_RUN_LENGTH)


def checked_streams(
    replications: Replications, values_each: int, seed: int | None, name: str
) -> Streams:
    """The streams of a sample, refused before anything is allocated if it cannot fit in memory."""
    rows = count(
        "replications", len(replications) if isinstance(replications, Sized) else replications
    )
    if rows * values_each > MAX_VALUES_IN_MEMORY:
        raise InputError(
            f"{rows:,} replications of {values_each:,} values exceed the limit of "
            f"{MAX_VALUES_IN_MEMORY:,} values in one array; sample a range of them at a time"
        )
    return Streams.of(replications, seed, name)


@dataclass(frozen=True)
class Terminating(Process):
    """Independent outputs, each the average of one fresh run of `length` values."""

    model: Process
    length: int
    fill: Callable[[Streams, NDArray[np.float64], int], None] = field(repr=False, compare=False)

    @property
    def mean(self) -> float:
        return self.model.expected_average(self.length)

    def _fill(self, streams: Streams, out: NDArray[np.float64]) -> None:
        self.fill(streams, out, self.length)
