"""Rows that are not data, and tables that lie on their side."""

import re

import numpy as np
import pandas as pd

from ..._runtime.checks import InputError

_SUMMARY = re.compile(
    r"(grand |sub)?totals?|sum|mean|average|avg|median|std|std\.? ?dev\w*|sd|variance|min(imum)?|"
    r"max(imum)?|half.?width|overall|summe|gesamt|mittelwert|moyenne|somme|promedio|totale?",
    re.IGNORECASE,
)
_REPLICATION = re.compile(r"(rep|replication|replicate|run|seed|trial)?[ _#.-]*\d+", re.IGNORECASE)
_FOOTER_ROWS = 8


def without_footer(table: pd.DataFrame, skip: int | None, notes: list[str]) -> pd.DataFrame:
    if skip is None:
        skip = _remarks(table)
        _refuse_totals(table.iloc[: len(table) - skip], skip)
    if skip >= len(table):
        raise InputError("it has no rows of data")
    if skip:
        notes.append(f"Left out below the data: {_place(table, -skip)}{' onward' * (skip > 1)}.")
    return table.iloc[:-skip].infer_objects() if skip else table


def _place(table: pd.DataFrame, position: int) -> str:
    return f"{table.index.name} {table.index[position]}"


def _remarks(table: pd.DataFrame) -> int:
    """How many rows at the end hold only words in their first cell, such as "End of report"."""
    skip = 0
    for row in table.tail(_FOOTER_ROWS).to_numpy(object)[::-1] if table.shape[1] > 1 else ():
        if not (isinstance(row[0], str) and " " in row[0] and pd.isna(row[1:]).all()):
            break
        skip += 1
    return skip


def _refuse_totals(table: pd.DataFrame, below: int) -> None:
    def refuse(rows: int, why: str) -> InputError:
        return InputError(
            f"{_place(table, -rows)} {why}, so it may be a summary and not data; give "
            f"--skip-footer {rows + below} to leave it out, or --skip-footer 0 to keep it"
        )

    def is_summary(cell: object) -> bool:
        return isinstance(cell, str) and bool(_SUMMARY.fullmatch(cell.strip(" :.").split(":")[0]))

    if len(table) < 3:
        return
    # In a long table, "mean" or "total" may be the name of a measure, and then it recurs.
    tail = table.tail(_FOOTER_ROWS + 40).to_numpy(object)
    recurring = {
        cell
        for column in tail.T
        for cell in column
        if is_summary(cell) and (column == cell).sum() > 1
    }
    labels = [
        [cell for cell in row if is_summary(cell) and cell not in recurring]
        for row in tail[-_FOOTER_ROWS:]
    ]
    # In a transposed table it may name a statistic, so only the numbers can tell.
    if any(labels) and not _replication_columns(table):
        first = next(i for i, found in enumerate(labels) if found)
        raise refuse(len(labels) - first, f"is labelled {labels[first][0]!r}")
    numbers = table.select_dtypes("number")
    matches = []
    for _, column in numbers.items() if len(table) > 3 else ():
        above, last = column.iloc[:-1], column.iloc[-1]
        if (
            np.isfinite(last)
            and above.max() > above.min()
            and not (above.diff().iloc[1:] == 1).all()
        ):
            with np.errstate(over="ignore"):
                total, size = above.sum(), above.abs().max()
            is_sum = abs(last) > 1.5 * size and abs(last - total) <= 1e-3 * abs(total)
            matches.append(
                is_sum or (last % 1 != 0 and abs(last - above.mean()) <= 1e-9 * above.std())
            )
    if matches and sum(matches) > len(matches) / 2:
        raise refuse(1, "equals the sum or the mean of the rows above")


def _replication_columns(table: pd.DataFrame) -> list[str]:
    """The columns "Rep 1", "Rep 2", ... of a table that has a labelled statistic in each row."""
    found = sorted(filter(_REPLICATION.fullmatch, table.columns), key=_number)
    counting = len(found) > 1 and (np.diff([_number(name) for name in found]) == 1).all()
    nearly_all = len(found) >= table.select_dtypes("number").shape[1] - 1
    return found if counting and nearly_all and _label_columns(table, found) else []


def _number(name: str) -> int:
    return int(re.sub(r"\D", "", name))


def _label_columns(table: pd.DataFrame, values: list[str]) -> list[str]:
    return [
        name
        for name in table.columns
        if name not in values and isinstance(table[name].iloc[0], str)
    ]


def with_rows_as_observations(
    table: pd.DataFrame, transpose: bool | None, notes: list[str]
) -> pd.DataFrame:
    replications = _replication_columns(table)
    if transpose is None:
        headerless = all(name.startswith("column ") for name in table.columns)
        transpose = bool(replications) or (headerless and len(table) == 1 < table.shape[1])
        if not transpose and headerless and table.shape[1] > max(10, len(table)):
            raise InputError(
                f"it has {len(table)} rows of {table.shape[1]} values and no header; give "
                "--transpose if each row is a series, or --no-transpose if each column is"
            )
    if not transpose:
        return table
    labels = sorted(
        _label_columns(table, replications), key=lambda name: "name" not in name.lower()
    )
    values = replications or [name for name in table.columns if name not in labels]
    names = pd.Series([f"row {i + 1}" for i in range(len(table))], index=table.index)
    for used in range(len(labels), 0, -1):  # the fewest label columns that tell the rows apart
        joined = table[labels[:used]].fillna("").astype(str).agg(" ".join, axis=1).str.strip()
        names = joined if joined.is_unique else names
    turned = pd.DataFrame(table[values].to_numpy().T, columns=names.tolist()).infer_objects()
    turned.index = pd.Index(values, name="field")
    if replications and "replication" not in turned:
        turned.insert(0, "replication", [_number(name) for name in values])
    notes.append("Each row was read as one statistic, and each column as one observation of it.")
    return turned
