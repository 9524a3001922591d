"""Our numbers beside the published ones, and the table that an author gives to readers."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

from ...presentation import text
from ...presentation.tables import Entry, Table
from ..papers.cells import MARKS, Cell, Cells, replications_in_words, rounded_up
from ..papers.keys import PROPORTIONS, Key
from ..papers.printed import difference_se
from ..tally import Tally
from .scoring import Reported

MAX_METHOD_COLUMNS = 6  # so many fit across a page
_SPELLINGS = {
    "half_width": "mean half-width",
    "half_width_sd": "standard deviation of the half-width",
    "relative_half_width": "mean half-width over the ideal",
    "mse": "mean squared error",
    "sample_size": "mean sample size",
    "miss_below": "proportion of intervals below the truth",
    "miss_above": "proportion of intervals above the truth",
    "failures": "proportion of failures",
    "unbounded": "proportion of unbounded intervals",
    "warned": "proportion of intervals with a warning",
}


def side_by_side(
    cells: Cells, reported: Mapping[Key, Reported], tallies: Mapping[Key, Tally], level: float
) -> dict[str, Table]:
    """Make a table for each measure in each of the paper's tables."""
    grouped: dict[str, dict[str, list[Cell]]] = defaultdict(lambda: defaultdict(list))
    for key in reported:
        if key in cells:
            grouped[key.table][key.statistic].append(cells[key])
    tables = {}
    for label, by_measure in grouped.items():
        for measure, own in by_measure.items():
            caption = _caption(measure, own, reported, level)
            name = label
            if len(by_measure) > 1:
                name = f"{label}-{measure.replace('_', '-')}"
                caption = f"From the paper's Table {label}. {caption}"
            note = _note(own, tallies, cells.critical_z)
            tables[name] = Table(caption, *_layout(own, reported), note=note)
    return tables


def _layout(
    cells: Sequence[Cell], reported: Mapping[Key, Reported]
) -> tuple[list[str], list[list[str | Entry]]]:
    """Methods are the columns, unless there are fewer scenarios."""
    decimals = max((cell.printed.decimals for cell in cells if cell.printed), default=None)
    entries = {reported[cell.key].place[:2]: _entry(cell, decimals) for cell in cells}
    rows, columns = (list(dict.fromkeys(names)) for names in zip(*entries, strict=True))
    corner = "scenario"
    if len(columns) > max(len(rows), MAX_METHOD_COLUMNS):
        entries = {(method, scenario): entry for (scenario, method), entry in entries.items()}
        rows, columns, corner = columns, rows, "method"
    body = [[row, *(entries.get((row, column), "") for column in columns)] for row in rows]
    return [corner, *columns], body


def _entry(cell: Cell, decimals: int | None) -> Entry:
    """In a table with no published value, the standard errors take the place of those."""
    if decimals is None:
        return (
            Entry(*text.with_error(cell.value, cell.se)) if cell.se else Entry(f"{cell.value:zg}")
        )
    if math.isnan(cell.value):
        return cell.entry()
    if not cell.se and cell.key.statistic not in PROPORTIONS:
        return replace(cell.entry(), value=f"{cell.value:zg}")
    # A coarse published value must not hide what we know.
    known = -math.floor(math.log10(cell.se)) if cell.se else 0
    shown = max(cell.printed.decimals if cell.printed else decimals, known)
    return replace(cell.entry(), value=f"{cell.value:z.{shown}f}")


def _caption(
    measure: str, cells: Sequence[Cell], reported: Mapping[Key, Reported], level: float
) -> str:
    words = _SPELLINGS.get(measure, measure.replace("_", " "))
    methods = {reported[cell.key].place.method: reported[cell.key].kind for cell in cells}
    of_variances = [name for name, kind in methods.items() if kind == "variance"]
    if len(of_variances) == len(methods):
        caption = f"{words} of the estimate of σ²."
    else:
        caption = f"{words}, at nominal level {level:g}."
        if of_variances and measure in ("bias", "mse"):
            caption += f" For {', '.join(of_variances)}, it is that of the estimate of σ²."
    simulated = [cell for cell in cells if cell.replications]
    if simulated:
        caption += f" From {replications_in_words(simulated)} replications"
        if any(cell.printed for cell in cells):
            caption += f"; standard errors are at most {rounded_up(max(c.se for c in simulated))}"
        caption += "."
    return caption[0].upper() + caption[1:]


def _note(cells: Sequence[Cell], tallies: Mapping[Key, Tally], critical_z: float) -> str:
    """Say too how large a difference can pass, since agreement shows no more than that."""
    if not any(cell.printed for cell in cells):
        return "Standard errors are in round brackets."
    allowed = [
        cell.printed.rounding + critical_z * difference_se(tallies[cell.key], cell.printed)
        for cell in cells
        if cell.printed and cell.verdict != "unjudged"
    ]
    if not allowed:
        return MARKS
    sizes = " to ".join(dict.fromkeys(map(rounded_up, (min(allowed), max(allowed)))))
    return f"{MARKS} A difference would pass if it were under about {sizes}."


def for_readers(cells: Cells, reported: Mapping[Key, Reported], settings: dict[str, Any]) -> str:
    """Write our numbers as a table that `Paper` reads, with a column for each of the settings."""
    return text.csv_text(
        reported[cell.key].place._asdict() | _printed(cell) | settings for cell in cells.where()
    )


def _printed(cell: Cell) -> dict[str, Decimal]:
    """Round to the error's third digit. Unlike text, a negative Decimal gets no apostrophe."""
    numbers = {"value": cell.value, "se": cell.se}
    last = Decimal(cell.se).adjusted() - 2 if cell.se else Decimal(cell.value).adjusted() - 5
    return {name: Decimal(f"{round(n / 10.0**last)}e{last}") for name, n in numbers.items()}
