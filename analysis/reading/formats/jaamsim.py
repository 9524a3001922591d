"""JaamSim's run outputs. After each scenario comes a row of means and half-widths."""

from dataclasses import replace

import pandas as pd

from ..hints import listed
from ..source import Source
from ..text.delimited import read_delimited
from ..text.lines import SplitLine, split

NAME = "JaamSim"


def recognises(source: Source) -> bool:
    return _header(source) is not None


def _header(source: Source) -> SplitLine | None:
    """Find the header. Half-widths have no name, and outputs are named like [Queue].Length."""
    for number, line in enumerate(source.opening.lower().split("\n")[:20], 1):
        for delimiter in "\t,;" if "replication" in line else "":
            names = split(line, delimiter)
            if {"scenario", "replication"} <= set(names) and ("" in names or "]." in line):
                return SplitLine(number, names)
    return None


def parse(source: Source) -> pd.DataFrame:
    header = _header(source)
    assert header is not None
    hints = source.hints
    if any(source.opening.split("\n")[: header.number - 1]):
        hints.notes.append(f"Left out: all above the header, which is line {header.number}.")
    table = read_delimited(source.text(), replace(source.options, header=header.number), hints)
    names = {name.lower(): name for name in table.columns}
    if "replication" not in names or "scenario" not in names:
        return table
    hints.run = names["replication"]
    hints.systems = [names["scenario"]]
    scenarios = table[names["scenario"]]
    is_summary = table[hints.run].isna() & (scenarios != scenarios.shift(-1))
    if is_summary.any():
        lines = listed("line", table.index[is_summary].tolist())
        hints.notes.append(f"Left out as a scenario's means, with no replication: {lines}.")
    table = table.loc[~is_summary]
    unnamed = table.filter(regex=r"^unnamed \d+$")
    return table.drop(columns=unnamed.columns[unnamed.isna().all()])
