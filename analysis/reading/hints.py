"""What a file says besides its numbers. It travels as plain data in `DataFrame.attrs`."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields

import pandas as pd

KEY = "simcover"
_MOST_LISTED = 8


@dataclass
class Hints:
    """A field that is empty or None means that the file does not say."""

    format: str | None = None
    notes: list[str] = field(default_factory=list)
    """Whole sentences on what was assumed or left out."""
    warnings: list[str] = field(default_factory=list)
    """Doubts that bear on every answer, as clauses without a full stop."""
    rows: str | None = None
    """Either "replications" (a row each) or "series" (in order, within each run and system)."""
    clock: str | None = None
    run: str | None = None
    systems: list[str] = field(default_factory=list)
    """Columns whose different values must never be pooled. They may be constant."""
    settings: list[str] = field(default_factory=list)
    """Inputs and identifiers, which get no interval unasked."""
    diagnostics: list[str] = field(default_factory=list)
    """A sampler's own columns, which get no interval unasked."""
    measure: str | None = None
    """In a long table, the column that names the series. The numbers are in "value"."""
    weight: str | None = None
    """Either "time" (a value holds until the next row) or "rows"."""
    weights: dict[str, str] = field(default_factory=dict)
    """The same for single series, by name."""
    periodic: dict[str, list[float]] = field(default_factory=dict)
    """The two ends of each periodic column's range."""

    @classmethod
    def of(cls, table: pd.DataFrame) -> "Hints":
        """The table's hints, less those on columns that it no longer has."""
        stored = table.attrs.get(KEY)
        if not isinstance(stored, dict):
            return cls()
        hints = cls(**{f.name: stored[f.name] for f in fields(cls) if f.name in stored})
        present = set(table.columns)
        for role in "clock", "run", "measure":
            if getattr(hints, role) not in present:
                setattr(hints, role, None)
        for role in "systems", "settings", "diagnostics":
            setattr(hints, role, [name for name in getattr(hints, role) if name in present])
        return hints

    def attach(self, table: pd.DataFrame) -> pd.DataFrame:
        table.attrs = {KEY: {name: value for name, value in vars(self).items() if value}}
        return table


def listed(kind: str, items: Sequence[object]) -> str:
    """Such as "line 3" or "lines 3, 4, 9". It stays short, as pandas copies hints often."""
    shown = ", ".join(map(str, items[:_MOST_LISTED]))
    if len(items) > _MOST_LISTED:
        shown += f" and {len(items) - _MOST_LISTED:,} more"
    return f"{kind} {shown}" if len(items) == 1 else f"{kind}s {shown}"
