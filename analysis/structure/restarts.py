"""A clock that goes back within what should be one run."""

from typing import NamedTuple

import numpy as np

from .column_table import Codes, ColumnTable

_NEAR_THE_START = 0.02
_MOST_RESTARTS = 0.1
"""As a share of the rows. A clock that goes back more often belongs to rows out of order."""


class Repair(NamedTuple):
    sheet: ColumnTable
    starts: Codes
    remark: str = ""


def with_clock_in_order(sheet: ColumnTable, starts: Codes, clock: str) -> Repair:
    """The rows, and where runs begin among them, so that time only moves on within a run."""
    times = sheet[clock]
    backs = np.setdiff1d(np.flatnonzero(times[1:] < times[:-1]) + 1, starts)
    if not len(backs):
        return Repair(sheet, starts)
    where = f"column {clock!r} goes back at {sheet.place(backs[0])}"
    first, last = np.nanmin(times), np.nanmax(times)
    usual_step = (last - first) * (len(starts) + len(backs)) / len(times)
    if np.all(times[backs] - first <= max(_NEAR_THE_START * (last - first), 5 * usual_step)) and (
        np.all(times[backs - 1] - times[backs] > 0.1 * (last - first))
    ):
        starts = np.union1d(starts, backs)
        remark = (
            f"{where} to its start, so the rows were taken as {len(starts):,} runs of one system; "
            "if they are not, label them in a column"
        )
        return Repair(sheet, starts, remark)
    run = np.searchsorted(starts, np.arange(len(sheet)), side="right")
    shallow = np.median(times[backs - 1] - times[backs]) < 3 * usual_step
    if len(backs) > _MOST_RESTARTS * len(sheet) or (shallow and len(backs) > 3):
        remark = f"{where}, and {len(backs) - 1:,} more times, so the rows were sorted by it"
        return Repair(sheet.take(np.lexsort((times, run))), starts, remark)
    kept = np.ones(len(sheet), bool)
    for back in backs:
        earlier = slice(starts[run[back] - 1], back)
        kept[earlier] &= times[earlier] < times[back]
    remark = (
        f"{where}, as after a restart; {np.sum(~kept):,} earlier rows cover the same time twice, "
        "and were left out"
    )
    return Repair(sheet.take(kept), np.flatnonzero(np.diff(run[kept], prepend=0)), remark)
