"""Which columns were set by the experimenter, and so split a table into systems."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from . import names
from .column_table import Codes, ColumnTable, codes_of
from .names import is_called
from .patterns import GLANCE, MOST_LABELS, is_swept, may_be_labels, untangles_a_log, wanders

_MOST_DOUBTED = 50


@dataclass
class Design:
    systems: list[str] = field(default_factory=list)
    """Columns that name systems, or hold swept settings."""
    labels: list[str] = field(default_factory=list)
    """Columns that tell apart the records of one system, such as its stations."""
    pooled: list[str] = field(default_factory=list)
    """Columns that might do either, and are not split by."""


def find_design(
    sheet: ColumnTable, run: str | None, known: list[str], spared: set[str], split: bool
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
    design.pooled += [name for name in candidates[:_MOST_DOUBTED] if may_be_labels(part, name)]
    return design


def _repeats(sheet: ColumnTable, name: str) -> bool:
    """A first sieve, which spares measurements any closer look."""
    if name in sheet.dates or is_called(name, names.RUN, names.CLOCK, names.ENTITY):
        return False
    glance = sheet[name][:GLANCE]
    if is_called(name, names.SYSTEM):
        return len(pd.unique(glance)) < len(glance)
    return 2 * len(pd.unique(glance)) <= len(glance) + 1 and not pd.isna(glance).any()


def _largest_part(sheet: ColumnTable, name: str) -> ColumnTable:
    codes = codes_of(sheet.labels(name))
    return sheet.take(codes == np.bincount(codes).argmax())


def _next_division(sheet: ColumnTable, run: str | None, candidates: list[str]) -> str | None:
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
        swept = codes.min() >= 0 and is_swept(sheet, name, codes, run, runs)
        if swept and _leaves_variation(sheet, codes, run):
            return name
        if codes.min() >= 0 and untangles_a_log(sheet, codes):
            return name
    return None


def _leaves_variation(sheet: ColumnTable, codes: Codes, run: str | None) -> bool:
    """Replications that repeat exactly look like a sweep, but nothing then varies within it."""
    part = codes == 0
    others = (name for name in sheet.names if name != run and not sheet.is_text(name))
    return any(len(pd.unique(sheet[name][part])) > 1 for name in others)


def _is_named_so(sheet: ColumnTable, name: str, codes: Codes) -> bool:
    if is_called(name, names.SYSTEM):
        # In a state log, `system` is the number in the system.
        return sheet.is_text(name) or not wanders(sheet, name, codes)
    return is_called(name, names.LABEL) and codes.max() < MOST_LABELS
