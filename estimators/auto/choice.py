"""Which method answers a question: the one that is named, or the one that simcover recommends."""

from ..._runtime.arguments import argument
from ..._runtime.checks import InputError, check_choice
from ..entry import MethodEntry, is_made_for
from ..estimands import Estimand
from ..registry import ENTRIES, METHODS, PROCEDURES
from ..runs import Layout


def named(name: str) -> MethodEntry:
    """The registry's entry of that name, in either case and with hyphens or underscores."""
    spelt = spelling(name)
    if spelt in PROCEDURES and spelt not in METHODS:
        raise InputError(
            f"{spelt} is a sequential procedure, which chooses its own sample size; call it from "
            "Python with a precision, or benchmark it on a sequential suite"
        )
    return METHODS[check_choice("method", spelt, METHODS)]


def spelling(name: str) -> str:
    """A method's name as the registry spells it."""
    return str(name).lower().replace("-", "_")


def recommended(layout: Layout, estimand: Estimand, timed: bool) -> MethodEntry:
    """The method for `estimand` from data of this `layout`, with times or without."""
    for entry in ENTRIES:
        if entry.recommended and is_made_for(entry, layout, estimand, timed):
            return entry
    raise InputError(f"there is no method for the {estimand.words} of such data")


def require_estimand(method: MethodEntry, estimand: Estimand) -> None:
    """Refuse a method that estimates something else."""
    if not method.answers(estimand):
        raise InputError(
            f"method {method.name} does not estimate the {estimand.words}; "
            f"leave out {argument('method')} to get one that does"
        )
