"""What is asked of simulation output."""

from abc import ABC, abstractmethod
from dataclasses import asdict, dataclass, is_dataclass
from typing import Any, ClassVar, Protocol

import numpy as np

from .._runtime.checks import InputError, check_float, check_level
from .core.inputs import Floats
from .runs import Runs


class KnownTruth(Protocol):
    """A process, as an estimand sees it. It raises an InputError for what it does not know."""

    @property
    def mean(self) -> float: ...
    @property
    def ratio(self) -> float: ...
    def quantile(self, p: float) -> float: ...
    def share_above(self, threshold: float) -> float: ...


class Estimand(ABC):
    """A number that describes a process. Where runs have times, it is weighted by time."""

    is_mean: ClassVar[bool] = False
    """It is the mean of the `transformed` values."""
    is_plain_mean: ClassVar[bool] = False
    """It is the mean of the values themselves, each counting once."""
    is_proportion: ClassVar[bool] = False
    needs_denominators: ClassVar[bool] = False

    @property
    def parameters(self) -> dict[str, float]:
        """The numbers that define it, such as a quantile's `p`."""
        return asdict(self) if is_dataclass(self) else {}

    def transformed(self, runs: Runs) -> Runs:
        """`runs` with the values that a method for this estimand is given."""
        return runs

    def argument_names(self, timed: bool) -> list[str]:
        """The names of the `arguments`, for runs with times or without."""
        return ["x", "times"] if timed else ["x"]

    @property
    @abstractmethod
    def words(self) -> str:
        """Its name in a sentence."""

    @abstractmethod
    def estimate(self, runs: Runs) -> Floats:
        """The point estimate from all the values of `runs`."""

    @abstractmethod
    def truth(self, process: KnownTruth) -> float:
        """The exact value for `process`."""

    def arguments(self, runs: Runs) -> tuple[Any, ...]:
        """What a method for this estimand is called with, before its keywords."""
        columns = [runs.values] if runs.times is None else [runs.values, runs.times]
        return tuple(runs.arranged(column) for column in columns)


@dataclass(frozen=True)
class Mean(Estimand):
    """The mean. A method is called as `method(x)`."""

    is_mean = True
    is_plain_mean = True

    @property
    def words(self) -> str:
        return "mean"

    def estimate(self, runs: Runs) -> Floats:
        return np.average(runs.values, axis=-1, weights=runs.weights)

    def truth(self, process: KnownTruth) -> float:
        return process.mean


@dataclass(frozen=True)
class TimeAverage(Mean):
    """The mean of a step function. A method is called as `method(x, times)`."""

    is_plain_mean = False

    @property
    def words(self) -> str:
        return "time average"


@dataclass(frozen=True)
class ShareAbove(Estimand):
    """The share of values, or of time, strictly above `threshold`: the mean of 0s and 1s."""

    threshold: float

    is_mean = True
    is_proportion = True

    def __post_init__(self) -> None:
        check_float("the threshold", self.threshold)

    @property
    def words(self) -> str:
        return f"share above {self.threshold:.15g}"

    def indicators(self, runs: Runs) -> Runs:
        """`runs` with 1 for each value above the threshold, and 0 for the others."""
        return runs.with_values((runs.values > self.threshold).astype(float))

    transformed = indicators

    def estimate(self, runs: Runs) -> Floats:
        return Mean().estimate(self.indicators(runs))

    def truth(self, process: KnownTruth) -> float:
        return process.share_above(self.threshold)

    def arguments(self, runs: Runs) -> tuple[Any, ...]:
        return super().arguments(self.indicators(runs))


@dataclass(frozen=True)
class Quantile(Estimand):
    """The least value with a share `p` at or below it. A method is called as `method(x, p)`."""

    p: float

    def __post_init__(self) -> None:
        check_level(self.p, "the quantile")

    @property
    def words(self) -> str:
        return f"{self.p:.15g}-quantile"

    def estimate(self, runs: Runs) -> Floats:
        weights = None if runs.times is None else runs.weights
        return np.quantile(runs.values, self.p, axis=-1, method="inverted_cdf", weights=weights)

    def truth(self, process: KnownTruth) -> float:
        return process.quantile(self.p)

    def arguments(self, runs: Runs) -> tuple[Any, ...]:
        return (*super().arguments(runs), self.p)

    def argument_names(self, timed: bool) -> list[str]:
        return [*super().argument_names(timed), "p"]


@dataclass(frozen=True)
class Ratio(Estimand):
    """The ratio of totals. A method is called as `method(numerators, denominators)`."""

    needs_denominators = True

    def argument_names(self, timed: bool) -> list[str]:
        return ["numerators", "denominators"]

    @property
    def words(self) -> str:
        return "ratio"

    def estimate(self, runs: Runs) -> Floats:
        return runs.values.sum(axis=-1) / _denominators(runs).sum(axis=-1)

    def truth(self, process: KnownTruth) -> float:
        return process.ratio

    def arguments(self, runs: Runs) -> tuple[Any, ...]:
        return runs.arranged(runs.values), runs.arranged(_denominators(runs))


def _denominators(runs: Runs) -> Floats:
    if runs.denominators is None:
        raise InputError("a ratio needs a denominator beside each value")
    return runs.denominators
