"""Find the header and the first row of data, for a given delimiter."""

import re
from itertools import pairwise

from ...._runtime.arguments import argument
from ...._runtime.checks import InputError
from ..numerals import is_error_value, is_number, is_text
from .lines import Line, SplitLine, TextLayout, numeric_columns, split, uncommented, usual_width

_UNIT = re.compile(
    r"[\[(].*[\])]|[mµn]?s|sec(ond)?s?|min(ute)?s?|h|h(ou)?rs?|days?|[kc]?m|kg|[%$€£-]|units?|"
    r"count|",
    re.IGNORECASE,
)
_MISTYPED_NUMBER = re.compile(r"[-+(<>]?[.,]?\d[\d.,]*+\S{0,2}[\d.]*")
_COMMENTS_SEARCHED = 200


def layout_with(
    delimiter: str, lines: list[Line], comments: list[Line], header: int | None
) -> TextLayout | None:
    """Find the layout, or None if no column is numeric. `header` is the line that the user gave."""
    rows = [
        SplitLine(number, cells) for number, text in lines if any(cells := split(text, delimiter))
    ]
    below = [row for row in rows if row.number > (header or 0)]
    numeric = numeric_columns(below)
    if not numeric:
        return None
    if header is not None:
        names = _given_names(header, lines, comments, delimiter)
        return TextLayout(delimiter, _aligned(names, below), below, header)
    found = _header_and_start(rows, numeric)
    if found is None:
        return None
    at, start = found
    if start < len(rows) - 1 and _is_horizontal_rule([*filter(None, rows[start].cells)]):
        start += 1
    if start < len(rows) - 1 and (at is not None or comments) and _is_units(rows[start].cells):
        start += 1
    data = rows[start:]
    named = _commented_header(comments, data, delimiter) if at is None else rows[at]
    skipped = [row.number for row in rows[:start] if row is not named]
    return TextLayout(delimiter, _aligned(named.cells, data), data, named.number, skipped)


def _given_names(header: int, lines: list[Line], comments: list[Line], delimiter: str) -> list[str]:
    if header == 0:
        return []
    text = dict(lines).get(header) or dict(comments).get(header, "").lstrip(" #")
    if not text:
        raise InputError(f"{argument('header', header)}: there are no names on that line")
    return split(text, delimiter)


def _header_and_start(rows: list[SplitLine], numeric: list[int]) -> tuple[int | None, int] | None:
    """The header is the last full row of words above the first full row of numbers.

    Whatever lies between the two is data, so that a bad first value is reported and not lost.
    """
    width = usual_width([row for row in rows if any(map(is_number, row.cells))])
    first = next((at for at, row in enumerate(rows) if _is_numeric_row(row, numeric, width)), None)
    if first is None:
        return None
    above = [
        at
        for at, row in enumerate(rows[:first])
        if _is_full(row, numeric, width) or len(row.cells) == width - 1 == len(numeric)
    ]
    header = _last_row_of_words(rows, above, numeric)
    if header is None and first > 0 and _lacks_row_names(rows[first - 1].cells, rows[first:]):
        header = first - 1
    if header is None and _is_numbered_header(rows[first], rows[first + 1 :]):
        header = first
    if header is not None:
        return header, header + 1
    wordless = [at for at in range(first) if not any(map(is_text, rows[at].cells))]
    return None, min([*above, *wordless, first])


def _cells_in(row: SplitLine, columns: list[int]) -> list[str]:
    return [row.cells[at] for at in columns if at < len(row.cells)]


def _is_full(row: SplitLine, numeric: list[int], width: int) -> bool:
    enough = max(len(numeric) - 1, min(2, len(numeric)))
    filled = sum(map(bool, row.cells))
    return filled >= enough or (len(row.cells) == width > 1 and all(row.cells[1:]))


def _is_numeric_row(row: SplitLine, numeric: list[int], width: int) -> bool:
    cells = _cells_in(row, numeric)
    if any(map(is_text, cells)) or not any(map(is_number, cells)):
        return False
    return _is_full(row, numeric, width) or len(row.cells) == width > 2


def _last_row_of_words(
    rows: list[SplitLine], candidates: list[int], numeric: list[int]
) -> int | None:
    tested = {at: _cells_in(rows[at], numeric) for at in candidates}
    named = [
        at
        for at, cells in tested.items()
        if not _has_no_names(cells) and not _is_horizontal_rule(cells)
    ]
    worded = [at for at in named if not any(map(is_number, tested[at]))] or named
    if len(worded) > 1 and _is_units(rows[worded[-1]].cells):
        worded.pop()
    return worded[-1] if worded else None


def _is_horizontal_rule(cells: list[str]) -> bool:
    return all(re.fullmatch(r"[-=:+]{3,}", cell) for cell in cells)


def _is_units(cells: list[str]) -> bool:
    return len(cells) > 1 and all(map(_UNIT.fullmatch, cells)) and not any(map(is_number, cells))


def _has_no_names(cells: list[str]) -> bool:
    """Whether all the words in a row, if any, look like mistyped numbers or error values."""
    words = [cell for cell in cells if is_text(cell) and not is_error_value(cell)]
    if any(map(is_number, cells)):
        return all(re.search(r"\d", word) for word in words)
    return all(map(_MISTYPED_NUMBER.fullmatch, words))


def _is_numbered_header(row: SplitLine, below: list[SplitLine]) -> bool:
    """Whether the columns are named 0, 1, 2 as pandas names them, or 1, 2, 3 after a label."""
    corner, *rest = row.cells
    from_zero, from_one = ([str(i + start) for i in range(len(rest))] for start in (0, 1))
    if not below or not rest or rest not in (from_zero, from_one):
        return False
    if not corner or (is_text(corner) and len(rest) >= 3):
        return True
    fractional = all(re.search("[.,eE]", cell) for other in below[:5] for cell in other.cells[:2])
    if corner == "0" and rest == from_one and (fractional or len(rest) >= 4):
        raise InputError(
            f"line {row.number} could be column numbers or data; give "
            f"{argument('header', row.number)} or {argument('header', 0)}"
        )
    return False


def _lacks_row_names(names: list[str], data: list[SplitLine]) -> bool:
    """Whether the header omits the column of row names, as R and pandas write it."""
    if not names or len(names) != usual_width(data) - 1 or not any(map(is_text, names)):
        return False
    if not any(row.cells[-1] for row in data):
        return False
    labels = [row.cells[0] for row in data]
    if all(re.fullmatch(r"\d{1,18}", label) for label in labels):
        return all(int(one) < int(other) for one, other in pairwise(labels))
    return all(map(is_text, labels))


def _aligned(names: list[str], data: list[SplitLine]) -> list[str]:
    return ["", *names] if data and _lacks_row_names(names, data) else names


def _commented_header(comments: list[Line], data: list[SplitLine], delimiter: str) -> SplitLine:
    """Find the names in a comment above the data. Return an empty line 0 if there are none."""
    width = usual_width(data)
    above = [comment for comment in comments if comment.number < data[0].number]
    for number, text in reversed(above[-_COMMENTS_SEARCHED:]):
        bare = uncommented(text).strip()
        is_prose = re.search("[:=]", bare) or (width == 1 and len(bare.split()) > 2)
        if is_prose or not any(map(str.isalpha, bare)):
            continue
        for names in split(bare, delimiter), split(bare, ","), split(text, delimiter):
            if len(names) == width and not any(map(is_number, names)):
                return SplitLine(number, names)
    return SplitLine(0, [])
