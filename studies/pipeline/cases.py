"""Tables with a known truth, shaped as users bring them, and the outcome of analysing each."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from ..._runtime.checks import InputError
from ...analysis import Analysis, analyze, compare
from ...estimators.runs import Runs
from ...processes.streams import Streams
from ..benchmarking.scenario import Scenario
from ..benchmarking.scoring.intervals import covers

Columns = dict[str, np.ndarray]
"""The measurement is always called "y", so that its name gives nothing away."""


def as_columns(runs: Runs) -> Columns:
    """Tabulate the values with any times or denominators, and a run column if there are several."""
    table: Columns = {"y": runs.values}
    if runs.times is not None:
        table = {"time": runs.times} | table
    if runs.denominators is not None:
        table["x"] = runs.denominators
    if 1 < runs.count < len(runs.values):
        table["run"] = np.repeat(np.arange(runs.count), runs.lengths)
    return table


def numbered(runs: Runs) -> Columns:
    """Tabulate a row for each replication, with its number."""
    return {"rep": np.arange(1, runs.count + 1)} | as_columns(runs)


def time_stamped(runs: Runs) -> Columns:
    """Tabulate a row for each customer, at times that lie further apart when waits are long."""
    return {"time": np.cumsum(0.1 + np.abs(runs.values))} | as_columns(runs)


def stacked(key: str, tables: Sequence[Columns]) -> Columns:
    """Stack the tables of several systems, with a column `key` that holds 2, 3, and so on."""
    table = {name: np.concatenate([part[name] for part in tables]) for name in tables[0]}
    sizes = [len(part["y"]) for part in tables]
    return {key: np.repeat(np.arange(2, len(tables) + 2), sizes)} | table


def interleaved(key: str, tables: Sequence[Columns]) -> Columns:
    """Stack the tables as `stacked` does, but let the systems' rows take turns."""
    table = stacked(key, tables)
    order = np.argsort(
        np.concatenate([np.arange(len(part["y"])) for part in tables]), kind="stable"
    )
    return {name: cells[order] for name, cells in table.items()}


LEVEL = 0.90
MAX_FOLLOW_UP_SIZE = 2_000_000  # advice to draw more is too slow to follow, and counts as a refusal
Outcome = dict[str, float]
_REFUSAL = {"covered": 0.0, "warned": 1.0, "refused": 1.0}


@dataclass(frozen=True)
class Case:
    """A table for `analyze`. If it holds several systems, the answer for the last is scored."""

    name: str
    systems: Sequence[Scenario]
    _: KW_ONLY
    write: Callable[[Runs], Columns] = as_columns
    join: Callable[[str, Sequence[Columns]], Columns] = stacked
    key: str = "k"
    arguments: dict[str, Any] = field(default_factory=dict)
    expect: str = "enough"
    """"healthy" (long: no warning is due), "enough" (it should cover) or "warning"."""

    command = "analyze"
    level = LEVEL
    slow = False

    def records(self, streams: Streams) -> Iterator[Outcome]:
        truths = np.array([system.truth for system in self.systems])
        for block in streams.blocks(sum(system.size for system in self.systems)):
            drawn = self._draw(block)
            for row in range(len(block)):
                table = self._table([runs.experiment((row,)) for runs in drawn])
                try:
                    yield self._score(table, truths, block[row : row + 1])
                except InputError:
                    yield _REFUSAL

    def _draw(self, streams: Streams) -> list[Runs]:
        return [system.draw(streams.child(number)) for number, system in enumerate(self.systems)]

    def _table(self, systems: list[Runs]) -> Columns:
        tables = [self.write(runs) for runs in systems]
        return tables[0] if len(tables) == 1 else self.join(self.key, tables)

    def _arguments(self) -> dict[str, Any]:
        asked = self.systems[0]
        return {"level": LEVEL, "quantile": asked.quantile, "above": asked.above} | self.arguments

    def _analysis(self, table: Columns) -> Analysis:
        return analyze(table, **self._arguments())[-1]

    def _score(self, table: Columns, truths: np.ndarray, streams: Streams) -> Outcome:
        found = self._analysis(table)
        return {
            "covered": covers(found.low, found.high, truths[-1]),
            "warned": bool(found.warnings),
            "half_width": (found.high - found.low) / 2,
            "error": abs(found.estimate - truths[-1]),
        }


@dataclass(frozen=True)
class AdviceCase(Case):
    """The advice for a precision is followed, and the larger table is analysed."""

    command = "advice"

    def _score(self, table: Columns, truths: np.ndarray, streams: Streams) -> Outcome:
        first = self._analysis(table)
        (system,) = self.systems
        size = math.ceil(system.n * (first.length_factor or 1)) + (first.more_replications or 0)
        if size > MAX_FOLLOW_UP_SIZE:
            return _REFUSAL | {"enough": 0.0}
        larger = replace(system, n=size).draw(streams.child(0)).experiment((0,))
        second = self._analysis(self._table([larger]))
        goal = self.arguments["precision"] * abs(second.estimate)
        half_width = (second.high - second.low) / 2
        return {
            "covered": covers(second.low, second.high, truths[0]),
            "warned": bool(second.warnings),
            "enough": half_width <= goal,
            "share_of_goal": half_width / goal,
        }


@dataclass(frozen=True)
class CompareCase(Case):
    """A table for `compare`, in which the smallest is best."""

    shifts: Sequence[float] = ()
    """Added to each system's values."""
    common: float = 0.0
    """With this weight, the first system's noise is added to the others: common random numbers."""

    command = "compare"

    def _draw(self, streams: Streams) -> list[Runs]:
        drawn = super()._draw(streams)
        if self.common:
            noise = self.common * (drawn[0].values - self.systems[0].truth)
            drawn[1:] = [runs.with_values(runs.values + noise) for runs in drawn[1:]]
        shifts = self.shifts or [0] * len(drawn)
        return [runs.with_values(runs.values + by) for runs, by in zip(drawn, shifts, strict=True)]

    def _score(self, table: Columns, truths: np.ndarray, streams: Streams) -> Outcome:
        ranking = compare(pd.DataFrame(table), best="min", **self._arguments())[-1]
        truths = truths + (self.shifts or 0)
        differences = np.array(
            [truth - np.delete(truths, i).min() for i, truth in enumerate(truths)]
        )
        systems = ranking.systems
        if len(systems) != len(truths):
            return {"covered": 0.0, "warned": bool(ranking.warnings)}
        best = set(systems["system"].to_numpy()[differences <= 0])
        holds = covers(systems["low"].to_numpy(), systems["high"].to_numpy(), differences)
        return {
            "covered": holds.all(),
            "warned": bool(ranking.warnings),
            "right_choice": ranking.best in best,
            "wrong_choice": ranking.best is not None and ranking.best not in best,
        }
