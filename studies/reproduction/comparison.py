"""Comparing the numbers in two folders of results."""

import csv
from pathlib import Path
from typing import NamedTuple

from ..._runtime import storage
from ..._runtime.checks import InputError
from ..papers.keys import Key
from . import folder

_SETTINGS = "size", "seed", "scale"
_MAX_DIFFERENCES_LISTED = 20
"""About a screenful."""

Row = dict[str, str]


class FolderComparison(NamedTuple):
    lines: list[str]
    differs: bool


def compare_folders(new: Path, reference: Path) -> FolderComparison:
    """Compare each paper of the last run in `new` with the same paper in `reference`."""
    last_run = storage.read_manifest(new)["run"]
    expected = folder.stored_papers(reference)
    if not expected:
        raise InputError(f"{reference} holds no papers to compare with")
    lines, differs = [], False
    for paper, settings in folder.stored_papers(new).items():
        if settings["run"] != last_run:
            continue
        if any(settings[name] != expected.get(paper, {}).get(name) for name in _SETTINGS):
            lines.append(f"{paper}: not compared; {reference} lacks this size, seed and scale.")
            continue
        comparison = _compare_paper(paper, new, reference)
        lines += comparison.lines
        differs |= comparison.differs
    return FolderComparison(lines, differs)


def _compare_paper(paper: str, new: Path, reference: Path) -> FolderComparison:
    found, expected = _rows(new, paper), _rows(reference, paper)
    keys = list(found | expected)
    changed = [key for key in keys if found.get(key) != expected.get(key)]
    if not changed:
        return FolderComparison(
            [f"{paper}: all {len(keys):,} numbers equal those in {reference}."], False
        )
    lines = [
        f"{paper}: {len(changed):,} of {len(keys):,} numbers differ from those in {reference}."
    ]
    for key in changed[:_MAX_DIFFERENCES_LISTED]:
        difference = _difference(found.get(key), expected.get(key))
        lines.append(f"  table {key.table}, {key.cell}, {key.statistic}: {difference}")
    if len(changed) > _MAX_DIFFERENCES_LISTED:
        lines.append(f"  For the rest, compare {new / 'cells.csv'} with {reference / 'cells.csv'}.")
    return FolderComparison(lines, True)


def _rows(results: Path, paper: str) -> dict[Key, Row]:
    file = results / "cells.csv"
    try:
        rows = csv.DictReader(file.read_text(encoding="utf-8").splitlines())
        own = [row for row in rows if row["paper"] == paper]
        return {Key(row["table"], row["cell"], row["statistic"]): row for row in own}
    except (OSError, ValueError, KeyError):
        raise InputError(f"{file} is missing or damaged") from None


def _difference(found: Row | None, expected: Row | None) -> str:
    if found is None or expected is None:
        return "no longer computed" if found is None else "new"
    columns = [name for name in found if found[name] != expected.get(name)]
    return "; ".join(f"{name} is {found[name]}, was {expected.get(name)}" for name in columns)
