"""JSON and JSON Lines, holding records, rows, columns or one of the layouts of pandas."""

import json
import re
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from ...._runtime.checks import InputError
from .. import limits
from ..cells import distinct_names, table_of_values
from ..hints import Hints, listed
from ..source import Source

NAME = "JSON"

_START = re.compile(
    r"""\s*(\{\s*["'{}]|\[\s*([\[{"\]]|(-?[\d.]+([eE][-+]?\d+)?|-?Infinity|NaN|null|true|false)"""
    r"\s*[,\]]))"
)
_STRING = re.compile(rb'"(?:[^"\\]++|\\.?)*+"?')
_ALL_BUT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))
_SPACE = re.compile(r"[\s\x1e]*")
_Columns = dict[str, list[Any]]
_NUMBERED = re.compile(r"\D{0,20}\d+")
_NO_TABLE = (
    "it is JSON, but not a table: give a list of numbers or of records, or an object of columns"
)


def recognises(source: Source) -> bool:
    return source.options.delimiter is None and bool(_START.match(source.opening))


def parse(source: Source) -> pd.DataFrame:
    data = source.utf8()
    _check_limits(data)
    documents, lines = _documents(data.decode())
    columns = _columns_of(documents[0] if len(documents) == 1 else documents, source.hints)
    length = max(map(len, columns.values()), default=0)
    limits.check_shape(length, len(columns))
    _check_values(length * len(columns))
    if len(lines) == length > 1:
        index = pd.Index(lines, name="line")
    else:
        index = pd.RangeIndex(1, length + 1, name="record")
    nested = {name for name, cells in columns.items() if any(map(_is_container, cells))}
    if len(nested) == len(columns):
        raise InputError(_NO_TABLE)
    if nested:
        names = listed("field", sorted(map(repr, nested)))
        source.hints.notes.append(f"Left out, as lists or records: {names}.")
    flat = {
        _without_surrogates(name): _array(columns[name], length)
        for name in columns
        if name not in nested
    }
    return table_of_values(flat, index, source.options.decimal, source.hints)


def _check_limits(data: bytes) -> None:
    """Check the size and depth before parsing, which takes many times the memory of the text."""
    _check_values(sum(map(data.count, (b",", b"[", b"{", b"\n"))))
    brackets = np.frombuffer(_STRING.sub(b"", data).translate(None, _ALL_BUT_BRACKETS), np.uint8)
    steps = np.where((brackets == ord("[")) | (brackets == ord("{")), np.int8(1), np.int8(-1))
    if steps.cumsum(dtype=np.int32).max(initial=0) > limits.MAX_JSON_DEPTH:
        raise InputError(f"it is JSON nested over the limit of {limits.MAX_JSON_DEPTH} levels")


def _documents(text: str) -> tuple[list[Any], list[int]]:
    """Parse the documents (JSON Lines has many), and find the line on which each begins."""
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
        return np.array([*map(_without_surrogates, cells)], dtype=object)
    return np.array(cells, dtype=float)


def _without_surrogates(cell: Any) -> Any:
    """Replace lone surrogates, which JSON can spell but a terminal cannot print."""
    return cell.encode(errors="replace").decode() if isinstance(cell, str) else cell


def _is_container(value: object) -> bool:
    return isinstance(value, list | dict)


def _columns_of(value: Any, hints: Hints) -> _Columns:
    if isinstance(value, list):
        return _from_list(value)
    if not isinstance(value, dict):
        raise InputError(_NO_TABLE)
    if isinstance(value.get("columns"), list) and isinstance(value.get("data"), list):
        return _from_rows(value["data"], value["columns"])
    if "schema" in value and isinstance(value.get("data"), list):
        return _from_list(value["data"])
    parts = {key: part for key, part in value.items() if _is_container(part)}
    if not parts:
        return _from_records([value])
    if len(parts) == len(value) > 1 and all(isinstance(part, dict) for part in parts.values()):
        if _are_numbered(parts) and not all(map(_are_numbered, parts.values())):
            return {"id": list(parts)} | _from_records(list(parts.values()))
        if all(map(_are_numbered, parts.values())):
            return _from_indexed_columns(parts)
    return _from_parts(value, hints)


def _from_parts(whole: dict[str, Any], hints: Hints) -> _Columns:
    """Take an object's lists as columns, or find the one table that stands beside its settings."""
    lists = {key: part for key, part in whole.items() if isinstance(part, list) and part}
    tables = {key: part for key, part in lists.items() if any(map(_is_container, part))}
    objects = {key: part for key, part in whole.items() if isinstance(part, dict) and part}
    holders = {key: part for key, part in objects.items() if any(map(_is_container, part.values()))}
    used = tables or lists or holders or objects
    if not used or (len(used) > 1 and (tables or not lists)):
        raise InputError(_NO_TABLE)
    if others := [repr(key) for key in whole if key not in used]:
        hints.notes.append(f"Left out beside the table: {listed('key', others)}.")
    if used is lists:
        return lists
    (part,) = used.values()
    if used is objects and _are_numbered(part):
        return _from_indexed_columns(objects)
    return _columns_of(part, hints)


def _are_numbered(keys: Iterable[str]) -> bool:
    return all(map(_NUMBERED.fullmatch, keys))


def _from_indexed_columns(columns: dict[str, dict[str, Any]]) -> _Columns:
    keys = dict.fromkeys(key for column in columns.values() for key in column)
    _check_values(len(keys) * len(columns))
    return {name: [column.get(key) for key in keys] for name, column in columns.items()}


def _from_list(items: list[Any]) -> _Columns:
    if not any(map(_is_container, items)):
        return {"column 1": items}
    if all(isinstance(item, dict) for item in items):
        return _from_records(items)
    if isinstance(items[0], list) and all(isinstance(cell, str) for cell in items[0]):
        return _from_rows(items[1:], items[0])
    width = len(items[0]) if isinstance(items[0], list) else 0
    return _from_rows(items, [f"column {i + 1}" for i in range(width)])


def _from_rows(rows: list[Any], names: list[Any]) -> _Columns:
    for number, row in enumerate(rows, 1):
        if not isinstance(row, list) or len(row) != len(names):
            raise InputError(f"it is JSON, but not a table: row {number} is unlike the first")
    return {
        name: [row[at] for row in rows] for at, name in enumerate(distinct_names(map(str, names)))
    }


def _from_records(records: list[dict[str, Any]]) -> _Columns:
    flat = [_flattened(record) for record in records]
    names = dict.fromkeys(name for record in flat for name in record)
    _check_values(len(flat) * len(names))
    return {name: [record.get(name) for record in flat] for name in names}


def _flattened(record: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    flat = {}
    for key, value in record.items():
        name = prefix + key
        entries = _flattened(value, f"{name}.") if isinstance(value, dict) else {name: value}
        if twice := [entry for entry in entries if entry in flat]:
            raise InputError(f"two fields of a JSON record are called {min(twice)!r}")
        flat |= entries
    return flat


def _check_values(count: int) -> None:
    if count > limits.MAX_OBJECTS:
        raise InputError(f"it is JSON over the limit of {limits.MAX_OBJECTS:,} values")
