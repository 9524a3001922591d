"""Remove comments, and tell them from rows of data that begin with #."""

import re
from collections import Counter
from collections.abc import Iterable

from ..cells import is_label_name
from ..hints import Hints, listed
from ..numerals import ERROR_VALUE, is_error_value, is_number, is_text
from .lines import WHITESPACE, Line, TextLayout, numeric_columns, split, uncommented

# After a tab, a # may begin the second cell and not a comment.
_START = re.compile(rb' *"?#|[ \t]*#+( |$)')
_NUMBER_AT_END = re.compile(rb"(?:^|[,;|\t ])[-+.,\deE]*\d(?:\.? +|\.?\t+)?$")
_SPACED = re.compile(r'\s*"?#+(\s|$)')


def without_comments(data: bytes) -> tuple[bytes, list[Line]]:
    """Take out the comments. Their lines become blank, so that line numbers do not change."""
    kept = []
    comments = []
    done = 0
    number = 1
    while (mark := data.find(b"#", done)) >= 0:
        start = data.rfind(b"\n", 0, mark) + 1
        end = data.find(b"\n", mark)
        end = len(data) if end < 0 else end
        number += data.count(b"\n", done, start)
        line = data[start:end]
        if _START.match(line) and not _begins_with_an_error(line):
            comments.append(Line(number, line.decode()))
            line = b""
        kept += [data[done:start], _without_remark(line)]
        done = end
    return b"".join([*kept, data[done:]]) if kept else data, comments


def _begins_with_an_error(line: bytes) -> bool:
    cell = re.split(rb'[,;|\s"]', line.lstrip(b' \t"'), maxsplit=1)[0].decode()
    return is_error_value(cell) and cell.strip("#") != ""


def _without_remark(line: bytes) -> bytes:
    """Remove a comment that follows a number. Keep the # of "Queue #2", "1.#INF" or "#N/A"."""
    before, _, after = line.partition(b"#")
    if not _NUMBER_AT_END.search(before[-60:]) or before.count(b'"') % 2:
        return line
    is_prose = re.match(rb"#* +[^\W\d]", after)
    is_error = ERROR_VALUE.match("#" + after[:60].decode(errors="ignore")) and not is_prose
    if after[:1].isdigit() or is_error:
        return line
    # After a delimiter the # begins a cell, and after a word it is part of a label.
    cell = re.split(rb"[,;|\t]", before)[-1]
    is_label = re.search(rb"[,;|\t]", before + after) and re.search(rb"[a-df-zA-DF-Z]", cell)
    if is_label or (not cell and after[:1] != b" "):
        return line
    return before.rstrip()


def restored(data: bytes, rows: list[Line]) -> bytes:
    lines = data.split(b"\n")
    for number, text in rows:
        lines[number - 1] = text.encode()
    return b"\n".join(lines)


def without_space_after_hash(comments: list[Line]) -> list[Line]:
    return [comment for comment in comments if not _SPACED.match(comment.text)]


def data_rows_among(comments: list[Line], layout: TextLayout) -> list[Line]:
    """Find the comments that have the shape of a row, except rows that were commented out."""
    numeric = numeric_columns(layout.rows)
    labels = {row.cells[0] for row in layout.rows}
    holds_labels = 0 not in numeric or (bool(layout.names) and is_label_name(layout.names[0]))
    prose = {number for number, text in comments if _SPACED.match(text) and text.strip("# ")}
    below = [comment for comment in comments if comment.number > layout.header]
    starts = Counter(split(comment.text, layout.delimiter)[0] for comment in below)
    rows = []
    for comment in below:
        first, *others = cells = split(comment.text, layout.delimiter)
        bare = first.lstrip("# ")
        is_above = not layout.header and comment.number < layout.rows[0].number
        if layout.widest == 1:
            is_rule = is_above or {comment.number - 1, comment.number + 1} & prose
            is_row = is_error_value(first) and not others and not is_rule
        elif not _has_shape_of_row(cells, layout, numeric):
            is_row = False
        elif is_error_value(first):
            is_row = True
        elif not bare or bare in labels:
            is_row = False
        elif _SPACED.match(comment.text):
            is_quoted = comment.text.lstrip().startswith('"')
            is_row = holds_labels and (is_quoted or starts[first] > 1)
        else:
            is_row = holds_labels or (is_text(bare) and not is_above)
        if is_row:
            rows.append(comment)
    return rows


def _has_shape_of_row(cells: list[str], layout: TextLayout, numeric: list[int]) -> bool:
    if not min(layout.width, len(layout.names) or layout.width) <= len(cells) <= layout.widest:
        return False
    tested = [cells[at] for at in numeric if at < len(cells)]
    if tested and all(map(is_error_value, tested)):
        return True
    return any(is_number(cells[at]) for at in numeric if 0 < at < len(cells))


def report(comments: Iterable[Line], layout: TextLayout, last_line: int, hints: Hints) -> None:
    """Report the comments below the header, unless they lie outside the data and have no digit."""
    ambiguous = []
    others = []
    for number, text in comments:
        if number <= layout.header:
            continue
        if _could_be_a_row(text, layout):
            ambiguous.append(number)
        elif layout.header or number > layout.rows[0].number:
            is_amid = layout.rows[0].number < number < last_line
            if is_amid or re.search(r"\d", text):
                others.append(number)
    if ambiguous:
        hints.warnings.append(
            f"what begins with # was left out, though it could be data: {listed('line', ambiguous)}"
        )
    if others:
        hints.notes.append(f"Left out as comments: {listed('line', others)}.")


def _could_be_a_row(text: str, layout: TextLayout) -> bool:
    cells = split(uncommented(text), layout.delimiter)
    if layout.widest == 1:
        is_one_word = len(text.split()) == 1 and bool(text.strip("# "))
        return is_one_word or any(map(is_number, cells))
    if layout.delimiter == WHITESPACE and sum(map(is_number, cells)) <= len(cells) / 2:
        return False
    return 1 < len(cells) <= layout.widest and any(map(is_number, cells))
