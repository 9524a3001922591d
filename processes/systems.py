"""Several systems whose means are to be compared."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._runtime.checks import InputError, check_choice
from .._runtime.jit import kernel
from .base import Process, checked_streams, paths, require_plain, run_length
from .gaussian import Normal
from .streams import Replications, Streams


class CorrelatedSystems:
    """Independent observations of k jointly normal systems.

    Parameters
    ----------
    means : array_like
        The mean of each system.
    covariance : array_like
        The k by k covariance matrix, which must be positive definite.
    """

    def __init__(self, means: ArrayLike, covariance: ArrayLike) -> None:
        self.means = np.array(means, float)
        self.covariance = np.array(covariance, float)
        k = self.means.size
        if self.means.ndim != 1 or k < 2 or self.covariance.shape != (k, k):
            raise InputError("means must list k ≥ 2 systems, and covariance must be k by k")
        if not (np.isfinite(self.means).all() and np.isfinite(self.covariance).all()):
            raise InputError("means and covariance must be finite")
        if not np.allclose(self.covariance, self.covariance.T, atol=0):
            raise InputError("covariance must be symmetric")
        try:
            self._factor = np.linalg.cholesky(self.covariance)
        except np.linalg.LinAlgError:
            raise InputError("covariance must be positive definite") from None

    def differences_from_best(self, best: str) -> NDArray[np.float64]:
        """Each mean minus the largest ("max") or smallest ("min") of the others.

        Parameters
        ----------
        best : {"max", "min"}
            Whether the largest or the smallest mean is best.

        Returns
        -------
        ndarray
        """
        pick = np.max if check_choice("best", best, ("max", "min")) == "max" else np.min
        return np.array([mu - pick(np.delete(self.means, i)) for i, mu in enumerate(self.means)])

    def sample(
        self, replications: Replications, n: int, *, seed: int | None = None, name: str = ""
    ) -> NDArray[np.float64]:
        """Independent experiments, each with n observations of every system.

        Parameters
        ----------
        replications, n, seed, name
            As for `Process.sample`.

        Returns
        -------
        ndarray
            Shape (replications, k, n).
        """
        n = run_length(n)
        return self._paths(checked_streams(replications, n * len(self.means), seed, name), n)

    def _paths(self, streams: Streams, n: int) -> NDArray[np.float64]:
        k = len(self.means)
        out = np.empty((len(streams), k, n))
        _mix(paths(Normal(), streams, n * k).reshape(-1, n, k), self.means, self._factor, out)
        return out


class Systems(Process):
    """The alternatives among which a selection procedure chooses. Its `mean` is the largest.

    Parameters
    ----------
    processes : sequence of Process, or CorrelatedSystems
        At least two systems. Each must know its mean, and have no initial transient. Its values
        should be independent, which is not checked.
    common_random_numbers : bool, optional
        Every process gets the same random stream. `CorrelatedSystems` have their own covariance.

    Examples
    --------
    >>> from simcover.processes import Normal, Systems
    >>> Systems([Normal(mu=1), Normal(mu=3), Normal(mu=2)]).means.tolist()
    [1.0, 3.0, 2.0]
    """

    def __init__(
        self,
        processes: Sequence[Process] | CorrelatedSystems,
        *,
        common_random_numbers: bool = False,
    ) -> None:
        if isinstance(processes, CorrelatedSystems):
            rows = zip(processes.means.tolist(), processes._factor.tolist(), strict=True)
            processes = [_MixOfNormals(mean, tuple(weights)) for mean, weights in rows]
            common_random_numbers = True
        if not isinstance(processes, Sequence) or len(processes) < 2:
            raise InputError(f"Systems needs a list of at least two processes, not {processes!r}")
        for process in processes:
            require_plain(process, "each system")
            if process._stationary != process:
                raise InputError(
                    f"a system's values must all have one mean, but {process!r} may have an "
                    "initial transient; use its runs' averages, as in MM1(0.5).terminating(25)"
                )
        self.processes = tuple(processes)
        self.common_random_numbers = bool(common_random_numbers)
        self.means = np.array([process.mean for process in processes], float)

    def __len__(self) -> int:
        return len(self.processes)

    def __repr__(self) -> str:
        return "systems with common random numbers" if self.common_random_numbers else "systems"

    @property
    def mean(self) -> float:
        return float(self.means.max())

    def _fill(self, streams: Streams, out: NDArray[np.float64]) -> None:
        raise InputError("several systems have no single path; sample one of their processes")


def system_values(systems: Systems, index: int, streams: Streams, n: int) -> NDArray[np.float64]:
    """Draw n values of one system for each stream."""
    own = streams if systems.common_random_numbers else streams.child(f"system {index}")
    return paths(systems.processes[index], own, n)


@dataclass(frozen=True)
class _MixOfNormals(Process):
    """One of `CorrelatedSystems`: its mean, plus a weighted sum of shared normals."""

    mu: float
    weights: tuple[float, ...]

    @property
    def mean(self) -> float:
        return self.mu

    @property
    def variance_parameter(self) -> float:
        return sum(weight**2 for weight in self.weights)

    def _fill(self, streams: Streams, out: NDArray[np.float64]) -> None:
        out[:] = self.mu
        for index in np.flatnonzero(self.weights).tolist():
            out += self.weights[index] * paths(Normal(), streams.child(index), out.shape[1])


@kernel
def _mix(z: NDArray, means: NDArray, factor: NDArray, out: NDArray) -> None:
    for row in range(len(z)):
        for system in range(len(means)):
            out[row, system] = means[system]
            for source in range(system + 1):
                for i in range(z.shape[1]):
                    out[row, system, i] += factor[system, source] * z[row, i, source]
