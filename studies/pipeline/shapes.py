"""Simulated runs, written as the tables that users bring."""

from collections.abc import Sequence

import numpy as np

from ...estimators.runs import Runs

Columns = dict[str, np.ndarray]
"""The measurement is always called "y", so that its name gives nothing away."""


def bare(runs: Runs) -> Columns:
    """The values with their times or denominators, and a run column if there are several."""
    table: Columns = {"y": runs.values}
    if runs.times is not None:
        table = {"time": runs.times} | table
    if runs.denominators is not None:
        table["x"] = runs.denominators
    if 1 < runs.count < len(runs.values):
        table["run"] = np.repeat(np.arange(runs.count), runs.lengths)
    return table


def numbered(runs: Runs) -> Columns:
    """A row for each replication, with its number."""
    return {"rep": np.arange(1, runs.count + 1)} | bare(runs)


def stamped(runs: Runs) -> Columns:
    """A row for each customer, at the time it is served; so long waits lie far apart."""
    return {"time": np.cumsum(0.1 + np.abs(runs.values))} | bare(runs)


def one_below_another(key: str, tables: Sequence[Columns]) -> Columns:
    """Several systems, told apart by a column that holds 2, 3, ..."""
    table = {name: np.concatenate([part[name] for part in tables]) for name in tables[0]}
    sizes = [len(part["y"]) for part in tables]
    return {key: np.repeat(np.arange(2, len(tables) + 2), sizes)} | table


def interleaved(key: str, tables: Sequence[Columns]) -> Columns:
    """The same, with the systems' rows taking turns."""
    table = one_below_another(key, tables)
    order = np.argsort(
        np.concatenate([np.arange(len(part["y"])) for part in tables]), kind="stable"
    )
    return {name: cells[order] for name, cells in table.items()}
