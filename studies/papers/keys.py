"""How a paper's numbers are named."""

from typing import NamedTuple


class Key(NamedTuple):
    table: str
    cell: str
    statistic: str


def key(table: int | str, statistic: str, **factors: object) -> Key:
    return Key(
        str(table), ";".join(f"{name}={value}" for name, value in factors.items()), statistic
    )


class Exact(NamedTuple):
    value: float
    allowance: float = 0.0
    """How far the paper's own rounded inputs can have moved its printed value."""
