"""Grace's .xvg files, which GROMACS writes."""

import re

import pandas as pd

from ...._runtime.checks import InputError
from ..source import Source
from ..text.delimited import read_columns
from ..text.streaming import Text

NAME = "Grace"
_COMMAND = re.compile(r"^ *@ *(title|[xy]axis|type|s\d+ +legend|with|target)\b", re.I | re.M)
_LEGEND = re.compile(r'^ *@ *(?:s(\d{1,6}) +legend|legend +string +(\d{1,6})) +"(.*)"', re.M)
_NOT_DATA = re.compile(rb"^[ \t]*+[@#&].*", re.MULTILINE)
_GREEK = dict(zip("abcdefghlmnpqrstwDFGLSW", "αβχδεφγηλμνπθρστωΔΦΓΛΣΩ", strict=True))


def recognises(source: Source) -> bool:
    return bool(_COMMAND.search(source.opening))


def parse(source: Source) -> pd.DataFrame:
    data = source.utf8()
    commands = b"\n".join(_NOT_DATA.findall(data)).decode()
    rows = _NOT_DATA.sub(b"", data)
    _, *later_sets = re.split(rb"(?m)^ *&", data, maxsplit=1)
    if any(_NOT_DATA.sub(b"", b"&" + text).strip() for text in later_sets):
        raise InputError("it is a Grace file of several data sets, separated by &; keep only one")
    width = len(rows.lstrip().partition(b"\n")[0].split())
    table = read_columns(Text(rows), _names(commands, width), source.options, source.hints)
    axis = _label(commands, "xaxis +label")
    source.hints.rows = "series"
    source.hints.weight = "rows"
    if width > 1:
        source.hints.clock = table.columns[0]
    if axis and not re.match(r"(time|t|step|frame)\b", axis, re.IGNORECASE):
        source.hints.warnings.append(f"the rows run over {axis!r}, so they may be no time series")
    return table


def _names(commands: str, width: int) -> list[str]:
    legends = {int(new or old): _plain(text) for new, old, text in _LEGEND.findall(commands)}
    if width <= 2 and not legends:
        quantity = _label(commands, "yaxis +label")
        is_only_a_unit = quantity.startswith("(") or not quantity
        legends[0] = f"{_label(commands, 'title')} {quantity}" if is_only_a_unit else quantity
    series = [legends.get(at, "").strip() or f"column {at + 2}" for at in range(max(1, width - 1))]
    return [_label(commands, "xaxis +label") or "time", *series] if width > 1 else series


def _label(commands: str, command: str) -> str:
    found = re.search(rf'^ *@ *{command} +"(.*)"', commands, re.MULTILINE)
    return _plain(found[1]) if found else ""


def _plain(text: str) -> str:
    """Remove Grace's codes for fonts, superscripts and subscripts."""
    text = re.sub(r"\\[x8](\w+)", lambda m: "".join(_GREEK.get(c, c) for c in m[1]), text)
    return " ".join(re.sub(r"\\f\{[^{}]*\}|\\[sSN0-9]", "", text).split())
