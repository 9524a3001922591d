"""Files that hold one replication each, as one table."""

from collections.abc import Mapping

import pandas as pd

from ..._runtime.checks import InputError
from .formats.omnet import SCALARS
from .hints import Hints


def joined_replications(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame | None:
    """One table, if these are the scalar results of single runs; otherwise None."""
    each = [Hints.of(table) for table in tables.values()]
    if not each or any(hints.format != SCALARS for hints in each):
        return None
    parts = [table.set_axis([name] * len(table)) for name, table in tables.items()]
    joined = pd.concat(parts).rename_axis("file")
    twice = joined["run"].duplicated(keep=False)
    if twice.any():
        raise InputError(f"{' and '.join(joined.index[twice][:2])} hold the same run")
    hints = Hints(format=each[0].format, rows="replications", run="replication")
    for name in "notes", "warnings", "systems", "settings":
        entries = (entry for own in each for entry in getattr(own, name))
        setattr(hints, name, list(dict.fromkeys(entries)))
    return hints.attach(joined)
