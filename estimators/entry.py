"""The registry's record of a method."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import Any

from .core.interval import Interval
from .estimands import Estimand, Mean, ShareAbove
from .runs import Layout, Runs


@dataclass(frozen=True)
class RegistryEntry:
    """One method of any kind. Baselines and the manual's tables read it."""

    name: str
    """The name that the arguments `method` and `baselines` take. A released name never changes."""
    function: Callable[..., Any]
    _: KW_ONLY
    display_name: str
    """For legends and tables."""
    citation: str
    least_length: int
    """The minimum number of values. For several runs or systems it applies to each."""
    aliases: tuple[str, ...] = ()
    recommended: bool = False
    """It is simcover's choice for its task: for an interval, its layout and estimand."""


@dataclass(frozen=True)
class MethodEntry(RegistryEntry):
    """One interval method. Commands and the contract tests read it too."""

    function: Callable[..., Interval]
    _: KW_ONLY
    takes: Layout
    estimates: tuple[type[Estimand], ...] = (Mean, ShareAbove)
    timed: bool = False
    """It takes a step function: values and the times at which they begin."""
    judges_length: bool = False
    """It flags a run that is too short, so no flag means that the run is long enough."""
    removes_warmup: bool = False
    equal_runs: bool = False
    """It is defined for runs of one length, so no benchmark scores it on others."""

    def suits(self, runs: Runs, estimand: Estimand) -> bool:
        """Whether it is made for such runs and such an estimand."""
        return is_made_for(self, runs.layout, estimand, timed=runs.times is not None)

    def answers(self, estimand: Estimand) -> bool:
        """Whether it gives an interval for `estimand`."""
        return isinstance(estimand, self.estimates)

    def apply(self, runs: Runs, estimand: Estimand, level: float) -> Interval:
        """Its interval for `estimand` from `runs`, at confidence `level`."""
        return self.function(*estimand.arguments(runs), level=level)


def is_made_for(entry: MethodEntry, layout: Layout, estimand: Estimand, timed: bool) -> bool:
    """Whether `entry` estimates `estimand` from data of this `layout`, with times or without."""
    return entry.takes is layout and entry.timed == timed and entry.answers(estimand)
