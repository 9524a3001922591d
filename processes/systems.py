"""Several systems simulated under common random numbers."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._runtime.checks import InputError, check_choice
from .._runtime.jit import kernel
from .base import checked_streams, paths, run_length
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


@kernel
def _mix(z: NDArray, means: NDArray, factor: NDArray, out: NDArray) -> None:
    for row in range(len(z)):
        for system in range(len(means)):
            out[row, system] = means[system]
            for source in range(system + 1):
                for i in range(z.shape[1]):
                    out[row, system, i] += factor[system, source] * z[row, i, source]
