"""Which columns were set by the experimenter, and so split a table into systems."""

import re
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from . import names
from .names import is_called
from .sheet import Codes, Sheet, codes_of, stretch_starts

_MOST_LABELS = 50
_MOST_IN_TURN = 10
"""A column that counts up through more values in each run is a step, and not a setting."""
_FEWEST_ROWS = 8
_GLANCE = 2000
_NUMBERED = re.compile(r"(\D*)\d+")


@dataclass
class Design:
    systems: list[str] = field(default_factory=list)
    """Columns that name systems, or hold swept settings."""
    labels: list[str] = field(default_factory=list)
    """Columns that tell apart the records of one system, such as its stations."""
    pooled: list[str] = field(default_factory=list)
    """Columns that might do either, and are not split by."""


def find_design(
    sheet: Sheet, run: str | None, known: list[str], spared: set[str], split: bool
) -> Design:
    """What else divides the rows, given the `known` divisions. `spared` columns never do.

    Each division is sought within the largest part that the earlier ones leave, so that nested
    sweeps are found one by one. Without `split`, what is found is only reported as pooled.
    """
    design = Design()
    candidates = [name for name in sheet.names if name not in spared and _repeats(sheet, name)]
    if not candidates or len(sheet.names) == 1:
        return design
    part = sheet
    for name in known:
        part = _largest_part(part, name)
    while found := _next_division(part, run, candidates):
        is_label = is_called(found, names.LABEL) and not is_called(found, names.SYSTEM)
        if not split:
            design.pooled.append(found)
        elif is_label:
            design.labels.append(found)
        else:
            design.systems.append(found)
        candidates.remove(found)
        part = _largest_part(part, found)
    design.pooled += [name for name in candidates if _are_repeated_words(part, name)]
    return design


def _repeats(sheet: Sheet, name: str) -> bool:
    """A first sieve, which spares measurements any closer look."""
    if name in sheet.dates or is_called(name, names.RUN, names.CLOCK, names.ENTITY):
        return False
    glance = sheet[name][:_GLANCE]
    if is_called(name, names.SYSTEM):
        return len(pd.unique(glance)) < len(glance)
    return 2 * len(pd.unique(glance)) <= len(glance) + 1 and not pd.isna(glance).any()


def _largest_part(sheet: Sheet, name: str) -> Sheet:
    codes = codes_of(sheet.labels(name))
    return sheet.take(codes == np.bincount(codes).argmax())


def _next_division(sheet: Sheet, run: str | None, candidates: list[str]) -> str | None:
    if not candidates:
        return None
    runs = None if run is None else codes_of(sheet[run])
    by_name = sorted(candidates, key=lambda name: not is_called(name, names.SYSTEM))
    for name in by_name:
        codes = codes_of(sheet[name])
        if not 0 < codes.max() < len(sheet) - 1:
            continue
        if _is_named_so(sheet, name, codes):
            return name
        swept = codes.min() >= 0 and _is_swept(sheet, name, codes, run, runs)
        if swept and _leaves_variation(sheet, codes, run):
            return name
    return None


def _leaves_variation(sheet: Sheet, codes: Codes, run: str | None) -> bool:
    """Replications that repeat exactly look like a sweep, but nothing then varies within it."""
    part = codes == 0
    others = (name for name in sheet.names if name != run and not sheet.is_text(name))
    return any(len(pd.unique(sheet[name][part])) > 1 for name in others)


def _is_named_so(sheet: Sheet, name: str, codes: Codes) -> bool:
    if is_called(name, names.SYSTEM):
        # In a state log, `system` is the number in the system.
        return sheet.is_text(name) or not _wanders(sheet, name, codes)
    return is_called(name, names.LABEL) and codes.max() < _MOST_LABELS


def _wanders(sheet: Sheet, name: str, codes: Codes) -> bool:
    """Whether its values come and go, some far more often than others."""
    counts = np.bincount(codes[codes >= 0])
    comes_and_goes = len(stretch_starts(codes)) > 2 * len(counts)
    uneven = counts.max() > 2 * counts.min() or _clock_runs_through(sheet, codes)
    return sheet.is_plain(name) and comes_and_goes and uneven


def _is_swept(sheet: Sheet, name: str, codes: Codes, run: str | None, runs: Codes | None) -> bool:
    """Whether the values lie in a pattern that no random output would make."""
    values = codes.max() + 1
    if np.median(np.bincount(codes)) < 2 or _is_numbering(sheet, name, codes):
        return False
    if run is None or runs is None or runs.min() < 0 or runs.max() == 0:
        return _is_patterned(sheet, codes)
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


def _is_numbering(sheet: Sheet, name: str, codes: Codes) -> bool:
    """Whether it numbers the rows of each run: 1, 2, 3, ..., or patient1, patient2, ..."""
    if is_called(name, names.IDENTIFIER) and not sheet.is_text(name):
        return True
    if codes.max() < _MOST_IN_TURN or len(stretch_starts(codes)) < 0.9 * len(codes):
        return False
    if sheet.is_text(name):
        return _are_numbered(sheet, name)
    return sheet.is_plain(name) and np.mean(np.diff(sheet[name].astype(float)) > 0) > 0.8


def _are_numbered(sheet: Sheet, name: str) -> bool:
    matches = [_NUMBERED.fullmatch(str(label)) for label in sheet[name][:_GLANCE].unique()]
    return len(matches) > _MOST_IN_TURN and all(matches)


def _is_patterned(sheet: Sheet, codes: Codes) -> bool:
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


def _something_restarts(sheet: Sheet, starts: Codes) -> bool:
    """Whether a counter or clock goes back at these rows, and nowhere else."""
    for name in filter(sheet.is_plain, sheet.names[:_MOST_LABELS]):
        rises = sheet[name][1:] > sheet[name][:-1]
        if np.array_equal(np.flatnonzero(~rises) + 1, starts[1:]):
            return len(sheet) >= 3 * len(starts)
    return False


def _clock_runs_through(sheet: Sheet, codes: Codes) -> bool:
    """Whether time moves on as the value changes, so that it is a state of one system."""
    changes = stretch_starts(codes)[1:]
    for name in filter(sheet.is_plain, sheet.names[:_MOST_LABELS]):
        cells = sheet[name]
        uneven = cells.dtype.kind == "f" and np.any(cells[:_GLANCE] % 1)
        if is_called(name, names.CLOCK) or name in sheet.dates or uneven:
            rising = np.mean(cells[1:] >= cells[:-1]) > 0.9 and len(cells) >= 2 * _FEWEST_ROWS
            if rising and np.mean(cells[changes] > cells[changes - 1]) > 0.6:
                return True
    return False


def _are_repeated_words(sheet: Sheet, name: str) -> bool:
    if not sheet.is_text(name) or _are_numbered(sheet, name):
        return False
    return 1 < len(sheet[name].unique()) <= min(_MOST_LABELS, len(sheet) / 2)
