"""The leaderboard: means over the scenarios, and their order."""

import math
from typing import Any

import numpy as np
import pandas as pd

from .ideal import FORFEIT

RANKINGS = "calibrated", "score"
_TOLERATED_MISSES = 0.3
_WIDEST_TIE = 0.5
_SCORES = {
    "score": "relative_score",
    "coverage": "coverage",
    "width": "relative_half_width",
    "sample_size": "sample_size",
    "failures": "failures",
}

Row = dict[str, Any]


def over_scenarios(values: Any, errors: Any) -> tuple[float, float]:
    """A mean and its standard error. Scenarios have independent streams."""
    return float(np.mean(values)), float(np.sqrt(np.square(errors).sum())) / len(values)


def summaries(
    scores: pd.DataFrame, calibration: pd.DataFrame, calibrated: pd.DataFrame, level: float
) -> list[Row]:
    """A row for each method."""
    demands = _by_estimator(calibration)
    widths = {row["estimator"]: row for row in calibrated.to_dict("records")}
    return [
        {"estimator": name}
        | _score_summary(measures, level)
        | widths.get(name, {})
        | _demand_summary(demands.get(name, {}))
        | _unbounded_summary(measures)
        for name, measures in _by_estimator(scores).items()
    ]


def leaderboard(rows: list[Row], scenarios: int, ranking: str) -> pd.DataFrame:
    """Best first. A method that sat out some of the `scenarios` comes last, without a rank."""
    order = _by_score if ranking == "score" else _by_calibrated_width
    ranked = order([row for row in rows if row["scenarios"] == scenarios])
    unranked = order([row for row in rows if row["scenarios"] < scenarios])
    columns = dict.fromkeys(column for row in sorted(rows, key=len, reverse=True) for column in row)
    board = pd.DataFrame(ranked + unranked, columns=list(columns))
    if "unbounded" in board:
        board["unbounded"] = board["unbounded"].fillna(0)
    board.insert(0, "rank", pd.Series(range(1, len(ranked) + 1), dtype="Int64"))
    by_score = board["score"].where(board["rank"].notna()).rank(method="first")
    return board.assign(score_rank=by_score.astype("Int64"))


def _by_score(rows: list[Row]) -> list[Row]:
    return sorted(rows, key=lambda row: row["score"])


def _by_calibrated_width(rows: list[Row]) -> list[Row]:
    """Then those that no stretch makes useful, and last those that mostly give no usable answer."""
    useful: list[Row] = []
    beyond_repair: list[Row] = []
    idle: list[Row] = []
    for row in rows:
        if row["forfeited"] > 0.5 or row.get("lowest_goal_met", 1) < 0.5:
            idle.append(row)
        elif row["calibrated_width"] >= FORFEIT:
            beyond_repair.append(row)
        else:
            useful.append(row)
    ordered: list[Row] = []
    while useful:
        narrowest = min(useful, key=lambda row: row["calibrated_width"])
        tied = [row for row in useful if _ties_with(row, narrowest)]
        ordered.append(min(tied, key=lambda row: (row["stretch"], row["calibrated_width"])))
        useful = [row for row in useful if row is not ordered[-1]]
    idle.sort(key=lambda row: (row["forfeited"], row["failures"], row["score"]))
    return ordered + _by_score(beyond_repair) + idle


def _ties_with(row: Row, narrowest: Row) -> bool:
    """Within two standard errors of the difference; but being erratic must not earn a tie."""
    least, error = narrowest["calibrated_width"], narrowest["calibrated_width_se"]
    own_error = min(row["calibrated_width_se"], error)
    margin = min(2 * math.hypot(error, own_error), _WIDEST_TIE * least)
    return row["calibrated_width"] <= least + margin


Measures = dict[str, np.ndarray]
"""By measure, two rows: its value in each scenario, and the standard errors."""


def _by_estimator(table: pd.DataFrame) -> dict[str, Measures]:
    numbers = table[["value", "se"]].to_numpy(float)
    places: Any = table.groupby(["estimator", "measure"], sort=False).indices
    found: dict[str, Measures] = {name: {} for name in table["estimator"].unique()}
    for (name, measure), rows in places.items():
        found[name][measure] = numbers[rows].T
    return found


def _means(measures: Measures, columns: dict[str, str]) -> Row:
    row = {}
    for column, measure in columns.items():
        if measure in measures:
            row[column], row[f"{column}_se"] = over_scenarios(*measures[measure])
    return row


def _score_summary(measures: Measures, level: float) -> Row:
    row = {"scenarios": measures["failures"].shape[1]} | _means(measures, _SCORES)
    if "coverage" in measures:
        coverage, se = measures["coverage"]
        floor = level - _TOLERATED_MISSES * (1 - level)
        row["lowest_coverage"] = coverage.min()
        row["scenarios_short"] = int((coverage + 2 * se < floor).sum())
    return row


def _demand_summary(measures: Measures) -> Row:
    row = _means(measures, {name: name for name in ("forfeited", "goal_met", "relative_size")})
    if "goal_met" in measures:
        row["lowest_goal_met"] = measures["goal_met"][0].min()
    return row


def _unbounded_summary(measures: Measures) -> Row:
    """A scenario without an infinite end has no such measure."""
    if "unbounded" not in measures:
        return {}
    return {"unbounded": measures["unbounded"][0].sum() / measures["failures"].shape[1]}
