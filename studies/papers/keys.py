"""How a paper's numbers are named."""

from enum import StrEnum
from typing import NamedTuple

PROPORTIONS = frozenset(
    (
        *("coverage", "bias_eliminated_coverage", "miss_below", "miss_above"),
        *("warned", "coverage_when_warned", "coverage_when_not_warned", "failures", "unbounded"),
    )
)
"""The statistics that count replications, and so are compared by Fisher's exact test."""


class Key(NamedTuple):
    table: str
    cell: str
    statistic: str

    @property
    def factors(self) -> dict[str, str]:
        pairs = (pair.partition("=") for pair in self.cell.split(";"))
        return {name: value for name, _, value in pairs}


def key(table: int | str, statistic: str, **factors: object) -> Key:
    cell = ";".join(f"{name}={value}" for name, value in factors.items())
    return Key(str(table), cell, statistic)


class Exact(NamedTuple):
    value: float
    allowance: float = 0.0
    """How far the paper's own rounded inputs can have moved its printed value."""


class Check(StrEnum):
    """What agreement with a printed number shows."""

    INDEPENDENT = "independent"
    FITTED = "fitted"
    """Our number rests on a value that was fitted, or chosen, to match the paper."""
    LOOKUP = "look-up"
    """An entry of a standard statistical table."""
