"""The monitors of R's simmer, saved as delimited text."""

import re

import pandas as pd

from ..source import Source
from ..text.delimited import read_delimited

NAME = "simmer"
_RESOURCES = {"resource", "time", "server", "queue", "capacity", "queue_size"}
_ARRIVALS = {"name", "start_time", "end_time", "activity_time"}


def recognises(source: Source) -> bool:
    lines = (set(re.findall(r"\w+", line)) for line in source.opening.split("\n")[:10])
    return any(names >= _RESOURCES or names >= _ARRIVALS for names in lines)


def parse(source: Source) -> pd.DataFrame:
    hints = source.hints
    table = read_delimited(source.text(), source.options, hints)
    if "replication" in table:
        hints.run = "replication"
    if "resource" in table:
        hints.systems = ["resource"]
    if set(table.columns) >= _RESOURCES:
        # A row is the state just after a change, and holds until that resource's next row.
        hints.clock = "time"
        hints.weight = "time"
        hints.settings = [name for name in ("capacity", "queue_size", "limit") if name in table]
    elif set(table.columns) >= _ARRIVALS:
        hints.weight = "rows"
        hints.settings = ["start_time", "end_time"]
    return table
