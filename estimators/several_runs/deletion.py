"""Replication and deletion."""

from dataclasses import replace

from numpy.typing import ArrayLike

from ..._runtime.checks import InputError, number
from ..inputs import as_floats, require_finite, require_length
from ..interval import Interval
from ..one_run.batching import batch_means


def replication_deletion(x: ArrayLike, *, warmup: float = 0.2, level: float = 0.95) -> Interval:
    """The t interval on the means of independent runs, shape (..., runs, n).

    The first share `warmup` of each run is left out.
    """
    runs = as_floats(x)
    if number("warmup", warmup, below=1) < 0:
        raise InputError(f"warmup must be a share of the run from 0 to below 1, not {warmup:g}")
    require_length(runs, 1, "replication_deletion")
    if runs.ndim < 2 or runs.shape[-2] < 2:
        raise InputError("replication_deletion needs at least 2 runs, as an array (runs, n)")
    require_finite(runs)
    (many, n), cut = runs.shape[-2:], int(warmup * runs.shape[-1])
    result = batch_means(runs[..., cut:].reshape(*runs.shape[:-2], -1), batches=many, level=level)
    return replace(result, dropped=many * n - result.n)
