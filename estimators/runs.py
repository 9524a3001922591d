"""Simulation output in one form, whatever the experiment that made it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._runtime.checks import InputError
from .core.inputs import Floats, as_floats


class Layout(Enum):
    """How values depend on each other. The values are `analyze`'s words for it."""

    REPLICATIONS = "replications"
    ONE_RUN = "long-run"
    SEVERAL_RUNS = "runs"


@dataclass(frozen=True, eq=False)
class Runs:
    """Independent runs, laid end to end along the last axis. Replications are runs of length 1.

    Leading axes hold separate experiments of the same design, which methods treat at once.
    """

    values: Floats
    lengths: NDArray[np.int64]
    times: Floats | None = None
    """If given, each value holds from its time until the next, and a run's last value has none."""
    denominators: Floats | None = None
    """Beside each value, what a ratio divides by."""

    def __post_init__(self) -> None:
        if self.lengths.size == 0 or self.lengths.min() < 1:
            raise InputError("there must be at least one run, and a value in every run")
        if self.lengths.sum() != self.values.shape[-1]:
            raise InputError("the runs' lengths must add up to the number of values")
        for name, beside in ("times", self.times), ("denominators", self.denominators):
            if beside is not None and beside.shape != self.values.shape:
                raise InputError(
                    f"the {name} have shape {beside.shape}, but the values {self.values.shape}"
                )

    @classmethod
    def one(cls, values: ArrayLike) -> "Runs":
        """One run along the last axis."""
        series = as_floats(values)
        return cls(series, np.array([series.shape[-1]]))

    @classmethod
    def replications(cls, values: ArrayLike) -> "Runs":
        """Independent values along the last axis."""
        series = as_floats(values)
        return cls(series, np.ones(series.shape[-1], np.int64))

    @classmethod
    def several(cls, runs: Sequence[ArrayLike]) -> "Runs":
        """A list of runs, of any lengths."""
        series = [as_floats(run) for run in runs]
        lengths = np.array([run.shape[-1] for run in series])
        return cls(np.concatenate(series, axis=-1), lengths)

    @property
    def count(self) -> int:
        return len(self.lengths)

    @property
    def layout(self) -> Layout:
        if self.count == self.values.shape[-1]:
            return Layout.REPLICATIONS
        return Layout.ONE_RUN if self.count == 1 else Layout.SEVERAL_RUNS

    @property
    def weights(self) -> Floats:
        """How much each value counts: the time for which it holds, or 1."""
        if self.times is None:
            return np.ones_like(self.values)
        durations = np.diff(self.times, append=0.0)
        durations[..., np.cumsum(self.lengths) - 1] = 0
        return durations

    def with_values(self, values: Floats) -> "Runs":
        """The same design and times, with other values."""
        return replace(self, values=values)

    def experiment(self, place: tuple[int, ...]) -> "Runs":
        """The one experiment at `place` on the leading axes."""
        times = None if self.times is None else self.times[place]
        denominators = None if self.denominators is None else self.denominators[place]
        return Runs(self.values[place], self.lengths, times, denominators)

    def arranged(self, column: Floats) -> Floats | list[Floats]:
        """The values, times or denominators as a method takes them.

        Several runs have shape (..., runs, n), or are a list if their lengths differ.
        """
        if self.layout is not Layout.SEVERAL_RUNS:
            return column
        if (self.lengths == self.lengths[0]).all():
            return column.reshape(*column.shape[:-1], self.count, -1)
        return np.split(column, np.cumsum(self.lengths)[:-1], axis=-1)
