"""A number as a paper prints it: with its digits, and perhaps a per cent sign or an error."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from ...._runtime.checks import InputError
from ....analysis.reading import numerals

MAX_EXPONENT = 150  # so that a number's square is still a float
_NUMBER = r"[-+]?[.,]?\d(?:[.,]|[ '’]?\d)*(?:[eEdD][-+]?\d+)?"
_TYPED = re.compile(
    rf"(?P<value>{_NUMBER})(?: ?(?P<percent>%))?"
    rf"(?:(?P<joint> ?\( ?| ?\(? ?± ?)(?P<error>{_NUMBER}) ?(?P<error_percent>%?) ?\)? ?"
    r"(?P<both_percent>%?))?"
)
_FOOTNOTE_MARKS = "*∗†‡§ "


class Unpadded(str):
    """The text of a float, which has lost any zeros that it was printed with."""


class TypedNumber(NamedTuple):
    value: Decimal
    error: Decimal | None
    is_percent: bool
    """The value has a per cent sign."""
    error_is_percent: bool


def is_missing(cell: str) -> bool:
    text = cell.strip().lower()
    is_dashes = all(unicodedata.category(each) == "Pd" or each in "−…." for each in text)
    return is_dashes or text in numerals.MISSING_MARKERS_AND_WORDS or text == "n.a."


def is_number(cell: str) -> bool:
    return _match(cell) is not None


def begins_like_a_number(cell: str) -> bool:
    """Whether it is a number, or one with something unknown after it, such as 0.93a."""
    return is_number(cell) or is_bracketed(cell) or bool(re.match(r"[-+−<>≈~ ]*[.,]?\d", cell))


def is_bracketed(cell: str) -> bool:
    """Whether it is a number in round brackets, as a standard error on a line of its own is."""
    return cell.startswith("(") and cell.endswith(")") and is_number(cell[1:-1])


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The decimal marks of those numbers that can be read in one way only."""
    matches = filter(None, map(_match, cells))
    numbers = (number for match in matches for number in match.group("value", "error") if number)
    return {mark for number in numbers if (mark := numerals.detect_decimal_mark([number]))}


def typed_number(cell: str, marks: set[str]) -> TypedNumber:
    """Read a cell. `marks` are the table's `decimal_marks`, which settle a number like 1,234."""
    match = _match(cell)
    if match is None:
        raise InputError(
            f"cannot read {cell!r} as a number; write it like 0.912, 91.2%, 0.912 (0.009) or "
            "0.88 ± 0.02, or put a dash for a missing one"
        )
    marks = {"."} if isinstance(cell, Unpadded) else marks
    value = _decimal(match["value"], marks)
    error = _decimal(match["error"], marks) if match["error"] else None
    if error is not None and match["joint"] == "(" and match["error"].isdigit():
        error = error.scaleb(min(0, int(value.as_tuple().exponent)))  # 0.912(9) is 0.912 ± 0.009
    is_percent = bool(match["percent"] or match["both_percent"])
    return TypedNumber(value, error, is_percent, bool(match["error_percent"]))


def _match(cell: str) -> re.Match[str] | None:
    if len(cell) > numerals.MAX_NUMBER_LENGTH:
        return None
    # NFKC would turn the footnote mark of 0.91² into a digit.
    if any(unicodedata.category(each) == "No" for each in cell):
        return None
    plain = " ".join(unicodedata.normalize("NFKC", cell).split()).strip(_FOOTNOTE_MARKS)
    plain = re.sub("^'", "", re.sub("[−–]", "-", plain))
    return _TYPED.fullmatch(re.sub(r"\+/?-", "±", plain))


def _decimal(number: str, marks: set[str]) -> Decimal:
    spellings = {mark: numerals.as_python(number, mark) for mark in ".,"}
    readings = {mark: Decimal(text) for mark, text in spellings.items() if text}
    if not readings:
        raise InputError(f"cannot read {number!r} as a number")
    if len(set(readings.values())) > 1:
        # With nothing else to go by, a point is a decimal point.
        likely = marks or ({"."} if "." in number else set())
        if len(likely) != 1:
            raise InputError(
                f"the mark in {number!r} could be decimal or separate thousands, and the other "
                f"numbers do not say which; write {readings['.']} or {readings[',']}, and use one "
                "decimal mark throughout"
            )
        readings = {mark: readings[mark] for mark in likely}
    reading = next(iter(readings.values()))
    if abs(reading.adjusted()) > MAX_EXPONENT:
        raise InputError(f"{number!r} is too large or too small to compare")
    return reading
