"""A user's conclusions, written as inequalities between results, as claims that can be tested."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NoReturn

from ..._runtime.checks import InputError, check_float
from ...presentation.text import as_sentence
from ..papers.claims import Claim, Contrast, Inequality, ProportionExceeds
from ..papers.keys import PROPORTIONS, Key


@dataclass(frozen=True)
class Assertion:
    """That a contrast is positive."""

    contrast: Contrast

    def __bool__(self) -> NoReturn:
        raise InputError(
            "a conclusion cannot chain inequalities, or join them with `and`, `or`, `all` or "
            "`max`; list them, as in [a < b, b < c]"
        )

    @property
    def inequality(self) -> Inequality:
        """A lower bound on one proportion has an exact test."""
        (cell, weight), *others = self.contrast.weights.items()
        bound = -self.contrast.constant
        if not others and weight == 1 and cell.statistic in PROPORTIONS and 0 < bound < 1:
            return ProportionExceeds(cell, bound)
        return self.contrast


@dataclass(frozen=True)
class Quantity:
    """A weighted sum of results that have yet to be simulated."""

    contrast: Contrast
    __array_ufunc__ = None  # so that NumPy's numbers leave the arithmetic to this class

    def __add__(self, other: "Quantity | float") -> "Quantity":
        term = other.contrast if isinstance(other, Quantity) else _constant(other)
        return Quantity(self.contrast + term)

    def __mul__(self, factor: float) -> "Quantity":
        return Quantity(self.contrast * _constant(factor))

    __radd__, __rmul__ = __add__, __mul__

    def __truediv__(self, divisor: float) -> "Quantity":
        return self * (1 / _constant(divisor))

    def __neg__(self) -> "Quantity":
        return self * -1

    def __sub__(self, other: "Quantity | float") -> "Quantity":
        return self + -other

    def __rsub__(self, other: float) -> "Quantity":
        return -self + other

    def __gt__(self, other: "Quantity | float") -> Assertion:
        return Assertion((self - other).contrast)

    def __lt__(self, other: "Quantity | float") -> Assertion:
        return Assertion((other - self).contrast)

    # No simulation can tell a strict inequality from a weak one.
    __ge__, __le__ = __gt__, __lt__


def _constant(number: object) -> float:
    if isinstance(number, Quantity):
        raise InputError("results cannot be multiplied or divided by each other; write a < 2 * b")
    return check_float("a number in a conclusion", number)


def claims(conclusions: Callable[..., Any], key_of: Callable[..., Key]) -> list[Claim]:
    """Call the user's function. `key_of` names the cell of a scenario, a method and a measure."""

    def result(scenario: str, method: str, measure: str = "") -> Quantity:
        return Quantity(Contrast({key_of(scenario, method, measure): 1.0}))

    stated = conclusions(result)
    if not isinstance(stated, Mapping):
        raise InputError("conclusions must return a dict from each sentence to its inequalities")
    return [
        Claim(as_sentence(str(text)), _inequalities(str(text), given))
        for text, given in stated.items()
    ]


def _inequalities(text: str, given: Any) -> list[Inequality]:
    listed = list(given) if isinstance(given, Iterable) else [given]
    if not listed or not all(isinstance(each, Assertion) for each in listed):
        raise InputError(
            f"the conclusion {text!r} needs inequalities, such as [result(scenario, method) > 0.9]"
        )
    if any(map(_is_foregone, (each.contrast for each in listed))):
        raise InputError(
            f"the conclusion {text!r} does not depend on the results, since a proportion lies "
            "between 0 and 1; write 0.9 for 90%"
        )
    return [each.inequality for each in listed]


def _is_foregone(contrast: Contrast) -> bool:
    """Whether a contrast of proportions has one sign, whatever they are."""
    if not all(key.statistic in PROPORTIONS for key in contrast.weights):
        return False
    lowest = contrast.constant + sum(min(weight, 0) for weight in contrast.weights.values())
    highest = contrast.constant + sum(max(weight, 0) for weight in contrast.weights.values())
    return lowest > 0 or highest < 0
