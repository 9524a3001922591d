"""The metadata of a file, which are kept as plain data in `DataFrame.attrs`."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields

import pandas as pd

KEY = "simcover"
MAX_LISTED = 8


@dataclass
class Hints:
    """What a file says about its table. A field is empty or None if the file does not say."""

    format: str | None = None
    notes: list[str] = field(default_factory=list)
    """Whole sentences on what was assumed or left out."""
    warnings: list[str] = field(default_factory=list)
    """Problems that affect every result, as clauses without a full stop."""
    rows: str | None = None
    """Either "replications" (a row each) or "series" (in order, within each run and system)."""
    clock: str | None = None
    run: str | None = None
    systems: list[str] = field(default_factory=list)
    """Columns whose different values must never be pooled. They may be constant."""
    settings: list[str] = field(default_factory=list)
    """Inputs and identifiers, which get an interval only on request."""
    diagnostics: list[str] = field(default_factory=list)
    """A sampler's diagnostic columns, which get an interval only on request."""
    measure: str | None = None
    """In a long table, the column that names the series. The numbers are in "value"."""
    weight: str | None = None
    """Either "time" (a value holds until the next row) or "rows"."""
    weights: dict[str, str] = field(default_factory=dict)
    """The `weight` of individual series, by name."""
    periodic: dict[str, list[float]] = field(default_factory=dict)
    """The two ends of each periodic column's range."""

    @classmethod
    def of(cls, table: pd.DataFrame) -> "Hints":
        """Get a table's hints, without those about columns that it no longer has."""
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
    """Write "line 3" or "lines 3, 4, 9". Long lists are cut, since pandas copies hints often."""
    shown = ", ".join(map(str, items[:MAX_LISTED]))
    if len(items) > MAX_LISTED:
        shown += f" and {len(items) - MAX_LISTED:,} more"
    return f"{kind} {shown}" if len(items) == 1 else f"{kind}s {shown}"
