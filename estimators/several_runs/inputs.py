"""Several runs as users pass them, an array (..., runs, n) or a list, checked."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ..._runtime.checks import InputError
from ..core.inputs import Floats, as_floats, as_series, require_finite

SeveralRuns = ArrayLike | Sequence[ArrayLike]


def as_runs(x: SeveralRuns, method: str, *, minimum: int = 1, name: str = "x") -> list[Floats]:
    """One array for each run, all with the same leading axes.

    At least two runs must have `minimum` values. A list holds runs; so do a DataFrame's columns.
    """
    if isinstance(x, list | tuple) and all(np.iterable(run) for run in x):
        runs = [as_floats(run, f"run {index} of {name}") for index, run in enumerate(x)]
    else:
        array = np.atleast_2d(as_series(x, name))  # pyright: ignore[reportArgumentType]
        runs = list(np.moveaxis(array, -2, 0))
    if len(runs) < 2:
        raise InputError(f"{method} needs at least 2 runs, as a list or an array (runs, n)")
    if len({run.shape[:-1] for run in runs}) > 1:
        raise InputError(f"the runs of {name} must have the same shape but for their last axis")
    second_longest = sorted(run.shape[-1] for run in runs)[-2]
    if second_longest < minimum:
        raise InputError(
            f"{method} needs at least {minimum} values in each of two runs, "
            f"but got {second_longest}"
        )
    for index, run in enumerate(runs):
        if run.size == 0:
            raise InputError(f"run {index} of {name} is empty (counted from 0)")
        require_finite(run, f"run {index} of {name}")
    return runs


def beside(runs: list[Floats], column: SeveralRuns, method: str, name: str) -> list[Floats]:
    """A second column, with an entry for each value of `runs`."""
    others = as_runs(column, method, name=name)
    if [run.shape for run in others] != [run.shape for run in runs]:
        raise InputError(f"the {name} must have the same shape as the values, run by run")
    return others


def clocks_beside(runs: list[Floats], times: SeveralRuns, method: str) -> list[Floats]:
    """Each run's times, counted from its own first."""
    clocks = beside(runs, times, method, "times")
    for index, clock in enumerate(clocks):
        if np.any(np.diff(clock) < 0):
            raise InputError(f"the times of run {index} go backwards (counted from 0)")
        if np.any(clock[..., -1] == clock[..., 0]):
            raise InputError(f"no time passes in run {index} (counted from 0)")
    return [clock - clock[..., :1] for clock in clocks]
