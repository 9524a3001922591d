"""The base classes of processes, which generate paths and know their true values."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sized
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr, ndtri

from .._runtime.checks import (
    MAX_RUN_LENGTH,
    MAX_VALUES_IN_MEMORY,
    InputError,
    check_float,
    check_int,
    check_level,
)
from .distributions import Discrete
from .streams import Replications, Streams


class Columns(NamedTuple):
    """Paths, with the times of a state log or the denominators of a ratio."""

    values: NDArray[np.float64]
    times: NDArray[np.float64] | None = None
    denominators: NDArray[np.float64] | None = None


class Process(ABC):
    """A model whose long-run behaviour is known.

    Asking for a true value that the process does not know raises an `InputError`. For a model of
    your own, use `CustomProcess`.
    """

    @property
    @abstractmethod
    def mean(self) -> float:
        """The steady-state mean, which for a state log is the time average."""

    @property
    def variance_parameter(self) -> float:
        """σ², the limit of n times the variance of the average of n values."""
        raise InputError(f"the variance parameter of {type(self).__name__} is not known")

    @property
    def ratio(self) -> float:
        """For a process of pairs, the long-run ratio of their totals."""
        raise InputError(f"{type(self).__name__} has no denominators, and so no ratio")

    @property
    def timed(self) -> bool:
        """Whether it is a state log: each value holds from its time until the next."""
        return False

    @property
    def paired(self) -> bool:
        """Whether each value has a denominator beside it."""
        return False

    def quantile(self, p: float) -> float:
        """The smallest value at which the steady-state distribution function reaches `p`.

        Parameters
        ----------
        p : float
            Between 0 and 1. For a state log it is a proportion of time.

        Returns
        -------
        float
        """
        return float(self._quantile(check_level(p, "the quantile")))

    def share_above(self, threshold: float) -> float:
        """The steady-state proportion of values, or of time, strictly above `threshold`.

        Parameters
        ----------
        threshold : float
            In the units of the values.

        Returns
        -------
        float
        """
        return float(self._share_above(check_float("the threshold", threshold)))

    def expected_average(self, n: int) -> float:
        """The exact expectation of the average of the first `n` values.

        Parameters
        ----------
        n : int
            The length of the run.

        Returns
        -------
        float
        """
        run_length(n)
        return self.mean

    def sample(
        self, replications: Replications, n: int, *, seed: int | None = None, name: str = ""
    ) -> NDArray[np.float64]:
        """Independent paths. Each depends on (seed, name, its number) and nothing else.

        Parameters
        ----------
        replications : int or sequence of int
            A count, or the numbers of the replications wanted: ``[17]`` replays that one alone.
        n : int
            The length of each path.
        seed : int, optional
            Without one, every call gives new paths.
        name : str, optional
            Different names give independent paths from one seed.

        Returns
        -------
        ndarray
            Shape (replications, n).
        """
        return self._paths(checked_streams(replications, run_length(n), seed, name), int(n))

    def sample_columns(
        self, replications: Replications, n: int, *, seed: int | None = None, name: str = ""
    ) -> Columns:
        """The paths of `sample`, with a state log's times or the pairs' denominators.

        Parameters
        ----------
        replications, n, seed, name
            As for `sample`.

        Returns
        -------
        values, times, denominators : ndarray or None
            A named tuple; each has shape (replications, n).
        """
        return self._columns(checked_streams(replications, run_length(n), seed, name), int(n))

    @property
    def _normal_sd(self) -> float | None:
        """The standard deviation of a steady-state value, if that value is normal."""
        return None

    @property
    def _stationary(self) -> "Process | None":
        """The same model without an initial transient, if that is known."""
        try:
            return self if self.expected_average(1) == self.mean else None
        except InputError:
            return None

    def _quantile(self, p: float) -> float:
        if self._normal_sd is None:
            raise InputError(f"the quantiles of {type(self).__name__} are not known")
        return self.mean + self._normal_sd * ndtri(p)

    def _share_above(self, threshold: float) -> float:
        if self._normal_sd is None:
            raise InputError(f"the distribution of {type(self).__name__} is not known")
        return ndtr((self.mean - threshold) / self._normal_sd)

    def _columns(self, streams: Streams, n: int) -> Columns:
        return Columns(self._paths(streams, n))

    def _paths(self, streams: Streams, n: int) -> NDArray[np.float64]:
        out = np.empty((len(streams), n))
        self._fill(streams, out)
        return out

    @abstractmethod
    def _fill(self, streams: Streams, out: NDArray[np.float64]) -> None:
        """Write one path into each row of `out`."""


class ColumnProcess(Process):
    """A process that makes its values together with their times or denominators."""

    @abstractmethod
    def _columns(self, streams: Streams, n: int) -> Columns: ...

    def _fill(self, streams: Streams, out: NDArray[np.float64]) -> None:
        out[:] = self._columns(streams, out.shape[1]).values


class DiscreteProcess(Process):
    """A process whose true values follow from a discrete steady-state distribution."""

    @property
    @abstractmethod
    def _distribution(self) -> Discrete: ...

    @property
    def mean(self) -> float:
        return self._distribution.mean

    def _quantile(self, p: float) -> float:
        return self._distribution.quantile(p)

    def _share_above(self, threshold: float) -> float:
        return self._distribution.share_above(threshold)


class Sampled(Protocol):
    def _paths(self, streams: Streams, n: int) -> NDArray[np.float64]: ...


def paths(process: Sampled, streams: Streams, n: int) -> NDArray[np.float64]:
    """Sample paths as `Process.sample` does, from streams that the caller already has."""
    return process._paths(streams, n)


def columns(process: Process, streams: Streams, n: int) -> Columns:
    """Sample as `Process.sample_columns` does, from streams that the caller already has."""
    return process._columns(streams, n)


def stationary_version(process: Process) -> Process | None:
    """Return the same model without an initial transient, or None if that is not known."""
    return process._stationary


def run_length(n: object, name: str = "n") -> int:
    return check_int(name, n, 1, MAX_RUN_LENGTH)


def require_plain(process: object, name: str = "process") -> None:
    """Refuse a state log or pairs as part of another process, which would drop a column."""
    if not isinstance(process, Process):
        raise InputError(f"{name} must be a Process, not {process!r}")
    if process.timed or process.paired:
        raise InputError(f"{name} must give plain values, not a state log or pairs")


def checked_streams(
    replications: Replications, values_each: int, seed: int | None, name: str
) -> Streams:
    """Make the streams of a sample, after checking that the sample will fit in memory."""
    wanted = len(replications) if isinstance(replications, Sized) else replications
    rows = check_int("replications", wanted)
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
