"""Patterns in a column that show it was set, and not measured."""

import math
import re

import numpy as np

from . import names
from .column_table import Codes, ColumnTable, codes_of, stretch_starts
from .names import is_called

MOST_LABELS = 50
_MOST_IN_TURN = 10
"""A column that counts up through more values in each run is a step, and not a setting."""
_FEWEST_ROWS = 8
GLANCE = 2000
_NUMBERED = re.compile(r"(\D*)\d+")


def wanders(sheet: ColumnTable, name: str, codes: Codes) -> bool:
    """Whether its values come and go, some far more often than others."""
    counts = np.bincount(codes[codes >= 0])
    comes_and_goes = len(stretch_starts(codes)) > 2 * len(counts)
    uneven = counts.max() > 2 * counts.min() or _clock_runs_through(sheet, codes)
    return sheet.is_plain(name) and comes_and_goes and uneven


def is_swept(
    sheet: ColumnTable, name: str, codes: Codes, run: str | None, runs: Codes | None
) -> bool:
    """Whether the values lie in a pattern that no random output would make."""
    values = codes.max() + 1
    if np.median(np.bincount(codes)) < 2 or _is_numbering(sheet, name, codes):
        return False
    if run is None or runs is None or runs.min() < 0 or runs.max() == 0:
        whole = not sheet.is_plain(name) or not np.any(sheet[name][:GLANCE].astype(float) % 1)
        balanced = _is_balanced(codes, whole) and not _clock_runs_through(sheet, codes)
        return balanced or _is_patterned(sheet, codes)
    count = runs.max() + 1
    if count == len(sheet):  # runs are written as they finish, but numbered as they were planned
        order = np.argsort(sheet.labels(run), kind="stable")
        return _is_patterned(sheet, codes) or _is_patterned(sheet, codes[order])
    cells = codes_of(runs.astype(np.int64) * values + codes)
    sizes = np.bincount(cells)
    if len(sizes) == count:  # fixed within each run
        return values < count and sizes.min() >= 2
    crossed = len(sizes) >= 0.7 * count * values
    one_row_each = sizes.max() == 1
    balanced = sizes.min() == sizes.max() and len(sheet) >= 2 * _FEWEST_ROWS
    if crossed and (one_row_each or balanced) and not _clock_runs_through(sheet, codes):
        return True
    one_stretch_each = len(stretch_starts(cells)) == len(sizes) and sizes.min() >= 2
    runs_begin_again = len(stretch_starts(runs)) > count
    if len(stretch_starts(codes)) == values and runs_begin_again:
        return True
    return crossed and one_stretch_each and not _clock_runs_through(sheet, codes)


def _is_numbering(sheet: ColumnTable, name: str, codes: Codes) -> bool:
    """Whether it numbers the rows of each run: 1, 2, 3, ..., or patient1, patient2, ..."""
    if is_called(name, names.IDENTIFIER) and not sheet.is_text(name):
        return True
    if codes.max() < _MOST_IN_TURN or len(stretch_starts(codes)) < 0.9 * len(codes):
        return False
    if sheet.is_text(name):
        return _are_numbered(sheet, name)
    return sheet.is_plain(name) and np.mean(np.diff(sheet[name].astype(float)) > 0) > 0.8


def _are_numbered(sheet: ColumnTable, name: str) -> bool:
    matches = [_NUMBERED.fullmatch(str(label)) for label in sheet[name][:GLANCE].unique()]
    return len(matches) > _MOST_IN_TURN and all(matches)


def _is_patterned(sheet: ColumnTable, codes: Codes) -> bool:
    """In blocks of like sizes, or in strict rotation, and not as a state changes with the clock."""
    if len(codes) < _FEWEST_ROWS or _clock_runs_through(sheet, codes):
        return False
    values = codes.max() + 1
    starts = stretch_starts(codes)
    sizes = np.diff(starts, append=len(codes))
    if len(starts) == values:
        alike = sizes.min() >= max(3, 0.75 * sizes.max())
        return bool(alike or _something_restarts(sheet, starts))
    turns = codes[starts]
    rotates = np.array_equal(turns[values:], turns[:-values]) and len(turns) >= 2 * values
    return rotates and np.ptp(sizes[:-1]) == 0


def _something_restarts(sheet: ColumnTable, starts: Codes) -> bool:
    """Whether a counter or clock goes back at these rows, and nowhere else."""
    for name in filter(sheet.is_plain, sheet.names[:MOST_LABELS]):
        rises = sheet[name][1:] > sheet[name][:-1]
        if np.array_equal(np.flatnonzero(~rises) + 1, starts[1:]):
            return len(sheet) >= 3 * len(starts)
    return False


def _clock_runs_through(sheet: ColumnTable, codes: Codes) -> bool:
    """Whether time moves on as the value changes, so that it is a state of one system."""
    changes = stretch_starts(codes)[1:]
    for name in filter(sheet.is_plain, sheet.names[:MOST_LABELS]):
        cells = sheet[name]
        uneven = cells.dtype.kind == "f" and np.any(cells[:GLANCE] % 1)
        if is_called(name, names.CLOCK) or name in sheet.dates or uneven:
            rising = np.mean(cells[1:] >= cells[:-1]) > 0.9 and len(cells) >= 2 * _FEWEST_ROWS
            if rising and np.mean(cells[changes] > cells[changes - 1]) > 0.6:
                return True
    return False


def untangles_a_log(sheet: ColumnTable, codes: Codes) -> bool:
    """Whether a count that jumps about moves by one, once the rows are taken apart."""
    if codes.max() >= _MOST_IN_TURN or len(sheet) < 40:
        return False
    own = codes[:GLANCE] == 0
    for name in filter(sheet.is_plain, sheet.names[:MOST_LABELS]):
        cells = sheet[name][:GLANCE].astype(float)
        if not np.isfinite(cells).all() or len(np.unique(cells[own])) < 3:
            continue
        steps = np.diff(cells[own])
        moves_by_one = np.all(np.abs(steps) <= 1) and np.sum(steps == -1) >= 10
        if moves_by_one and np.sum(np.abs(np.diff(cells)) > 1) >= 10:
            return True
    return False


def may_be_labels(sheet: ColumnTable, name: str) -> bool:
    """Too little evidence to split by, but enough to name the column in a warning."""
    codes = codes_of(sheet[name])
    counts = np.bincount(codes[codes >= 0])
    if codes.min() < 0 or not 1 < len(counts) <= min(MOST_LABELS, len(sheet) / 2):
        return False
    if sheet.is_text(name):
        return not _are_numbered(sheet, name)
    if not sheet.is_plain(name) or sheet[name].min() <= 0 or counts.min() < 3:
        return False
    if len(stretch_starts(codes)) == len(counts):
        return not _clock_runs_through(sheet, codes)
    all_common = len(counts) <= 8 and counts.min() >= max(8, counts.max() / 3)
    return all_common and _shifts_a_measurement(sheet, name, codes)


def _shifts_a_measurement(sheet: ColumnTable, name: str, codes: Codes) -> bool:
    """Whether it accounts for a quarter of the variance of a column that is no count."""
    counts = np.bincount(codes)
    for other in filter(sheet.is_plain, sheet.names[:MOST_LABELS]):
        cells = sheet[other].astype(float)
        if other == name or not np.isfinite(cells).all() or not np.any(cells % 1):
            continue
        cells = cells / np.abs(cells).max()
        means = np.bincount(codes, cells) / counts
        if means[codes].var() > (0.25 + 2 * len(counts) / len(cells)) * cells.var():
            return True
    return False


def _is_balanced(codes: Codes, whole: bool) -> bool:
    """Whether each value is there equally often, beyond chance. Fractions seldom tie at all."""
    counts = np.bincount(codes)
    if np.ptp(counts) or counts[0] < 3:
        return False
    values = len(counts)
    log_chance = math.lgamma(len(codes) + 1) - values * math.lgamma(counts[0] + 1)
    log_chance -= len(codes) * math.log(values)
    return log_chance < math.log(0.002) or (not whole and values >= 3)
