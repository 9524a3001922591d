"""Comments, and the rows of data that only look like them."""

import re
from collections import Counter
from collections.abc import Iterable

from ..hints import Hints, listed
from ..labels import is_label_name
from ..numerals import FAILURE, is_failure, is_number, is_text
from .lines import WHITESPACE, Layout, Line, numeric_columns, split

# After a tab it may begin the second cell.
_START = re.compile(rb' *"?#|[ \t]*#+( |$)')
_NUMBER_AT_END = re.compile(rb"(?:^|[,;|\t ])[-+.,\deE]*\d(?:\.? +|\.?\t+)?$")
_SPACED = re.compile(r'\s*"?#+(\s|$)')


def without_comments(data: bytes) -> tuple[bytes, list[Line]]:
    """Lines that begin with # become blank, so that the numbering stays."""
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
    return is_failure(cell) and cell.strip("#") != ""


def _without_remark(line: bytes) -> bytes:
    """A remark follows a number, unlike the # of "Queue #2", "1.#INF" or a failed value."""
    before, _, after = line.partition(b"#")
    if not _NUMBER_AT_END.search(before[-60:]) or before.count(b'"') % 2:
        return line
    is_prose = re.match(rb"#* +[^\W\d]", after)
    is_failed = FAILURE.match("#" + after[:60].decode(errors="ignore")) and not is_prose
    if after[:1].isdigit() or is_failed:
        return line
    # Between tabs it begins a cell, and after a word it is part of a label.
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


def unspaced(comments: list[Line]) -> list[Line]:
    return [comment for comment in comments if not _SPACED.match(comment.text)]


def rows_among(comments: list[Line], layout: Layout) -> list[Line]:
    """Those that have the shape of a row, and are not a row that someone has commented out."""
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
            is_row = is_failure(first) and not others and not is_rule
        elif not _has_the_shape(cells, layout, numeric):
            is_row = False
        elif is_failure(first):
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


def _has_the_shape(cells: list[str], layout: Layout, numeric: list[int]) -> bool:
    if not min(layout.width, len(layout.names) or layout.width) <= len(cells) <= layout.widest:
        return False
    tested = [cells[at] for at in numeric if at < len(cells)]
    if tested and all(map(is_failure, tested)):
        return True
    return any(is_number(cells[at]) for at in numeric if 0 < at < len(cells))


def report(comments: Iterable[Line], layout: Layout, last_line: int, hints: Hints) -> None:
    """Below the header, only one that is outside the data and has no digit passes in silence."""
    doubtful = []
    others = []
    for number, text in comments:
        if number <= layout.header:
            continue
        if _could_be_a_row(text, layout):
            doubtful.append(number)
        elif layout.header or number > layout.rows[0].number:
            is_amid = layout.rows[0].number < number < last_line
            if is_amid or re.search(r"\d", text):
                others.append(number)
    if doubtful:
        hints.warnings.append(
            f"what begins with # was left out, though it could be data: {listed('line', doubtful)}"
        )
    if others:
        hints.notes.append(f"Left out as comments: {listed('line', others)}.")


def _could_be_a_row(text: str, layout: Layout) -> bool:
    cells = split(re.sub(r'^\s*("?)[# ]+', r"\1", text), layout.delimiter)
    if layout.widest == 1:
        is_one_word = len(text.split()) == 1 and bool(text.strip("# "))
        return is_one_word or any(map(is_number, cells))
    if layout.delimiter == WHITESPACE and sum(map(is_number, cells)) <= len(cells) / 2:
        return False
    return 1 < len(cells) <= layout.widest and any(map(is_number, cells))
