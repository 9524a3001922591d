"""JaamSim's run outputs. After each scenario comes a row of means and half-widths."""

import re
from dataclasses import replace

import pandas as pd

from ..hints import listed
from ..source import Source
from ..text.delimited import read_delimited

NAME = "JaamSim"
_HEADER = re.compile(r'^"?Scenario"?([\t,;])"?Replication"?\1.*', re.MULTILINE)


def recognises(source: Source) -> bool:
    """The half-widths' columns have no names, and the outputs' names are like [Queue].Length."""
    header = _HEADER.search(source.opening)
    if header is None:
        return False
    return "]." in header[0] or header[1] * 2 in header[0] or header[0].endswith(header[1])


def parse(source: Source) -> pd.DataFrame:
    header = _HEADER.search(source.opening)
    assert header is not None
    line = source.opening.count("\n", 0, header.start()) + 1
    hints = source.hints
    if source.opening[: header.start()].strip():
        hints.notes.append(f"Left out: all above the header, which is line {line}.")
    options = replace(source.options, delimiter=header[1], header=line)
    table = read_delimited(source.text(), options, hints)
    if "Replication" not in table:
        return table
    is_summary = table["Replication"].isna()
    if is_summary.any():
        lines = listed("line", table.index[is_summary].tolist())
        hints.notes.append(f"JaamSim's means of each scenario were left out: {lines}.")
    table = table[~is_summary]
    unnamed = table.filter(regex=r"^unnamed \d+$")
    table = table.drop(columns=unnamed.columns[unnamed.isna().all()])
    hints.run = "Replication"
    hints.systems = ["Scenario"]
    return table
