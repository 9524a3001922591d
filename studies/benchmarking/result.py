"""What a benchmark found."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..._runtime import storage
from ..._runtime.checks import choice
from .suites import Scenario, Suite


@dataclass(frozen=True, eq=False, repr=False)
class BenchmarkResult:
    scores: pd.DataFrame
    """scenario, process, n, precision, estimator, measure, value, se"""
    paired: pd.DataFrame
    """scenario, estimator, baseline, measure, difference, se"""
    failures: pd.DataFrame
    """The first few of each estimator in each scenario: estimator, scenario, replication, reason"""
    timings: pd.DataFrame
    """Seconds a replication. Apart from the scores, since they differ from run to run."""
    coverage_function: pd.DataFrame
    """In the focus scenario: estimator, level, coverage, se"""
    intervals: pd.DataFrame
    """Its first 200 replications: estimator, replication, estimate, low, high"""
    warnings: Sequence[str]
    settings: Mapping[str, Any]
    _suite: Suite = field(repr=False)

    @cached_property
    def leaderboard(self) -> pd.DataFrame:
        """Means over the scenarios, best score first; a method that sat some out has no rank."""
        rows = []
        for name, own in self.scores.groupby("estimator", sort=False):
            measures = dict(list(own.groupby("measure")))
            row: dict[str, Any] = {"estimator": name, "scenarios": own["scenario"].nunique()}
            for column, measure in _COLUMNS.items():
                if (found := measures.get(measure)) is not None:
                    row[column], row[f"{column}_se"] = over_scenarios(found["value"], found["se"])
            if "coverage" in measures:
                coverage, level = measures["coverage"], self.settings["level"]
                row["lowest_coverage"] = coverage["value"].min()
                floor = level - _TOLERATED_MISSES * (1 - level)
                row["scenarios_short"] = int((coverage["value"] + 2 * coverage["se"] < floor).sum())
            rows.append(row)
        board = pd.DataFrame(rows)
        board["partial"] = board["scenarios"] < len(self._suite.scenarios)
        board = board.sort_values(["partial", "score"], kind="stable", ignore_index=True)
        board.insert(
            0, "rank", pd.Series(range(1, len(board) + 1), dtype="Int64").mask(board.pop("partial"))
        )
        return board

    @property
    def focus(self) -> Scenario:
        """The scenario of `coverage_function` and `intervals`."""
        return self._suite.scenarios[self._suite.focus]

    def replay(self, scenario: str, replication: int) -> NDArray[np.float64]:
        """The path of one replication, to give to your estimator again."""
        by_name = {one.name: one for one in self._suite.scenarios}
        found = by_name[choice("scenario", scenario, by_name)]
        return found.process.sample(
            [replication], found.n, seed=self.settings["seed"], name=scenario
        )[0]

    def save(self, folder: str | Path) -> None:
        """Write the scores, LaTeX tables, figures and report.html."""
        with storage.locked(Path(folder)):
            self._publish(Path(folder))

    def _publish(self, folder: Path) -> None:
        from .report import files  # matplotlib is slow to load, and a notebook may not need it

        storage.publish(folder, "benchmark", files(self), self.settings)

    def __repr__(self) -> str:
        from .layout import leaderboard_table, notices

        return "\n".join([leaderboard_table(self, timed=True).plain(), *notices(self)])


_TOLERATED_MISSES = 0.3
_COLUMNS = {
    "score": "relative_score",
    "coverage": "coverage",
    "width": "relative_half_width",
    "sample_size": "sample_size",
    "failures": "failures",
}


def over_scenarios(values: Any, errors: Any) -> tuple[float, float]:
    """Scenarios have independent streams."""
    return float(np.mean(values)), float(np.sqrt(np.square(errors).sum())) / len(values)
