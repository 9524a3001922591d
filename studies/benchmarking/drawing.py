"""A report's figures, drawn side by side on the workers."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

from ..._runtime.workers import in_parallel, usual_jobs
from ...presentation.options import Drawing, FigureStyle
from .findings import Findings

KINDS = "coverage-width", "sweep", "coverage-length", "coverage-function", "zip", "nested-loop"
"""In the order of the report."""


def drawings(
    levels: Sequence[Findings], style: FigureStyle, cores: int | None
) -> list[list[Drawing]]:
    """Those of each level."""
    # Figures need only the tables, and a suite may hold code that cannot be sent to a worker.
    tables = [replace(result, _suite=None) for result in levels]
    tasks = [(kind, result, style) for result in tables for kind in KINDS]
    with in_parallel(_drawn, tasks, cores or usual_jobs(), ordered=True) as drawn:
        return [[one for kind in islice(drawn, len(KINDS)) for one in kind] for _ in levels]


def _drawn(kind: str, result: Findings, style: FigureStyle) -> list[Drawing]:
    from .figures import figures  # matplotlib is slow to load, and only the workers need it

    return list(figures(kind, result, style))
