"""The rule by which `analyze` picks a method."""

from typing import NamedTuple

from .._runtime.checks import InputError
from .dependence import correlation
from .entry import MethodEntry
from .estimands import Estimand
from .inputs import Floats
from .recommended.mean import MINIMUM_LENGTH
from .registry import ENTRIES
from .runs import Layout, Runs


class Guess(NamedTuple):
    layout: Layout
    reason: str


def guess_layout(values: Floats, clock: str | None = None) -> Guess:
    """Whether a series holds replications or one run. `clock` names a clock beside it, if any."""
    if len(values) < MINIMUM_LENGTH:
        return Guess(Layout.REPLICATIONS, "there are too few values for a long run")
    if clock:
        return Guess(Layout.ONE_RUN, f"column {clock!r} is a clock")
    if evidence := correlation(values):
        return Guess(Layout.ONE_RUN, evidence)
    return Guess(Layout.REPLICATIONS, "the values show no correlation")


def recommended(runs: Runs, estimand: Estimand) -> MethodEntry:
    """The method that simcover recommends for `estimand` from such `runs`."""
    for entry in ENTRIES:
        if entry.recommended and entry.suits(runs, estimand):
            return entry
    raise InputError(f"there is no method for the {estimand.words} of such data")
