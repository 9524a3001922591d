"""What each column of a table is for, and its values as clean numbers."""

import difflib
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from .._runtime.checks import InputError
from ..estimators.inputs import Floats

Note = Callable[[str], None]
MOST_SERIES = 10_000

_NUMBER = r"( (id|no|nr|num|number|index))?"
_RUN = re.compile(rf"(run|rep|replication|replicate|seed|trial|chain){_NUMBER}")
_SYSTEM = re.compile(
    rf"(scenario|system|alternative|design|policy|config|configuration|treatment)({_NUMBER}| name)"
)
_MEASURE = re.compile(r"(variable|measure|metric|statistic|response|output|kpi|name)( name)?")
_IDENTIFIER = re.compile(r"(.* )?id|index|idx|row|")
_CLOCK = re.compile(
    r"(sim |simulation )?(t|time|step|timestep|tick|clock|iteration|iter|cycle|period|day)"
    r"( s| min| h)?"
)
_CLOCK_WORD = re.compile(r"\b(time|timestamp|clock|date|step|arrival)\b")


def as_table(data: Any) -> pd.DataFrame:
    """A list or vector is one column; a matrix has a series in each row, as estimators take it."""
    try:
        if isinstance(data, pd.DataFrame):
            table = data
        elif isinstance(data, pd.Series):
            table = data.to_frame("x" if data.name is None else data.name)
        elif isinstance(data, Mapping):
            table = pd.DataFrame({name: _column(values) for name, values in data.items()})
        else:
            rows = data if isinstance(data, np.ndarray) else list(data)
            nested = len(rows) and np.ndim(rows[0])
            return as_table(
                {f"row {i}": row for i, row in enumerate(rows)} if nested else {"x": rows}
            )
    except (TypeError, ValueError) as error:
        raise InputError(
            f"the data must be a list, an array, a mapping or a pandas object: {error}"
        ) from None
    table = table.rename(columns=str)
    if table.empty:
        raise InputError("there are no data")
    if not table.columns.is_unique:
        raise InputError(f"two columns are called {table.columns[table.columns.duplicated()][0]!r}")
    return table


def _column(values: Any) -> pd.Series:
    """By position, whatever its index."""
    return pd.Series(values if isinstance(values, np.ndarray) else list(values))


def words(name: str) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)
    return " ".join(re.findall(r"[^\W_]+", spaced.lower()))


def find(name: str, names: list[str], what: str = "column") -> str:
    """Exactly, or else in any letter case."""
    if name in names:
        return name
    alike = [other for other in names if other.casefold().strip() == str(name).casefold().strip()]
    if len(alike) != 1:
        near = alike or difflib.get_close_matches(str(name), names) or names[:30]
        raise InputError(f"there is no {what} {name!r}; try {', '.join(map(repr, near))}")
    return alike[0]


@dataclass(frozen=True)
class Columns:
    table: pd.DataFrame
    by: str | None = None

    def named(self, pattern: re.Pattern[str]) -> str | None:
        others = self.table.columns if self.table.shape[1] > 1 else ()
        return next((name for name in others if pattern.fullmatch(words(name))), None)

    @cached_property
    def run(self) -> str | None:
        """The column that numbers the runs."""
        return self.named(_RUN) if self.by is None else find(self.by, list(self.table.columns))

    @cached_property
    def stacked(self) -> bool:
        return self.run is not None and 1 < self.table[self.run].nunique() < len(self.table)

    @cached_property
    def clock(self) -> str | None:
        return next((name for name in self.table.columns if self._is_clock(name)), None)

    def system(self, given: str | None) -> str | None:
        """The column that tells several systems apart."""
        if given is not None:
            return find(given, list(self.table.columns))
        found = self.named(_SYSTEM)
        return (
            found
            if found and found != self.run and 1 < self.table[found].nunique() < len(self.table)
            else None
        )

    def lone_labels(self) -> str | None:
        """The only column of repeated words, if there is one: in a comparison, the systems."""
        worded = [
            name
            for name, column in self.table.items()
            if name != self.run and not is_numeric(column)
        ]
        repeated = [
            str(name) for name in worded if 1 < self.table[name].nunique() <= len(self.table) / 2
        ]
        return repeated[0] if len(repeated) == 1 else None

    def groups(self, name: str) -> Iterator[tuple[str, "Columns"]]:
        keys = self.labels(name)
        if keys.nunique() > MOST_SERIES:
            raise InputError(f"column {name!r} has over {MOST_SERIES:,} different values")
        for key, part in self.table.drop(columns=name).groupby(keys, sort=False):
            yield f"{key:.15g}" if isinstance(key, float) else str(key), Columns(part, self.by)

    def labels(self, name: str) -> pd.Series:
        column = self.table[name]
        if column.isna().any():
            raise InputError(
                f"{place(column, np.argmax(column.isna()))}: column {name!r} is empty, so the row "
                "belongs nowhere"
            )
        return column

    def measurements(
        self, wanted: list[str] | None, note: Note
    ) -> Iterator[tuple[str, "Columns", pd.Series]]:
        """Each one's name, the rows that it is in, and its cells."""
        measure = self.named(_MEASURE)
        value = self.named(re.compile("value|result"))
        if measure and value and not is_numeric(self.table[measure]):
            parts = dict(self.groups(measure))
            for name in (
                [find(name, list(parts), "measure") for name in wanted]
                if wanted and words(wanted[0]) != words(value)
                else parts
            ):
                yield name, parts[name], parts[name].table[value].infer_objects()
            return
        names = list(self.table.columns)
        reasons = {} if wanted else {name: why for name in names if (why := self._skip(name))}
        if len(reasons) == len(names):
            raise InputError(
                "no column holds measurements ("
                + "; ".join(f"{n}: {why}" for n, why in reasons.items())
                + "); name one with --column"
            )
        # The replication numbers of a transposed file were never a column of it.
        made_up = "replication" if self.table.index.name == "field" else None
        if skipped := [f"{name} ({why})" for name, why in reasons.items() if name != made_up]:
            note(f"Skipped {', '.join(skipped)}.")
        for name in [find(name, names) for name in wanted] if wanted else names:
            if name not in reasons:
                yield name, self, self.table[name]

    def _skip(self, name: str) -> str:
        column = self.table[name]
        if self.table.shape[1] == 1:
            return ""
        if not column.notna().any():
            return "empty"
        if not is_numeric(column):
            return "text"
        if name == self.run or (
            any(kind.fullmatch(words(name)) for kind in (_RUN, _SYSTEM, _IDENTIFIER))
            and (words(name) or self._counts(name))
        ):
            return "an identifier"
        if self._is_clock(name):
            return "a clock"
        if self._counts(name):
            return "a counter"
        gaps = (
            column.loc[: column.last_valid_index()].isna()
            if column.index.is_unique
            else column.isna()
        )
        return "mostly empty" if column.isna().mean() > 0.5 and gaps.any() else ""

    def _steps(self, name: str) -> Floats:
        """From each row to the next of the same run."""
        column = self.table[name]
        if column.dtype.kind not in "iuf":
            return np.full(1, np.nan)
        column = column.astype(float)
        steps = (
            column.groupby(self.table[self.run].to_numpy()).diff()
            if self.stacked
            else column.diff()
        )
        return steps.dropna().to_numpy()

    def _counts(self, name: str) -> bool:
        unnamed = re.fullmatch(r"(unnamed|column|x)?( ?\d+)?", words(name))
        if self.table[name].iloc[0] not in (0, 1) and not name.lower().startswith("unnamed"):
            return False
        steps = self._steps(name)
        return len(steps) >= (1 if unnamed else 5) and bool(
            (steps == 1).all()
            or (name.lower().startswith("unnamed") and (steps >= 1).all() and not (steps % 1).any())
        )

    def _is_clock(self, name: str) -> bool:
        """By name, and only if it never goes back: a service time is not a clock."""
        fewest = (
            3 if _CLOCK.fullmatch(words(name)) else 10 if _CLOCK_WORD.search(words(name)) else None
        )
        if fewest is None or self.table.shape[1] == 1:
            return False
        steps = self._steps(name)
        return len(steps) >= fewest and bool((steps >= 0).all() and (steps > 0).mean() > 0.3)


def is_numeric(column: pd.Series) -> bool:
    """True also for numbers with a few words among them, which `numbers` then reports."""
    if column.dtype.kind in "biuf":
        return True
    sample = column.dropna().iloc[:1000]
    return (
        column.dtype == object
        and 2 * sum(isinstance(cell, Real) for cell in sample) >= len(sample) > 0
    )


def place(column: pd.Series, position: Any) -> str:
    """A file's line, where the table came from one."""
    if column.index.name in ("line", "row", "field"):
        return f"{column.index.name} {column.index[position]}"
    return f"position {position}"


def numbers(
    rows: Columns, column: pd.Series, name: str, missing: str
) -> tuple[Floats, np.ndarray | slice, list[str]]:
    """The values, which rows they are from, and warnings."""
    if column.dtype.kind not in "biuf":
        for position, cell in enumerate(column):
            if not isinstance(cell, Real | np.bool_) and cell is not None and cell is not pd.NA:
                hint = "; if it is a footer, give --skip-footer 1" * (
                    position == len(column) - 1 and column.index.name == "line"
                )
                raise InputError(
                    f"{place(column, position)}: {cell!r} in column {name!r} is not a number{hint}"
                )
    values = column.to_numpy(float, na_value=np.nan)
    if np.isfinite(values).all():
        return values, slice(None), []
    if np.isinf(values).any():
        raise InputError(
            f"{place(column, np.argmax(np.isinf(values)))}: column {name!r} is infinite"
        )
    kept = ~np.isnan(values)
    first = place(column, np.argmin(kept))
    # Beside longer columns, one that simply ends early is a shorter series and has no gap.
    beside = (
        rows.table.drop(columns=[column.name, rows.run], errors="ignore").iloc[-1].notna().any()
    )
    if beside and kept[0] and not kept[np.argmin(kept) :].any():
        return values[kept], kept, [f"the column ends early, at {first}"]
    if missing == "drop":
        return (
            values[kept],
            kept,
            [f"{(~kept).sum():,} missing values were dropped, the first at {first}"],
        )
    raise InputError(
        f"{first}: column {name!r} has a gap (NaN or an empty cell); fill it, or give --missing "
        "drop (missing='drop' in Python) to leave gaps out"
    )
