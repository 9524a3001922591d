"""`compare`: which of several systems is best."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from .._runtime.checks import InputError, choice, count, number
from ..estimators import IntervalWarning, compare_independent, compare_with_best
from ..estimators.comparisons.best import pooled_half_width
from ..estimators.dependence import correlation
from ..estimators.sequential.two_stage import stein_size
from .columns import Columns, Note, as_table, numbers
from .intervals import run_means

MOST_SYSTEMS = 1000


@dataclass(frozen=True, eq=False)
class Ranking:
    column: str
    """The measurement compared; empty if the systems were the table's columns."""
    best: str | None
    """The best system, if the data settle it."""
    candidates: tuple[str, ...]
    systems: pd.DataFrame
    """system, n, mean; difference (from the best of the others), low, high; more_replications."""
    half_width: float
    level: float
    paired: bool
    reason: str
    more_if_spherical: int | None
    """What the large-k procedure would need, if all differences are equally variable."""
    warnings: tuple[str, ...]


def compare(
    data: Any,
    *,
    best: str,
    column: str | None = None,
    system: str | None = None,
    by: str | None = None,
    paired: bool | None = None,
    half_width: float | None = None,
    level: float = 0.95,
    missing: str = "error",
    note: Note | None = None,
) -> list[Ranking]:
    """Multiple comparisons with the `best` ("min" or "max"), for each measurement.

    `data` is a mapping from system to its replications or its table; a table with a column for each
    system; or a long table with a `system` column. Samples of the same replications are paired,
    unless `paired` says otherwise. A target `half_width` gives the replications still needed.
    """
    choice("best", best, ("min", "max"))
    choice("missing", missing, ("error", "drop"))
    goal, notes = None if half_width is None else number("half_width", half_width, above=0), {}
    samples = _samples(data, column, system, by, missing, notes.setdefault)
    with warnings.catch_warnings(action="ignore", category=IntervalWarning):
        rankings = [
            _rank(name, found, best, paired, goal, level) for name, found in samples.items()
        ]
    if note:
        for text in notes:
            note(text)
    return rankings


Sample = tuple[pd.Series, Sequence[str]]
"""Values indexed by replication, and warnings."""


def _samples(
    data: Any, column: str | None, system: str | None, by: str | None, missing: str, note: Note
) -> dict[str, dict[str, Sample]]:
    """By measurement, then by system."""
    wanted = None if column is None else [column]
    if isinstance(data, Mapping):
        tables = {str(name): Columns(as_table(part), by) for name, part in data.items()}
    else:
        columns = Columns(as_table(data), by)
        if (split := columns.system(system) or columns.lone_labels()) is None:
            wide = columns.measurements(wanted, note)
            return {"": {name: _sample(rows, cells, name, missing) for name, rows, cells in wide}}
        tables = dict(columns.groups(split))
    found: dict[str, dict[str, Sample]] = {}
    spelling: dict[str, str] = {}
    one_column_each = all(columns.table.shape[1] == 1 for columns in tables.values())
    for name, table in tables.items():
        try:
            measured = list(table.measurements(wanted, note))
            for measure, rows, cells in measured:
                alone = len(measured) == 1 and one_column_each
                shared = spelling.setdefault("" if alone else measure.casefold(), measure)
                found.setdefault(shared, {})[name] = _sample(rows, cells, measure, missing)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
    if partial := [measure for measure, systems in found.items() if len(systems) < len(tables)]:
        if len(partial) == len(found):
            raise InputError(
                f"the systems have no measurement in common among {', '.join(partial)}"
            )
        note(f"Skipped {', '.join(partial)} (not in every system).")
    return {measure: systems for measure, systems in found.items() if measure not in partial}


def _sample(rows: Columns, cells: pd.Series, name: str, missing: str) -> Sample:
    values, kept, remarks = numbers(rows, cells, name, missing)
    if rows.run is None or rows.table[rows.run].nunique() == 1:
        return pd.Series(values, index=np.arange(len(cells))[kept]), remarks
    means, _ = run_means(values, rows.labels(rows.run).to_numpy()[kept])
    return means, remarks


def _rank(
    column: str,
    samples: dict[str, Sample],
    best: str,
    paired: bool | None,
    goal: float | None,
    level: float,
) -> Ranking:
    count("the number of systems", len(samples), 2, MOST_SYSTEMS)
    names, series = list(samples), [values for values, _ in samples.values()]
    remarks = [f"{name}: {remark}" for name, (_, own) in samples.items() for remark in own]
    for name, values in zip(names, series, strict=True):
        if len(values) < 2:
            raise InputError(
                f"a comparison needs at least 2 replications of each system; {name} has "
                f"{len(values)}"
            )
        if evidence := correlation(values.to_numpy()):
            remarks.append(f"{name}: {evidence}, but a comparison needs independent replications")
    sizes = np.array([len(values) for values in series])
    replications = set(series[0].index)
    matched = all(set(values.index) == replications for values in series)
    if paired and np.ptp(sizes):
        raise InputError(f"paired samples must be equally long, not {', '.join(map(str, sizes))}")
    reason = (
        "as asked"
        if paired is not None
        else "the systems have the same replications"
        if matched
        else "the systems have different replications"
    )
    paired, spherical = matched if paired is None else paired, None
    if paired:
        x = np.array([values.loc[series[0].index] if matched else values for values in series])
        result = compare_with_best(x, best=best, level=level)
        if goal and len(names) > 2:
            spherical = _more(pooled_half_width(x, level), goal, sizes[0])
    else:
        result = compare_independent(
            [values.to_numpy() for values in series], best=best, level=level
        )
    systems = {
        "system": names,
        "n": sizes,
        "mean": result.means,
        "difference": result.estimate,
        "low": result.low,
        "high": result.high,
    }
    if goal:
        systems["more_replications"] = [_more(result.half_width, goal, n) for n in sizes]
    candidates = tuple(name for name, kept in zip(names, result.candidates, strict=True) if kept)
    winner = candidates[0] if len(candidates) == 1 else None
    warned = (*remarks, *result.warnings)
    return Ranking(
        column,
        winner,
        candidates,
        pd.DataFrame(systems),
        result.half_width,
        result.level,
        paired,
        reason,
        spherical,
        warned,
    )


def _more(half_width: Any, goal: float, n: int) -> int:
    needed = float(stein_size(np.asarray(half_width), goal, n))
    if needed > 1e15:
        raise InputError(
            f"a half-width of {goal:g} is out of reach from the present {half_width:g}"
        )
    return int(needed) - int(n)
