"""The shapes in which JSON holds a table: records, rows, columns, and those of pandas."""

import re
from collections.abc import Iterable
from typing import Any

from ...._runtime.checks import InputError
from .. import limits
from ..cells import distinct_names
from ..hints import Hints, listed

Columns = dict[str, list[Any]]
_NUMBERED = re.compile(r"\D{0,20}\d+")
NO_TABLE = (
    "it is JSON, but not a table: give a list of numbers or of records, or an object of columns"
)


def is_container(value: object) -> bool:
    return isinstance(value, list | dict)


def columns_of(value: Any, hints: Hints) -> Columns:
    if isinstance(value, list):
        return _from_list(value)
    if not isinstance(value, dict):
        raise InputError(NO_TABLE)
    if isinstance(value.get("columns"), list) and isinstance(value.get("data"), list):
        return _from_rows(value["data"], value["columns"])
    if "schema" in value and isinstance(value.get("data"), list):
        return _from_list(value["data"])
    parts = {key: part for key, part in value.items() if is_container(part)}
    if not parts:
        return _from_records([value])
    if len(parts) == len(value) > 1 and all(isinstance(part, dict) for part in parts.values()):
        if _are_numbered(parts) and not all(map(_are_numbered, parts.values())):
            return {"id": list(parts)} | _from_records(list(parts.values()))
        if all(map(_are_numbered, parts.values())):
            return _from_indexed_columns(parts)
    return _from_parts(value, hints)


def _from_parts(whole: dict[str, Any], hints: Hints) -> Columns:
    """Lists as columns, or the one table that is wrapped in its settings."""
    lists = {key: part for key, part in whole.items() if isinstance(part, list) and part}
    tables = {key: part for key, part in lists.items() if any(map(is_container, part))}
    objects = {key: part for key, part in whole.items() if isinstance(part, dict) and part}
    holders = {key: part for key, part in objects.items() if any(map(is_container, part.values()))}
    used = tables or lists or holders or objects
    if not used or (len(used) > 1 and (tables or not lists)):
        raise InputError(NO_TABLE)
    if others := [repr(key) for key in whole if key not in used]:
        hints.notes.append(f"Left out beside the table: {listed('key', others)}.")
    if used is lists:
        return lists
    (part,) = used.values()
    if used is objects and _are_numbered(part):
        return _from_indexed_columns(objects)
    return columns_of(part, hints)


def _are_numbered(keys: Iterable[str]) -> bool:
    return all(map(_NUMBERED.fullmatch, keys))


def _from_indexed_columns(columns: dict[str, dict[str, Any]]) -> Columns:
    keys = dict.fromkeys(key for column in columns.values() for key in column)
    check_values(len(keys) * len(columns))
    return {name: [column.get(key) for key in keys] for name, column in columns.items()}


def _from_list(items: list[Any]) -> Columns:
    if not any(map(is_container, items)):
        return {"column 1": items}
    if all(isinstance(item, dict) for item in items):
        return _from_records(items)
    if isinstance(items[0], list) and all(isinstance(cell, str) for cell in items[0]):
        return _from_rows(items[1:], items[0])
    width = len(items[0]) if isinstance(items[0], list) else 0
    return _from_rows(items, [f"column {i + 1}" for i in range(width)])


def _from_rows(rows: list[Any], names: list[Any]) -> Columns:
    for number, row in enumerate(rows, 1):
        if not isinstance(row, list) or len(row) != len(names):
            raise InputError(f"it is JSON, but not a table: row {number} is unlike the first")
    return {
        name: [row[at] for row in rows] for at, name in enumerate(distinct_names(map(str, names)))
    }


def _from_records(records: list[dict[str, Any]]) -> Columns:
    flat = [_flattened(record) for record in records]
    names = dict.fromkeys(name for record in flat for name in record)
    check_values(len(flat) * len(names))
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


def check_values(count: int) -> None:
    if count > limits.MAX_OBJECTS:
        raise InputError(f"it is JSON over the limit of {limits.MAX_OBJECTS:,} values")
