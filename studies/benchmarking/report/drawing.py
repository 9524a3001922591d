"""Draw a report's figures in parallel."""

import threading
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from ...._runtime.workers import in_parallel, usual_jobs
from ....presentation.options import Drawing, FigureStyle
from ..scoring.result_tables import ResultTables

KINDS = (
    *("sweep", "coverage-width", "curves", "heat-map", "coverage-length", "coverage-function"),
    *("zip", "nested-loop"),
)
"""The kinds of figure, in the order of the report."""

# Dask's workers have threads, and matplotlib's settings belong to the whole process.
_ONE_AT_A_TIME = threading.Lock()


class _DrawnFigures(NamedTuple):
    drawings: list[Drawing]
    warnings: list[tuple[str, type[Warning]]]


def drawings(
    levels: Sequence[ResultTables], style: FigureStyle, cores: int | None
) -> list[list[Drawing]]:
    """Return the figures of each level."""
    # Figures need only the tables, and a suite may hold code that cannot be sent to a worker.
    tables = [replace(result, _suite=None) for result in levels]
    tasks = [(kind, result, style) for result in tables for kind in KINDS]
    with in_parallel(_drawn, tasks, cores or usual_jobs(), ordered=True) as outcomes:
        by_level = [list(islice(outcomes, len(KINDS))) for _ in levels]
    return [_gathered(own) for own in by_level]


def _drawn(kind: str, result: ResultTables, style: FigureStyle) -> _DrawnFigures:
    from .figures import figures

    with _ONE_AT_A_TIME, warnings.catch_warnings(record=True, action="default") as caught:
        made = list(figures(kind, result, style))
    return _DrawnFigures(made, [(str(one.message), one.category) for one in caught])


def _gathered(outcomes: Iterable[_DrawnFigures]) -> list[Drawing]:
    """Collect the figures, and issue the workers' warnings under the caller's filters."""
    made = []
    for outcome in outcomes:
        made += outcome.drawings
        for message, category in outcome.warnings:
            warnings.warn(message, category, stacklevel=1)
    return made
