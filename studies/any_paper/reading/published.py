"""A paper's published numbers, with their rounding and their standard errors."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from ...._runtime.checks import MAX_REPLICATIONS, InputError, check_int
from ...papers.claims import PARTS
from ...papers.keys import PROPORTIONS
from .entries import TypedEntry, at_line, typed_entries
from .grid import file_contents, frame_grid, text_grid
from .names import Names, Place
from .typed import TypedNumber, Unpadded, decimal_marks, is_missing, typed_number

MAX_LABEL_LENGTH = 40  # a table's label goes into the names of files
_PLACE_OF_PER_CENT = -2


class PublishedNumber(NamedTuple):
    line: int
    table: str
    """Its table's label, which is empty if none is given."""
    place: Place
    value: Decimal
    """With the digits that were printed."""
    padded: Decimal
    """With zeros added, until it has as many digits as the others of its measure and table."""
    error: Decimal | None
    replications: int | None
    seed: int | None


@dataclass(frozen=True)
class PublishedTable:
    numbers: Sequence[PublishedNumber] = ()
    remarks: Sequence[str] = ()
    """What the reader should know of how it was read."""
    contents: bytes = field(default=b"", repr=False)


def read_table(
    source: Path | str | pd.DataFrame, names: Names, usual_measure: str, level: float
) -> PublishedTable:
    """Read a file, the text of a table, or a DataFrame. An error does not name the source."""
    if isinstance(source, Path | str):
        contents = file_contents(source) if isinstance(source, Path) else source.encode()
        grid = text_grid(contents, names)
    else:
        grid, contents = frame_grid(source, names), source.to_csv(lineterminator="\n").encode()
    entries, remarks = typed_entries(grid, names, usual_measure)
    if not entries:
        raise InputError("it has no numbers")
    marks = decimal_marks(text for entry in entries for text in (entry.value, entry.se))
    groups = defaultdict(list)
    for entry in entries:
        groups[_table_label(entry), entry.place.measure].append(entry)
    numbers = [number for group in groups.values() for number in _numbers(group, marks, level)]
    _require_distinct(numbers)
    return PublishedTable(numbers, remarks, contents)


def _table_label(entry: TypedEntry) -> str:
    """Turn "Table 2" into "2". Keep only what is safe in the name of a file."""
    typed = re.sub(r"(?i)^tab(le|\.)\s*", "", entry.settings.get("table", ""))
    words = (word.encode("unicode_escape").decode() for word in re.findall(r"[^\W_]+", typed))
    label = "-".join(words).replace("\\", "")[:MAX_LABEL_LENGTH]
    return f"{label}-table" if label == PARTS else label


def _numbers(
    group: Sequence[TypedEntry], marks: set[str], level: float
) -> Iterator[PublishedNumber]:
    """Read the entries of one measure in one table, which share their unit and their digits."""
    typed = []
    for entry in group:
        with at_line(entry.line):
            _require_level(entry, level)
            typed.append(_with_error(entry, marks))
    bare = [number.value for number in typed if not number.is_percent]
    are_percent = 2 * sum(value > 1 for value in bare) > len(bare)
    numbers = [_number(*pair, are_percent) for pair in zip(group, typed, strict=True)]
    last_place = min(_last_place(number.value) for number in numbers)
    digits = max(len(number.value.as_tuple().digits) for number in numbers)
    for entry, number in zip(group, numbers, strict=True):
        value = number.value
        if entry.place.measure in PROPORTIONS and value in (0, 1):  # papers print 1.0 for 1.000
            value = padded = _padded(value, min(last_place, _PLACE_OF_PER_CENT))
        else:
            padded = _padded(value, max(last_place, value.adjusted() + 1 - digits))
        value = padded if isinstance(entry.value, Unpadded) else value
        yield number._replace(value=value, padded=padded)


def _number(entry: TypedEntry, number: TypedNumber, are_percent: bool) -> PublishedNumber:
    is_proportion = entry.place.measure in PROPORTIONS
    with at_line(entry.line):
        if is_proportion:
            number = _as_proportion(number, entry, are_percent)
        value, error = _in_plain_units(number, is_proportion)
        replications = _whole(entry, "replications", 2, MAX_REPLICATIONS)
        seed = _whole(entry, "seed", 0, None)
    label = _table_label(entry)
    return PublishedNumber(entry.line, label, entry.place, value, value, error, replications, seed)


def _last_place(number: Decimal) -> int:
    return int(number.as_tuple().exponent)


def _padded(number: Decimal, place: int) -> Decimal:
    """Add zeros down to the digit of 10 ** `place`."""
    sign, digits, _ = number.as_tuple()
    zeros = max(0, _last_place(number) - place)
    return Decimal((sign, digits + (0,) * zeros, _last_place(number) - zeros))


def _with_error(entry: TypedEntry, marks: set[str]) -> TypedNumber:
    number = typed_number(entry.value, marks)
    if not is_missing(entry.se):
        if number.error is not None:
            raise InputError(f"{entry.value!r} has an error beside it, and another in a column")
        se = typed_number(entry.se, marks)
        number = number._replace(error=se.value, error_is_percent=se.is_percent)
    if number.error is not None and number.error < 0:
        raise InputError(f"the error of {entry.value!r} is negative")
    return number._replace(is_percent=number.is_percent or entry.is_percent)


def _as_proportion(number: TypedNumber, entry: TypedEntry, are_percent: bool) -> TypedNumber:
    """Decide whether a proportion without a sign is in per cent, as most of its table may be."""
    is_percent = number.is_percent or are_percent or (number.error_is_percent and number.value > 1)
    if are_percent and not number.is_percent and 0 < number.value <= 1:
        raise InputError(
            f"{entry.value!r} could be a proportion, or in per cent like the others; if it is in "
            "per cent, put % after it or after its column's heading"
        )
    whole = 100 if is_percent else 1
    if not 0 <= number.value <= whole:
        raise InputError(
            f"the {entry.place.measure} {entry.value!r} is not between 0 and {whole}"
            + ("" if is_percent else "; for per cent, put % after it or after its column's heading")
        )
    if number.error is not None and not number.error_is_percent and number.error > whole / 2:
        raise InputError(f"the error of {entry.value!r} is too large for a proportion")
    return number._replace(is_percent=is_percent)


def _in_plain_units(number: TypedNumber, is_proportion: bool) -> tuple[Decimal, Decimal | None]:
    value, error = number.value, number.error
    if number.error_is_percent and not number.is_percent and not is_proportion:
        raise InputError(
            f"only the error of {value} is in per cent; give it in the value's unit, or put % "
            "after both"
        )
    if error is not None and (number.is_percent or number.error_is_percent):
        error = error.scaleb(-2)
    return value.scaleb(-2) if number.is_percent else value, error


def _setting(entry: TypedEntry, name: str, marks: set[str]) -> TypedNumber | None:
    return typed_number(entry.settings[name], marks) if name in entry.settings else None


def _whole(entry: TypedEntry, name: str, minimum: int, maximum: int | None) -> int | None:
    # In a whole number, a mark before three digits can only separate thousands.
    marks = {","} if "." in entry.settings.get(name, "") else {"."}
    if (number := _setting(entry, name, marks)) is None:
        return None
    is_whole = number.value == int(number.value)
    return check_int(name, int(number.value) if is_whole else float(number.value), minimum, maximum)


def _require_level(entry: TypedEntry, level: float) -> None:
    number = _setting(entry, "level", set())
    if number and not any(math.isclose(number.value, unit * level) for unit in (1, 100)):
        raise InputError(
            f"its level is {entry.settings['level']}, but the paper's is {level:g}; a Paper has "
            "one level, so write one for each"
        )


def _require_distinct(numbers: Sequence[PublishedNumber]) -> None:
    lines: dict[tuple[str, Place], int] = {}
    for number in numbers:
        if (number.table, number.place) in lines:
            scenario, method, measure = number.place
            raise InputError(
                f"row {number.line}: the {measure} of {method!r} in {scenario!r} is already in "
                f"row {lines[number.table, number.place]}"
            )
        lines[number.table, number.place] = number.line
