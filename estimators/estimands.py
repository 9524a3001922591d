"""The quantities to estimate. Each gives its point estimate and its linearised series."""

from abc import ABC, abstractmethod
from dataclasses import asdict, dataclass, is_dataclass, replace
from typing import Any, ClassVar, NamedTuple, Protocol

import numpy as np

from .._runtime.arguments import argument
from .._runtime.checks import InputError, check_float, check_level
from .core.inputs import Floats
from .runs import Runs

_ROUNDING = 1e-14
"""A sum this small, relative to its terms, is rounding error."""

# Extreme values, which a quantile ignores, must not hide its warm-up.
_WINSORISED_PROPORTION = 0.005


class KnownTruth(Protocol):
    """A process with exact values. It raises an InputError for a value that it does not know."""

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
    is_smooth: ClassVar[bool] = True
    """It is a smooth function of totals, so a run can be `summarised` by those."""
    needs_denominators: ClassVar[bool] = False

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

    @property
    def parameters(self) -> dict[str, float]:
        """The numbers that define it, such as a quantile's `p`."""
        return asdict(self) if is_dataclass(self) else {}

    @property
    def last_arguments(self) -> dict[str, float]:
        """The parameters that a method is given after the data."""
        return {}

    def argument_names(self, timed: bool) -> list[str]:
        """The names of the `arguments`, for runs with times or without."""
        data = ["x", "times"] if timed else ["x"]
        return [*data, *self.last_arguments]

    def arguments(self, runs: Runs) -> tuple[Any, ...]:
        """What a method for this estimand is called with, before its keywords."""
        values = self.transformed(runs).values
        columns = [values] if runs.times is None else [values, runs.times]
        return (*map(runs.arranged, columns), *self.last_arguments.values())

    def transformed(self, runs: Runs) -> Runs:
        """`runs` with the values that a method for this estimand is given."""
        return runs

    def summarised(self, runs: Runs) -> tuple["Estimand", Runs]:
        """One replication for each run, and what is to be estimated from those."""
        return Mean(), Runs.replications(self.transformed(runs).means())

    def linearised(self, runs: Runs, estimate: float | None = None) -> Runs:
        """`runs` with values whose mean varies as the estimate does, to first order.

        If the estimand `is_smooth`, their mean is the estimate. A known `estimate` saves time.
        """
        return self.transformed(runs)

    def run_deviations(self, runs: Runs, estimate: float) -> Floats:
        """How far each run's own estimate lies above the `estimate` from all of them."""
        linear = self.linearised(runs)
        return linear.with_values(linear.values - estimate).means()

    def warmup_series(self, runs: Runs) -> Runs:
        """`runs` with the values in which an initial transient would show."""
        return runs

    def winsorised(self, runs: Runs) -> Runs:
        """`runs` with the extreme values clipped, if the estimate does not depend on them."""
        return runs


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
    """The proportion of values, or of time, strictly above `threshold`: the mean of 0s and 1s."""

    threshold: float

    is_mean = True
    is_proportion = True

    def __post_init__(self) -> None:
        check_float("the threshold", self.threshold)

    @property
    def words(self) -> str:
        return f"share above {self.threshold:.15g}"

    def estimate(self, runs: Runs) -> Floats:
        return Mean().estimate(self.indicators(runs))

    def truth(self, process: KnownTruth) -> float:
        return process.share_above(self.threshold)

    def indicators(self, runs: Runs) -> Runs:
        """`runs` with 1 for each value above the threshold, and 0 for the others."""
        return runs.with_values((runs.values > self.threshold).astype(float))

    transformed = indicators


@dataclass(frozen=True)
class Quantile(Estimand):
    """The least value with a proportion `p` at or below it. A method is `method(x, p)`."""

    p: float

    is_smooth = False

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

    @property
    def last_arguments(self) -> dict[str, float]:
        return {"p": self.p}

    def linearised(self, runs: Runs, estimate: float | None = None) -> Runs:
        threshold = float(self.estimate(runs)) if estimate is None else estimate
        return ShareAbove(threshold).indicators(runs)

    def run_deviations(self, runs: Runs, estimate: float) -> Floats:
        each = [self.estimate(runs.subset(run, run + 1)) for run in range(runs.count)]
        return np.array(each) - estimate

    def winsorised(self, runs: Runs) -> Runs:
        late = np.concatenate([run[len(run) // 2 :] for run in runs.split(runs.values)])
        bounds = np.quantile(late, [_WINSORISED_PROPORTION, 1 - _WINSORISED_PROPORTION])
        return runs.with_values(np.clip(runs.values, *bounds))


@dataclass(frozen=True)
class Ratio(Estimand):
    """The ratio of totals. A method is called as `method(numerators, denominators)`."""

    needs_denominators = True

    @property
    def words(self) -> str:
        return "ratio"

    def estimate(self, runs: Runs) -> Floats:
        return runs.values.sum(axis=-1) / _denominators(runs).sum(axis=-1)

    def truth(self, process: KnownTruth) -> float:
        return process.ratio

    def argument_names(self, timed: bool) -> list[str]:
        return ["numerators", "denominators"]

    def arguments(self, runs: Runs) -> tuple[Any, ...]:
        return runs.arranged(runs.values), runs.arranged(_denominators(runs))

    def summarised(self, runs: Runs) -> tuple[Estimand, Runs]:
        numerators = Runs.replications(runs.totals(runs.values))
        return self, replace(numerators, denominators=runs.totals(_denominators(runs)))

    def linearised(self, runs: Runs, estimate: float | None = None) -> Runs:
        linear = linearise_ratio(runs.values, _denominators(runs))
        residuals = np.where(linear.scale > 0, linear.residuals, 0)
        return runs.with_values(linear.ratio + residuals / linear.mean_denominator)

    def warmup_series(self, runs: Runs) -> Runs:
        """A transient in the denominators biases a ratio as much as one in the numerators."""
        return self.linearised(runs)


class LinearisedRatio(NamedTuple):
    """Numerators y and denominators x, linearised about the ratio of totals. Axes are kept."""

    ratio: Floats
    residuals: Floats
    """y - ratio x. The ratio's error is their mean, divided by the mean denominator."""
    mean_denominator: Floats
    weights: Floats
    """x over its mean."""
    scale: Floats
    """The largest residual's size; 0 if y is a multiple of x, so that they are rounding errors."""


def linearise_ratio(numerators: Floats, denominators: Floats) -> LinearisedRatio:
    """The delta method's expansion of the ratio of totals along the last axis."""
    mean_x = denominators.mean(axis=-1, keepdims=True)
    if np.any(np.abs(mean_x) <= _ROUNDING * np.abs(denominators).mean(axis=-1, keepdims=True)):
        raise InputError("the denominators add up to 0, so there is no ratio")
    mean_y = numerators.mean(axis=-1, keepdims=True)
    weights = denominators / mean_x
    residuals = numerators - mean_y * weights
    scale = np.abs(residuals).max(axis=-1, keepdims=True)
    scale[scale <= _ROUNDING * np.abs(numerators).max(axis=-1, keepdims=True)] = 0
    return LinearisedRatio(mean_y / mean_x, residuals, mean_x, weights, scale)


def estimands_asked(quantiles: list[float], thresholds: list[float], ratio: bool) -> list[Estimand]:
    """What the arguments `quantile`, `above` and `per` ask for; by default the mean."""
    others = [*map(Quantile, quantiles), *map(ShareAbove, thresholds)]
    if ratio and others:
        raise InputError(
            f"a ratio of totals ({argument('per')}) has no quantile or proportion above a value"
        )
    return [Ratio()] if ratio else others or [Mean()]


def _denominators(runs: Runs) -> Floats:
    if runs.denominators is None:
        raise InputError("a ratio needs a denominator beside each value")
    return runs.denominators
