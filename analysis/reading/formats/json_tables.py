"""JSON and JSON Lines."""

import json
import re
from typing import Any

import numpy as np
import pandas as pd

from ...._runtime.checks import InputError
from .. import limits
from ..cells import distinct_names, table_of_values
from ..hints import listed
from ..source import Source
from .json_shapes import NO_TABLE, check_values, columns_of, is_container

NAME = "JSON"

_START = re.compile(
    r"""\s*(\{\s*["'{}]|\[\s*([\[{"\]]|(-?[\d.]+([eE][-+]?\d+)?|-?Infinity|NaN|null|true|false)"""
    r"\s*[,\]]))"
)
_STRING = re.compile(rb'"(?:[^"\\]++|\\.?)*+"?')
_ALL_BUT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))
_SPACE = re.compile(r"[\s\x1e]*")


def recognises(source: Source) -> bool:
    return source.options.delimiter is None and bool(_START.match(source.opening))


def parse(source: Source) -> pd.DataFrame:
    data = source.utf8()
    _check_limits(data)
    documents, lines = _documents(data.decode())
    columns = columns_of(documents[0] if len(documents) == 1 else documents, source.hints)
    length = max(map(len, columns.values()), default=0)
    limits.check_shape(length, len(columns))
    check_values(length * len(columns))
    if len(lines) == length > 1:
        index = pd.Index(lines, name="line")
    else:
        index = pd.RangeIndex(1, length + 1, name="record")
    nested = {name for name, cells in columns.items() if any(map(is_container, cells))}
    if len(nested) == len(columns):
        raise InputError(NO_TABLE)
    if nested:
        names = listed("field", sorted(map(repr, nested)))
        source.hints.notes.append(f"Left out, as lists or records: {names}.")
    flat = {_whole(name): _array(columns[name], length) for name in columns if name not in nested}
    return table_of_values(flat, index, source.options.decimal, source.hints)


def _check_limits(data: bytes) -> None:
    """Before parsing, which takes many times the memory of the text."""
    check_values(sum(map(data.count, (b",", b"[", b"{", b"\n"))))
    brackets = np.frombuffer(_STRING.sub(b"", data).translate(None, _ALL_BUT_BRACKETS), np.uint8)
    steps = np.where((brackets == ord("[")) | (brackets == ord("{")), np.int8(1), np.int8(-1))
    if steps.cumsum(dtype=np.int32).max(initial=0) > limits.MAX_JSON_DEPTH:
        raise InputError(f"it is JSON nested over the limit of {limits.MAX_JSON_DEPTH} levels")


def _documents(text: str) -> tuple[list[Any], list[int]]:
    """One for JSON, many for JSON Lines; and the line on which each begins."""
    decoder = json.JSONDecoder(object_pairs_hook=_object, parse_int=_integer)
    documents = []
    lines = []
    line = 1
    start = end = 0
    while (following := _SPACE.match(text, end).end()) < len(text):  # pyright: ignore[reportOptionalMemberAccess]
        line += text.count("\n", start, following)
        start = following
        try:
            document, end = decoder.raw_decode(text, start)
        except json.JSONDecodeError as error:
            raise InputError(f"line {error.lineno}: it is not valid JSON ({error.msg})") from None
        documents.append(document)
        lines.append(line)
    return documents, lines


def _integer(digits: str) -> int | float:
    return int(digits) if len(digits) <= 20 else float(digits)


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) == len(pairs):
        return found
    keys, values = zip(*pairs, strict=True)
    return dict(zip(distinct_names(keys), values, strict=True))


def _array(cells: list[Any], length: int) -> np.ndarray:
    cells = cells + [None] * (length - len(cells))
    if all(type(cell) is int and abs(cell) < 2**63 for cell in cells):
        return np.array(cells)
    if any(isinstance(cell, str) for cell in cells):
        return np.array([*map(_whole, cells)], dtype=object)
    return np.array(cells, dtype=float)


def _whole(cell: Any) -> Any:
    """JSON can spell half a character, which no terminal could print."""
    return cell.encode(errors="replace").decode() if isinstance(cell, str) else cell
