"""Convert several runs, given as an array (..., runs, n) or as a list, to checked `Runs`."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ..._runtime.checks import InputError
from ..core.inputs import as_floats, as_series, is_list_of_series, require_finite
from ..runs import Runs

SeveralRuns = ArrayLike | Sequence[ArrayLike]


def checked_runs(x: SeveralRuns, method: str, *, minimum: int = 1, **beside: SeveralRuns) -> Runs:
    """The runs of `x`, with the `times` or `denominators` that are given `beside` it.

    A list holds runs, and so do a DataFrame's columns. `method` needs two runs of `minimum` values.
    """
    runs = _parse(x, "numerators" if "denominators" in beside else "x", method)
    second_longest = np.sort(runs.lengths)[-2]
    if second_longest < minimum:
        may_be_transposed = isinstance(x, np.ndarray) and runs.count >= minimum
        hint = "; if the runs are the columns, transpose the array" if may_be_transposed else ""
        raise InputError(
            f"{method} needs at least {minimum} values in each of two runs, "
            f"but got {second_longest}{hint}"
        )
    for name, column in beside.items():
        other = _parse(column, name, method)
        same_lengths = np.array_equal(other.lengths, runs.lengths)
        if other.values.shape != runs.values.shape or not same_lengths:
            raise InputError(f"the {name} must have the same shape as the values, run by run")
        runs = replace(runs, **{name: other.values})
    for index, clock in enumerate([] if runs.times is None else runs.split(runs.times)):
        if np.any(np.diff(clock) < 0):
            raise InputError(f"the times of run {index} go backwards (counted from 0)")
        if np.any(clock[..., -1] == clock[..., 0]):
            raise InputError(f"no time passes in run {index} (counted from 0)")
    return runs


def require_each(runs: Runs, minimum: int, method: str) -> None:
    """Refuse runs of which any has fewer than `minimum` values."""
    shortest = runs.lengths.min()
    if shortest < minimum:
        raise InputError(f"{method} needs at least {minimum} values in each run, not {shortest}")


def _parse(x: SeveralRuns, name: str, method: str) -> Runs:
    array = None
    if is_list_of_series(x):
        each = [as_floats(run, f"run {index} of {name}") for index, run in enumerate(x)]
    else:
        array = np.atleast_2d(as_series(x, name))  # pyright: ignore[reportArgumentType]
        each = list(np.moveaxis(array, -2, 0))
    if len(each) < 2:
        raise InputError(f"{method} needs at least 2 runs, as a list or an array (runs, n)")
    if len({run.shape[:-1] for run in each}) > 1:
        raise InputError(f"the runs of {name} must have the same shape but for their last axis")
    for index, run in enumerate(each):
        if run.size == 0:
            raise InputError(f"run {index} of {name} is empty (counted from 0)")
        require_finite(run, f"run {index} of {name}")
    if array is None:
        return Runs.several(each)
    # An array's runs already lie end to end, so they need no copy.
    return Runs(array.reshape(*array.shape[:-2], -1), np.full(len(each), array.shape[-1]))
