"""Lee and Azadivar's generator, X' = (5^15 X + 1) mod 35846594356784, in floating point.

The paper does not say in what arithmetic it ran. Its increment is printed as "I" and taken to be 1.
The product needs 80 bits. If the remainder is taken as p − int(p/m)·m, with every operation
rounded, it keeps only the product's few coarse bits, and few states are left to visit.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

MULTIPLIER, MODULUS = 5**15, 35846594356784
STARTS = [i * MODULUS // 21 + i for i in range(1, 21)]
MAX_STEPS = 20_000

_GUARD_BITS = 80


@dataclass(frozen=True)
class Arithmetic:
    """A floating-point format. Every value here is whole, so integers emulate it exactly."""

    bits: int
    digit_bits: int
    rounding: str
    """To the nearest with ties to "even" or "up", or towards zero: "chop"."""

    def rounded(self, value: int) -> int:
        length = math.ceil(value.bit_length() / self.digit_bits) * self.digit_bits
        unit = 1 << max(0, length - self.bits)
        kept, lost = divmod(value, unit)
        if self.rounding == "chop" or 2 * lost < unit:
            return kept * unit
        stays_even = self.rounding == "even" and 2 * lost == unit and kept % 2 == 0
        return (kept if stays_even else kept + 1) * unit

    def step(self, x: int) -> int:
        product = self.rounded(self.rounded(MULTIPLIER * x) + 1)
        quotient = self.rounded((product << _GUARD_BITS) // MODULUS) >> _GUARD_BITS
        return product - self.rounded(quotient * MODULUS)


def exact_remainder(x: int) -> int:
    """The product is rounded to an IEEE double, and its remainder is exact, as C's fmod is."""
    return int(math.fmod(MULTIPLIER * float(x) + 1, MODULUS))


def whole_numbers(x: int) -> int:
    return (MULTIPLIER * x + 1) % MODULUS


Step = Callable[[int], int]
ROUNDED: dict[str, Step] = {
    "ieee": Arithmetic(53, 1, "even").step,
    "ibm": Arithmetic(56, 4, "chop").step,
    "vax": Arithmetic(56, 1, "up").step,
}
EXACT: dict[str, Step] = {"exact-remainder": exact_remainder, "integers": whole_numbers}


class Cycle(NamedTuple):
    states: list[int]
    """From the smallest, in order."""
    starts: int
    """How many of the starts fall into it."""


def cycles(step: Step) -> list[Cycle]:
    """Find the cycles that the starts reach within `MAX_STEPS` numbers, commonest first."""
    found: list[list[int]] = []
    reached: list[int] = []
    leads_to: dict[int, int] = {}
    for x in STARTS:
        path: dict[int, int] = {}
        while x not in path and x not in leads_to and len(path) < MAX_STEPS:
            path[x] = len(path)
            x = step(x)
        if x in path:
            leads_to[x] = len(found)
            found.append(_from_smallest(list(path)[path[x] :]))
        if x in leads_to:
            reached.append(leads_to[x])
            leads_to |= dict.fromkeys(path, leads_to[x])
    counted = [Cycle(states, reached.count(i)) for i, states in enumerate(found)]
    return sorted(counted, key=lambda cycle: -cycle.starts)


def _from_smallest(states: list[int]) -> list[int]:
    first = states.index(min(states))
    return states[first:] + states[:first]
