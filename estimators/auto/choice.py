"""The rule by which `analyze` picks a method."""

from typing import NamedTuple

from ..._runtime.checks import InputError
from ..core.inputs import Floats
from ..entry import MethodEntry
from ..estimands import Estimand
from ..one_run.low_frequency.mean import MINIMUM_LENGTH
from ..registry import ENTRIES
from ..runs import Layout, Runs
from .dependence import correlation


class Guess(NamedTuple):
    layout: Layout
    reason: str


def guess_layout(values: Floats, clock: str | None = None, in_order: bool = False) -> Guess:
    """Whether a series holds replications or one run.

    `clock` names a clock beside it, if any; `in_order` says that it is known to be a trajectory.
    """
    if len(values) < MINIMUM_LENGTH:
        return Guess(Layout.REPLICATIONS, "there are too few values for a long run")
    if clock:
        return Guess(Layout.ONE_RUN, f"column {clock!r} is a clock")
    if in_order:
        return Guess(Layout.ONE_RUN, "the file's format holds a series")
    if evidence := correlation(values, suspicion(len(values))):
        return Guess(Layout.ONE_RUN, evidence)
    return Guess(Layout.REPLICATIONS, "the values show no correlation")


def suspicion(n: int) -> float:
    """The significance at which `n` values are taken for a run.

    It is lax for few values, where the test is weak: a run taken for replications gets too narrow
    an interval, but replications taken for a run only get a wider one.
    """
    return min(0.1, max(0.005, 4 / n))


def recommended(runs: Runs, estimand: Estimand) -> MethodEntry:
    """The method that simcover recommends for `estimand` from such `runs`."""
    for entry in ENTRIES:
        if entry.recommended and entry.suits(runs, estimand):
            return entry
    raise InputError(f"there is no method for the {estimand.words} of such data")
