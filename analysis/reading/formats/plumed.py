"""PLUMED's COLVAR files."""

import math
import re

import pandas as pd

from ...._runtime.checks import InputError
from ..hints import listed
from ..numerals import value
from ..source import Source
from ..text.delimited import read_columns
from ..text.streaming import Text

NAME = "PLUMED"
_FIELDS = re.compile(r"^ *#! *FIELDS[ \t]+(.*)", re.MULTILINE)
_BOUND = re.compile(r"^ *#! *SET[ \t]+(min|max)_(\S+)[ \t]+(\S+)", re.MULTILINE)
_COMMENT = re.compile(rb"^[ \t]*+#.*", re.MULTILINE)


def recognises(source: Source) -> bool:
    return bool(_FIELDS.search(source.opening))


def parse(source: Source) -> pd.DataFrame:
    data = source.utf8()
    comments = b"\n".join(_COMMENT.findall(data)).decode()
    headers = [fields.split() for fields in _FIELDS.findall(comments)]
    if not headers or any(header != headers[0] for header in headers):
        raise InputError(
            "its PLUMED FIELDS change within the file; give each part a file of its own"
        )
    hints = source.hints
    table = read_columns(Text(_COMMENT.sub(b"", data)), headers[0], source.options, hints)
    if len(headers) > 1:
        hints.notes.append(f"The header comes {len(headers)} times, so the run was restarted.")
    hints.rows = "series"
    hints.weight = "rows"
    if "time" in table:
        hints.clock = "time"
    else:
        hints.warnings.append("this PLUMED file has no time, so it may be a grid and not a run")
    bounds = {(end, name): _bound(text) for end, name, text in _BOUND.findall(comments)}
    for name in table.columns:
        if ("min", name) in bounds and ("max", name) in bounds:
            hints.periodic[name] = [bounds["min", name], bounds["max", name]]
    if hints.periodic:
        hints.notes.append(f"Declared periodic: {listed('column', [*map(repr, hints.periodic)])}.")
    return table


def _bound(text: str) -> float:
    """Parse a bound such as 6.28, -pi, 2*pi or pi/2."""
    multiple = re.fullmatch(r"([-+]?)(?:([\d.]+)\*?)?pi(?:/([1-9]\d?))?", text, re.IGNORECASE)
    sign, factor, divisor = multiple.groups() if multiple else ("", text, None)
    number = value(sign + (factor or "1"), ".")
    if number is None:
        raise InputError(f"{text!r} is not a bound that a periodic variable can have")
    return number * math.pi / int(divisor or 1) if multiple else number
