"""From the first lines of a text: its delimiter, its header, and where the data begin."""

import csv
import re
import shlex
from collections import Counter
from dataclasses import dataclass

from ..._runtime.checks import InputError
from .numerals import is_number, is_text

WHITESPACE, ONE_COLUMN = " ", "\x1f"
_DELIMITERS = "\t", ";", "|", ",", WHITESPACE, ONE_COLUMN
_UNIT = re.compile(
    r"[\[(].*[\])]|[mµn]?s|sec(ond)?s?|min(ute)?s?|h|h(ou)?rs?|days?|[kc]?m|kg|[%$€£-]|units?|"
    r"count|",
    re.I,
)

Line = tuple[int, str]
Row = tuple[int, list[str]]


@dataclass(frozen=True)
class Layout:
    delimiter: str
    names: list[str]
    """Empty if there is no header."""
    rows: list[Row]
    """The first rows of data, with their line numbers."""
    skipped: list[int]

    @property
    def width(self) -> int:
        return _usual_width(self.rows)


def split(line: str, delimiter: str) -> list[str]:
    try:
        if delimiter != WHITESPACE:
            return [
                cell.strip()
                for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
            ]
        return shlex.split(line) if '"' in line else re.findall(r"[^ \t]+", line)
    except (csv.Error, ValueError, StopIteration):
        return [line]


def sniff(
    lines: list[Line],
    comments: list[Line],
    delimiter: str | None,
    decimal: str | None,
    header: int | None,
) -> Layout:
    candidates = (
        [delimiter]
        if delimiter
        else [d for d in _DELIMITERS if d == ONE_COLUMN or any(d in line for _, line in lines)]
    )
    layouts = {d: found for d in candidates if (found := _layout(d, lines, comments, header))}
    if not layouts:
        raise InputError("no column of numbers was found" if lines else "it has no data")
    best = max(layouts.values(), key=_plausibility)
    if (
        delimiter
        or best.names
        or best.delimiter not in (",", ONE_COLUMN)
        or not {",", ONE_COLUMN} <= layouts.keys()
    ):
        return best
    whole = layouts[ONE_COLUMN]
    if all(is_number(cells[0]) for _, cells in whole.rows):
        if decimal:
            return whole
        line, (cell,) = next(row for row in whole.rows if "," in row[1][0])
        raise InputError(
            f"line {line}: {cell!r} could be one number or several; give --decimal ',' for a "
            "decimal comma, --decimal '.' for thousands, or --delimiter ',' for columns"
        )
    return best


def _usual_width(rows: list[Row]) -> int:
    return Counter(len(cells) for _, cells in rows).most_common(1)[0][0]


def _plausibility(layout: Layout) -> tuple[bool, bool, bool, float]:
    """A delimiter that divides something, then a header that fits, then the most numbers."""
    cells = [cell for _, row in layout.rows for cell in row]
    share = sum(len(cell) for cell in cells if is_number(cell)) / max(1, sum(map(len, cells)))
    divides = layout.width > 1 or layout.delimiter == ONE_COLUMN
    fits = len(layout.names) == layout.width and bool(layout.names[0])
    fits &= layout.delimiter != ONE_COLUMN or "," not in "".join(layout.names)
    # Unlike commas and spaces, these never occur inside a number.
    unmistakable = layout.delimiter in "\t;|"
    return divides, bool(layout.names) or not layout.skipped, fits or unmistakable, round(share, 1)


def _layout(
    delimiter: str, lines: list[Line], comments: list[Line], header: int | None
) -> Layout | None:
    rows = [(number, cells) for number, line in lines if any(cells := split(line, delimiter))]
    below = [row for row in rows if row[0] > (header or 0)]
    if not (numeric := _numeric_columns(below)):
        return None
    if header is not None:
        text = dict([*lines, *((n, line.lstrip(" #")) for n, line in comments)]).get(header, "")
        if header and not text:
            raise InputError(f"--header {header}: there are no names on that line")
        return Layout(
            delimiter, _aligned(split(text, delimiter), below) if header else [], below, []
        )
    if (found := _header_and_start(rows, numeric)) is None:
        return None
    at, start = found
    if start < len(rows) - 1 and (at is not None or comments) and _is_units(rows[start][1]):
        start += 1
    data = rows[start:]
    names = (
        _commented_names(comments, data, delimiter) if at is None else _aligned(rows[at][1], data)
    )
    return Layout(delimiter, names, data, [rows[i][0] for i in range(start) if i != at])


def _header_and_start(rows: list[Row], numeric: list[int]) -> tuple[int | None, int] | None:
    """The header is the last full row of words above the first full row of numbers.

    Whatever lies between the two is data, so that a bad first value is reported and not lost.
    """
    width = _usual_width([row for row in rows if any(map(is_number, row[1]))])
    tested = [[cells[i] for i in numeric if i < len(cells)] for _, cells in rows]
    numbers, words = ([sum(map(test, cells)) for cells in tested] for test in (is_number, is_text))
    enough = max(len(numeric) - 1, min(2, len(numeric)))
    full = [
        sum(map(bool, cells)) >= enough or (len(cells) == width > 1 and all(cells[1:]))
        for _, cells in rows
    ]
    first = next(
        (
            i
            for i, (_, cells) in enumerate(rows)
            if numbers[i] and not words[i] and (full[i] or len(cells) == width > 2)
        ),
        None,
    )
    if first is None:
        return None
    above = [i for i in range(first) if full[i] or len(rows[i][1]) == width - 1 == len(numeric)]
    named = [i for i in above if words[i] and not _is_damaged(tested[i])]
    worded = [i for i in named if not numbers[i]] or named
    if len(worded) > 1 and _is_units(rows[worded[-1]][1]):
        worded.pop()
    if worded:
        return worded[-1], worded[-1] + 1
    if _is_numbered_header(rows[first], rows[first + 1 :]):
        return first, first + 1
    return None, min(
        [*above, *(i for i in range(first) if not any(map(is_text, rows[i][1]))), first]
    )


def _is_units(cells: list[str]) -> bool:
    return len(cells) > 1 and all(map(_UNIT.fullmatch, cells)) and not any(map(is_number, cells))


def _numeric_columns(rows: list[Row]) -> list[int]:
    balance: Counter[int] = Counter()
    for _, cells in [row for row in rows if any(map(is_number, row[1]))][-50:]:
        balance.update({i: is_number(cell) - is_text(cell) / 2 for i, cell in enumerate(cells)})
    return sorted(i for i, excess in balance.items() if excess > 0)


def _is_damaged(cells: list[str]) -> bool:
    """Whether the words in a row look like mistyped numbers or a spreadsheet's errors."""
    pattern = r"\d" if any(map(is_number, cells)) else r"^[-+(<>]?[.,]?\d[\d.,]*\S{0,2}[\d.]*$"
    return all(re.search(rf"{pattern}|^#[A-Z/0]+[!?]", cell) for cell in cells if is_text(cell))


def _is_numbered_header(row: Row, below: list[Row]) -> bool:
    """Columns named 0, 1, 2 as pandas names them, or 1, 2, 3 after a label."""
    line, (corner, *rest) = row
    counting = [[str(i) for i in range(start, start + len(rest))] for start in (0, 1)]
    if not below or not rest or rest not in counting:
        return False
    if not corner or (is_text(corner) and len(rest) >= 3):
        return True
    fractional = all(re.search("[.,eE]", cell) for _, cells in below[:5] for cell in cells[:2])
    if [corner, *rest] == ["0", *counting[1]] and (fractional or len(rest) >= 4):
        raise InputError(
            f"line {line} could be column numbers or data; give --header {line} or --header 0"
        )
    return False


def _aligned(names: list[str], data: list[Row]) -> list[str]:
    """R and pandas leave the column of row names out of the header."""
    labels = [cells[0] for _, cells in data]
    counts = any(labels == [str(i) for i in range(start, start + len(labels))] for start in (0, 1))
    short = data and len(names) == _usual_width(data) - 1 and any(cells[-1] for _, cells in data)
    return ["", *names] if short and (counts or all(map(is_text, labels))) else names


def _commented_names(comments: list[Line], data: list[Row], delimiter: str) -> list[str]:
    width = _usual_width(data)
    for _, line in reversed([comment for comment in comments if comment[0] < data[0][0]]):
        bare = re.sub(r'^\s*("?)[# ]+', r"\1", line).strip()
        for names in split(bare, delimiter), split(bare, ","), split(line, delimiter):
            prose = re.search("[:=]", bare) or (width == 1 and len(bare.split()) > 2)
            if (
                len(names) == width
                and not any(map(is_number, names))
                and any(map(str.isalpha, bare))
                and not prose
            ):
                return names
    return []
