"""Remove the rows that summarise the data or comment on them, such as totals."""

from collections import Counter

import numpy as np
import pandas as pd

from ..._runtime.arguments import argument
from ..._runtime.checks import InputError
from .cells import is_summary, mixed_columns
from .hints import Hints, listed
from .transposing import replication_columns

_FOOTER_ROWS = 8


def without_summaries(table: pd.DataFrame, skip: int | None, hints: Hints) -> pd.DataFrame:
    """Remove footers and subtotals. If the user gave `skip`, remove just that many last rows."""
    if skip is None and hints.rows is not None:
        return table  # the reader of a simulator's own format has already kept only data
    if skip is None:
        table = _without_subtotals(table, hints)
        skip = _trailing_remarks(table)
        _refuse_totals(table.iloc[: len(table) - skip], skip)
    if skip >= len(table):
        raise InputError("it has no rows of data")
    if skip == 0:
        return table
    places = listed(str(table.index.name), table.index[-skip:].tolist())
    hints.notes.append(f"Left out below the data: {places}.")
    return _retyped(table.iloc[:-skip])


def _retyped(table: pd.DataFrame) -> pd.DataFrame:
    """Make a column numeric again if its only text was in the removed rows."""
    non_numeric = table.columns[table.dtypes == np.dtype(object)]
    numeric = [name for name in non_numeric if pd.api.types.infer_dtype(table[name]) != "string"]
    retyped = table.copy(deep=False)
    for name in numeric:
        retyped[name] = table[name].infer_objects()
    return retyped


def _without_subtotals(table: pd.DataFrame, hints: Hints) -> pd.DataFrame:
    """Remove rows amid the data that have "Mean" or the like in a numeric column."""
    for name, positions in mixed_columns(table).items():
        cells = table[name].to_numpy()
        summaries = [at for at in positions if is_summary(cells[at])]
        is_footer = len(summaries) == 0 or summaries[0] + len(summaries) == len(table)
        if not is_footer and len(summaries) == len(positions) < len(table) / 2:
            places = table.index[summaries]
            hints.warnings.append(
                f"summaries such as {cells[summaries[0]]!r} were left out at "
                f"{listed(str(places.name), places.tolist())}; to keep them, read the file with "
                f"{argument('skip_footer', 0)}"
            )
            return _retyped(table.drop(index=places))
    return table


def _trailing_remarks(table: pd.DataFrame) -> int:
    """Count the last rows that hold only a phrase in their first cell, such as "End of report"."""
    if table.shape[1] == 1:
        return 0
    count = 0
    for first, *others in table.tail(_FOOTER_ROWS).to_numpy(object)[::-1]:
        if not (isinstance(first, str) and " " in first and pd.isna(others).all()):
            break
        count += 1
    return count


def _refuse_totals(table: pd.DataFrame, below: int) -> None:
    if len(table) < 3:
        return
    if labelled := _labelled_footer(table):
        rows, label = labelled
        why = f"is labelled {label!r}"
    elif _ends_in_totals(table):
        rows = 1
        why = "equals the sum or the mean of the rows above"
    else:
        return
    raise InputError(
        f"{table.index.name} {table.index[-rows]} {why}, so it may be a summary and not data; "
        f"give {argument('skip_footer', rows + below)} to leave it out, or "
        f"{argument('skip_footer', 0)} to keep it"
    )


def _labelled_footer(table: pd.DataFrame) -> tuple[int, str] | None:
    """Find the first summary label in the last rows, and its distance from the end."""
    # In a transposed table "total" may name a statistic, so only the numbers can tell.
    if replication_columns(table):
        return None
    # In a long table "total" may name a measure, but then it occurs more than once.
    tail = table.tail(_FOOTER_ROWS + 40).to_numpy(object)
    counts = Counter(found for row in tail for found in enumerate(row) if is_summary(found[1]))
    footer = tail[-_FOOTER_ROWS:]
    for at, row in enumerate(footer):
        for column, cell in enumerate(row):
            if counts[column, cell] == 1:
                return len(footer) - at, cell
    return None


def _ends_in_totals(table: pd.DataFrame) -> bool:
    if len(table) < 4:
        return False
    columns = [column.to_numpy() for _, column in table.items() if column.dtype.kind in "iuf"]
    with np.errstate(all="ignore"):
        totals = sum(map(_last_is_sum_or_mean, columns))
        return totals > 0 and totals > sum(map(_may_be_measurement, columns)) / 2


def _last_is_sum_or_mean(column: np.ndarray) -> bool:
    above = column[:-1]
    last = float(column[-1])
    total = above.sum(dtype=float)
    if np.isnan(total):
        above = above[~np.isnan(above)]
        total = above.sum()
    if not len(above) or not np.isfinite(last - total):
        return False
    if abs(last - total) <= 1e-3 * abs(total):
        return abs(last) > 1.5 * np.abs(above).max() and _may_be_measurement(column)
    error = abs(last - total / len(above))
    if last % 1 == 0 or error > 1e-6 * abs(last):
        return False
    return error <= 1e-9 * above.std() and _may_be_measurement(column)


def _may_be_measurement(column: np.ndarray) -> bool:
    """Whether the column has a last value, and is neither a constant nor a counter."""
    above = column[:-1].astype(float)
    varies = np.fmax.reduce(above) > np.fmin.reduce(above)
    return bool(np.isfinite(column[-1]) and varies and (np.diff(above) != 1).any())
