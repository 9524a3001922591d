"""The table output of NetLogo's BehaviorSpace."""

import re
from dataclasses import replace

import pandas as pd

from ...._runtime.checks import InputError
from ..source import Source
from ..text.delimited import read_delimited

NAME = "NetLogo"
_RUN = "[run number]"
_STEP = "[step]"
_HEADER = re.compile(r'^"?\[run number\]"?[,;\t].*\[step\]', re.MULTILINE)


def recognises(source: Source) -> bool:
    has_title = re.match(r'\s*"?BehaviorSpace results', source.opening)
    return bool(has_title or _HEADER.search(source.opening))


def parse(source: Source) -> pd.DataFrame:
    header = _HEADER.search(source.opening)
    if header is None:
        raise InputError(
            "it is the spreadsheet, statistics or lists output of NetLogo's BehaviorSpace; run "
            "the experiment with table output"
        )
    line = source.opening.count("\n", 0, header.start()) + 1
    options = replace(source.options, header=source.options.header or line)
    hints = source.hints
    table = read_delimited(source.text(), options, hints)
    if _RUN not in table or _STEP not in table:
        return table
    if not all(table[name].dtype.kind in "iuf" for name in (_RUN, _STEP)):
        return table  # a bad cell, which is reported as in any table
    names = table.columns.tolist()
    parameters = names[names.index(_RUN) + 1 : names.index(_STEP)]
    hints.run = _RUN
    hints.settings = parameters
    hints.systems = [name for name in parameters if _is_design_factor(table, name)]
    hints.weight = "rows"
    if table[_RUN].is_unique:
        hints.rows = "replications"  # the last step is then a result, such as a time to extinction
        if table[_STEP].nunique() == 1:
            hints.settings = [*parameters, _STEP]
    else:
        hints.rows = "series"
        hints.clock = _STEP
    # Runs are written as they finish, and those that run side by side interleave.
    return table.sort_values(_RUN, kind="stable")


def _is_design_factor(table: pd.DataFrame, name: str) -> bool:
    return table[name].nunique() > 1 and not re.search(r"(?i)(\b|_)seed\b", name)
