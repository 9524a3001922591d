"""Simulation output in one form, whatever the experiment that made it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from enum import Enum
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._runtime.checks import InputError
from .core.inputs import Floats, as_floats
from .core.steps import holding_times, time_bins

_NOTHING_LEFT = "the warm-up leaves nothing of some runs"


class Layout(Enum):
    """How values depend on each other. The arguments `design` and `assume` take these words."""

    REPLICATIONS = "replications"
    ONE_RUN = "long-run"
    SEVERAL_RUNS = "runs"


@dataclass(frozen=True, eq=False)
class Runs:
    """Independent runs, laid end to end along the last axis. Replications are runs of length 1.

    Leading axes hold separate experiments of the same design, which methods treat at once. Only a
    single `experiment` can be cut by time, joined or binned.
    """

    values: Floats
    lengths: NDArray[np.int64]
    times: Floats | None = None
    """If given, each value holds from its time until the next, and a run's last has no weight."""
    denominators: Floats | None = None
    """For a ratio, the denominator that goes with each value."""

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

    @cached_property
    def starts(self) -> NDArray[np.int64]:
        """The position of each run's first value."""
        return np.cumsum(self.lengths) - self.lengths

    @property
    def weights(self) -> Floats:
        """How much each value counts: the time for which it holds, or 1."""
        if self.times is None:
            return np.ones_like(self.values)
        weights = holding_times(self.times)
        weights[..., self.starts - 1] = 0
        return weights

    @property
    def durations(self) -> NDArray:
        """The time that passes in each run; without times, its length."""
        if self.times is None:
            return self.lengths
        return self.times[..., self.starts + self.lengths - 1] - self.times[..., self.starts]

    def totals(self, column: NDArray) -> Floats:
        """The sum over each run of `column`, which has an entry for each value."""
        return np.add.reduceat(column, self.starts, axis=-1, dtype=float)

    def means(self) -> Floats:
        """The mean of each run, or its time average."""
        if self.times is None:
            return self.totals(self.values) / self.lengths
        if not self.durations.all():
            raise InputError("no time passes in some run, so it has no time average")
        return self.totals(self.values * self.weights) / self.durations

    def split(self, column: Floats) -> list[Floats]:
        """Each run's part of `column`, which has an entry for each value."""
        bounds = zip(self.starts.tolist(), self.lengths.tolist(), strict=True)
        return [column[..., start : start + length] for start, length in bounds]

    def arranged(self, column: Floats) -> Floats | list[Floats]:
        """The values, times or denominators as a method takes them.

        Several runs have shape (..., runs, n), or are a list if their lengths differ.
        """
        if self.layout is not Layout.SEVERAL_RUNS:
            return column
        if (self.lengths == self.lengths[0]).all():
            return column.reshape(*column.shape[:-1], self.count, -1)
        return self.split(column)

    def with_values(self, values: Floats) -> "Runs":
        """The same design and times, with other values."""
        return replace(self, values=values)

    def experiment(self, place: tuple[int, ...]) -> "Runs":
        """The one experiment at `place` on the leading axes."""
        return self._mapped(lambda column: column[place], self.lengths)

    def subset(self, start: int, stop: int) -> "Runs":
        """The runs numbered from `start` up to, but without, `stop`."""
        lengths = self.lengths[start:stop]
        kept = slice(self.starts[start], self.starts[start] + lengths.sum())
        return self._mapped(lambda column: column[..., kept], lengths)

    def as_replications(self) -> "Runs":
        """Each value as a run of its own."""
        return replace(self, lengths=np.ones(len(self.values), np.int64))

    def joined(self) -> "Runs":
        """The runs end to end, as one. Each clock goes on from where the one before stopped."""
        if self.count == 1:
            return self
        times = None if self.times is None else np.append(0, np.cumsum(self.weights[:-1]))
        return replace(self, lengths=self.lengths.sum(keepdims=True), times=times)

    def without_first(self, count: int | NDArray[np.int64]) -> "Runs":
        """The runs without their first `count` values. Something must be left of each."""
        if np.any(self.lengths <= count):
            raise InputError(_NOTHING_LEFT)
        return self._cut(count)

    def from_time(self, clock: Floats, time: float) -> "Runs":
        """The runs from when `clock` reaches `time`. Something must be left of each."""
        if self.times is None:
            return self.without_first(self.totals(clock < time).astype(np.int64))
        if np.any(clock[self.starts - 1] <= time):
            raise InputError(_NOTHING_LEFT)
        # The value that holds at `time` is kept, and begins then.
        ended = np.maximum(self.totals(clock <= time).astype(np.int64) - 1, 0)
        return replace(self, times=np.maximum(clock, time))._cut(ended)

    def after(self, warmup: float, *, drop_short: bool = False) -> "Runs":
        """The runs without their first `warmup` values, or without that much of their time.

        A run that ends within the warm-up is an error, or with `drop_short` is left out.
        """
        if warmup == 0:
            return self
        runs = self._cut(self.lengths * (self.durations <= warmup)) if drop_short else self
        if runs.times is None:
            return runs.without_first(int(warmup))
        return runs.from_time(runs.times - np.repeat(runs.times[runs.starts], runs.lengths), warmup)

    def bin_width(self, bins: int) -> float:
        """The time that divides the longest run into `bins`; without times, 1."""
        if self.times is None:
            return 1
        if not self.durations.any():
            raise InputError("no time passes, so there is no time average")
        return self.durations.max() / bins

    def binned(self, width: float) -> list[Floats]:
        """Each run's values; with times, its averages over whole bins of `width`, if it has any."""
        if self.times is None:
            return self.split(self.values)
        series = []
        for values, times in zip(self.split(self.values), self.split(self.times), strict=True):
            elapsed = times - times[0]
            # The tolerance keeps the last bin of the run whose duration set the width.
            if bins := int(elapsed[-1] / width + 1e-6):
                series.append(time_bins(values, np.minimum(elapsed, bins * width), bins))
        return series

    def _cut(self, counts: int | NDArray[np.int64]) -> "Runs":
        """Remove `counts` values from the start of each run, and any run that is then empty."""
        if not np.any(counts):
            return self
        lengths = self.lengths - counts
        if self.values.ndim > 1:  # NumPy would turn a mask into indices, and transpose the result
            ends = self.starts + self.lengths
            kept = [slice(end - length, end) for end, length in zip(ends, lengths, strict=True)]
            return self._mapped(
                lambda column: np.concatenate([column[..., run] for run in kept], axis=-1),
                lengths[lengths > 0],
            )
        spans = np.column_stack([self.lengths - lengths, lengths]).ravel()
        mask = np.repeat(np.tile([False, True], self.count), spans)
        return self._mapped(lambda column: column[mask], lengths[lengths > 0])

    def _mapped(self, select: Callable[[Floats], Floats], lengths: NDArray[np.int64]) -> "Runs":
        """Runs of these `lengths`, with `select` applied to the values and what is beside them."""
        times = None if self.times is None else select(self.times)
        denominators = None if self.denominators is None else select(self.denominators)
        return Runs(select(self.values), lengths, times, denominators)
