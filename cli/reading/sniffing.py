"""From the first lines of a text: its delimiter, its header, and where the data begin."""

import csv
import re
import shlex
from collections import Counter
from dataclasses import dataclass

from ..._checks import InputError
from .numerals import is_number, is_text

WHITESPACE, ONE_COLUMN = " ", "\x1f"
_DELIMITERS = "\t", ";", "|", ",", WHITESPACE, ONE_COLUMN
_UNIT = re.compile(
    r"[\[(].*[\])]|[mµn]?s|sec(ond)?s?|min(ute)?s?|h|h(ou)?rs?|days?|[kc]?m|kg|%|-|units?|count|",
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
            f"line {line}: {cell!r} could be one number or several; give --decimal ',' for a decimal "
            "comma, --decimal '.' for thousands, or --delimiter ',' for columns"
        )
    return best


def _usual_width(rows: list[Row]) -> int:
    return Counter(len(cells) for _, cells in rows).most_common(1)[0][0]


def _plausibility(layout: Layout) -> tuple[bool, bool, bool, float]:
    """A delimiter that divides something, then a header that fits, then the most numbers."""
    cells = [cell for _, row in layout.rows for cell in row]
    share = sum(len(cell) for cell in cells if is_number(cell)) / max(1, sum(map(len, cells)))
    divides = layout.width > 1 or layout.delimiter == ONE_COLUMN
    return (
        divides,
        not layout.skipped or bool(layout.names),
        len(layout.names) == layout.width and bool(layout.names[0]) or layout.delimiter in "\t;|",
        round(share, 1),
    )


def _layout(
    delimiter: str, lines: list[Line], comments: list[Line], header: int | None
) -> Layout | None:
    rows = [(number, cells) for number, line in lines if any(cells := split(line, delimiter))]
    numeric = _numeric_columns([row for row in rows if row[0] > (header or 0)])
    if not numeric:
        return None
    if header is not None:
        text = dict([*lines, *((n, line.lstrip(" #")) for n, line in comments)]).get(header, "")
        if header and not text:
            raise InputError(f"--header {header}: there are no names on that line")
        data = [row for row in rows if row[0] > header]
        return Layout(delimiter, _aligned(split(text, delimiter), data) if header else [], data, [])
    width = _usual_width([row for row in rows if any(map(is_number, row[1]))])

    def kinds(cells: list[str]) -> tuple[int, int]:
        present = [cells[i] for i in numeric if i < len(cells)]
        return sum(map(is_number, present)), sum(map(is_text, present))

    def is_whole(cells: list[str]) -> bool:
        return sum(map(bool, cells)) >= max(len(numeric) - 1, min(2, len(numeric))) or (
            len(cells) == width > 1 and all(cells[1:])
        )

    first = next(
        (
            i
            for i, (_, cells) in enumerate(rows)
            if kinds(cells)[0]
            and not kinds(cells)[1]
            and (is_whole(cells) or len(cells) == width > 2)
        ),
        None,
    )
    if first is None:
        return None
    above = [
        i
        for i in range(first)
        if is_whole(rows[i][1]) or len(rows[i][1]) == width - 1 == len(numeric)
    ]
    worded = [
        i
        for i in above
        if not kinds(rows[i][1])[0] and kinds(rows[i][1])[1] and not _is_damaged_number(rows[i][1])
    ]
    if len(worded) > 1 and all(map(_UNIT.fullmatch, rows[worded[-1]][1])):
        at, start = worded[-2], worded[-1] + 1
    elif worded or (
        above and kinds(rows[above[-1]][1])[1] and not _is_damaged_number(rows[above[-1]][1])
    ):
        at = (worded or above)[-1]
        start = at + 1
    elif _is_numbered_header(rows[first], rows[first + 1 :]):
        at, start = first, first + 1
    else:
        at, start = (
            None,
            min([*above, *(i for i in range(first) if not any(map(is_text, rows[i][1]))), first]),
        )
    data = rows[start:]
    names = (
        _aligned(rows[at][1], data)
        if at is not None
        else _commented_names(comments, data, delimiter)
    )
    return Layout(delimiter, names, data, [rows[i][0] for i in range(start) if i != at])


def _numeric_columns(rows: list[Row]) -> list[int]:
    balance: Counter[int] = Counter()
    for _, cells in [row for row in rows if any(map(is_number, row[1]))][-50:]:
        balance.update({i: is_number(cell) - is_text(cell) / 2 for i, cell in enumerate(cells)})  # pyright: ignore
    return sorted(i for i, excess in balance.items() if excess > 0)


def _is_damaged_number(cells: list[str]) -> bool:
    """A first value with a typing error must be reported, not taken for a name."""
    filled = [cell for cell in cells if is_text(cell)]
    return all(
        re.match(r"#[A-Z/0]+[!?]|[-+(<>]?[\d.,]*\d[\d.,]*\S{0,2}[\d.]*$", cell) for cell in filled
    )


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
        bare = (
            line.strip().strip('"').lstrip("# ")
            if line.count('"') < 3
            else line.strip().lstrip("# ")
        )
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
