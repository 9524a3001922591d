"""Quoted cells that hold line breaks."""

import re

_ALL_BUT_QUOTES = bytes(set(range(256)) - set(b'"\n'))
_CLOSED_CELL = re.compile(rb'(?<![^,;|\t ])"(?:[^"]|"")*+"')
_OPENING = re.compile(rb'(?<![^,;|\t ])"')
_CLOSING = re.compile(rb'(?:[^"]|"")*+"(?![^,;|\t ])')
_MOST_LINES = 100


def has_open_quotes(data: bytes) -> bool:
    """Whether any line has an odd number of quotation marks."""
    return b'"' in data and b'"' in data.translate(None, _ALL_BUT_QUOTES).replace(b'""', b"")


def one_line_a_record(data: bytes) -> tuple[bytes, list[int]]:
    """Also the lines that took in later ones. Those become blank, so the numbering stays."""
    if not has_open_quotes(data):
        return data, []
    lines = data.split(b"\n")
    joined = []
    for at in range(len(lines)):
        if not lines[at].lstrip().startswith(b"#") and (end := _record_end(lines, at)) > at:
            record = b" ".join(lines[at : end + 1])
            lines[at : end + 1] = [record] + [b""] * (end - at)
            joined.append(at + 1)
    return b"\n".join(lines), joined


def _is_left_open(line: bytes) -> bool:
    return b'"' in line and bool(_OPENING.search(_CLOSED_CELL.sub(b"x", line)))


def _record_end(lines: list[bytes], start: int) -> int:
    """`start` itself if its quotes are closed there, or never properly."""
    if not _is_left_open(lines[start]):
        return start
    for at in range(start + 1, min(start + _MOST_LINES, len(lines))):
        if closing := _CLOSING.match(lines[at]):
            if not _is_left_open(lines[at][closing.end() :]):
                return at
        elif b'"' in lines[at].replace(b'""', b""):
            break
    return start
