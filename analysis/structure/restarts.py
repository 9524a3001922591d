"""Interpret a clock that goes back within a run: as a new run, as disorder, or as a restart."""

from typing import NamedTuple

import numpy as np

from .column_table import Codes, ColumnTable

# A new run returns to about the start. Its first event may come a little later than the last run's.
MAX_START_OFFSET = 0.02  # as a proportion of the clock's range
MAX_START_STEPS = 5  # the same allowance in mean steps, for runs with few rows
MIN_NEW_RUN_FALL = 0.1  # as a proportion of the range; a smaller fall is disorder near the start

# Restarts are rare and go far back, whereas rows out of order cause many small falls.
MAX_RESTART_PROPORTION = 0.1  # of the rows
MIN_RESTART_STEPS = 3  # the median fall, in mean steps
MAX_SMALL_RESTARTS = 3  # this many small falls may still be restarts


class OrderedRows(NamedTuple):
    table: ColumnTable
    starts: Codes
    remark: str = ""


def with_clock_in_order(table: ColumnTable, starts: Codes, clock: str) -> OrderedRows:
    """Split, sort or drop rows so that the clock never goes back within a run."""
    times = table[clock]
    falls = np.setdiff1d(np.flatnonzero(times[1:] < times[:-1]) + 1, starts)
    if not len(falls):
        return OrderedRows(table, starts)
    where = f"column {clock!r} goes back at {table.place(falls[0])}"
    first = np.nanmin(times)
    span = np.nanmax(times) - first
    mean_step = span * (len(starts) + len(falls)) / len(times)
    depths = times[falls - 1] - times[falls]
    near_start = times[falls] - first <= max(MAX_START_OFFSET * span, MAX_START_STEPS * mean_step)
    if np.all(near_start) and np.all(depths > MIN_NEW_RUN_FALL * span):
        starts = np.union1d(starts, falls)
        remark = (
            f"{where} to its start, so the rows were taken as {len(starts):,} runs of one system; "
            "if they are not, label them in a column"
        )
        return OrderedRows(table, starts, remark)
    run = np.searchsorted(starts, np.arange(len(table)), side="right")
    small = np.median(depths) < MIN_RESTART_STEPS * mean_step
    frequent = len(falls) > MAX_RESTART_PROPORTION * len(table)
    if frequent or (small and len(falls) > MAX_SMALL_RESTARTS):
        remark = f"{where}, and {len(falls) - 1:,} more times, so the rows were sorted by it"
        return OrderedRows(table.take(np.lexsort((times, run))), starts, remark)
    kept = np.ones(len(table), bool)
    for fall in falls:
        earlier = slice(starts[run[fall] - 1], fall)
        kept[earlier] &= times[earlier] < times[fall]
    remark = (
        f"{where}, as after a restart; {np.sum(~kept):,} earlier rows cover the same time twice, "
        "and were left out"
    )
    return OrderedRows(table.take(kept), np.flatnonzero(np.diff(run[kept], prepend=0)), remark)
