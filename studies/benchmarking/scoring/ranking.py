"""The leaderboard: means over the scenarios, and their order."""

import math
from typing import Any

import numpy as np
import pandas as pd

from ...tally import Estimate
from .ideal import FAILURE_PENALTY

RANKINGS = "calibrated", "score"
MAX_EXCESS_MISSES = 0.3  # at nominal 0.90, a scenario is short if it clearly covers under 0.87
MAX_RELATIVE_TIE = 0.5  # noisy estimates must not tie widths that are far apart
MAX_FAILURE_RATE = 0.5  # beyond it, the width says more of the penalty than of the method
_SCORES = {
    "score": "relative_score",
    "coverage": "coverage",
    "width": "relative_half_width",
    "sample_size": "sample_size",
    "failures": "failures",
}

LeaderboardRow = dict[str, Any]


def over_scenarios(values: Any, errors: Any) -> Estimate:
    """Average over scenarios. Their streams are independent, so their variances add."""
    return Estimate(float(np.mean(values)), float(np.sqrt(np.square(errors).sum())) / len(values))


def summaries(
    scores: pd.DataFrame, calibration: pd.DataFrame, calibrated: pd.DataFrame, level: float
) -> list[LeaderboardRow]:
    """Return a row of means over the scenarios for each method."""
    calibrations = _by_estimator(calibration)
    widths = {row["estimator"]: row for row in calibrated.to_dict("records")}
    return [
        {"estimator": name}
        | _score_summary(measures, level)
        | widths.get(name, {})
        | _calibration_summary(calibrations.get(name, {}))
        | _unbounded_summary(measures)
        for name, measures in _by_estimator(scores).items()
    ]


def leaderboard(rows: list[LeaderboardRow], scenarios: int, ranking: str) -> pd.DataFrame:
    """Sort best first. A method that does not apply to all `scenarios` comes last, unranked."""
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


def _by_score(rows: list[LeaderboardRow]) -> list[LeaderboardRow]:
    return sorted(rows, key=lambda row: row["score"])


def _by_calibrated_width(rows: list[LeaderboardRow]) -> list[LeaderboardRow]:
    """Sort by calibrated width. Methods wider than the penalty follow; failing ones go last."""
    useful: list[LeaderboardRow] = []
    too_wide: list[LeaderboardRow] = []
    mostly_failing: list[LeaderboardRow] = []
    for row in rows:
        goal_missed = 1 - row.get("lowest_goal_met", 1)
        if max(row["forfeited"], goal_missed) > MAX_FAILURE_RATE:
            mostly_failing.append(row)
        elif row["calibrated_width"] >= FAILURE_PENALTY:
            too_wide.append(row)
        else:
            useful.append(row)
    ordered: list[LeaderboardRow] = []
    while useful:
        narrowest = min(useful, key=lambda row: row["calibrated_width"])
        tied = [row for row in useful if _ties_with(row, narrowest)]
        ordered.append(min(tied, key=lambda row: (row["stretch"], row["calibrated_width"])))
        useful = [row for row in useful if row is not ordered[-1]]
    mostly_failing.sort(key=lambda row: (row["forfeited"], row["failures"], row["score"]))
    return ordered + _by_score(too_wide) + mostly_failing


def _ties_with(row: LeaderboardRow, narrowest: LeaderboardRow) -> bool:
    """Allow two standard errors of the difference. A method's own large error earns no tie."""
    width, error = narrowest["calibrated_width"], narrowest["calibrated_width_se"]
    own_error = min(row["calibrated_width_se"], error)
    margin = min(2 * math.hypot(error, own_error), MAX_RELATIVE_TIE * width)
    return row["calibrated_width"] <= width + margin


Measures = dict[str, np.ndarray]
"""Each measure has two rows: its values in the scenarios, and their standard errors."""


def _by_estimator(table: pd.DataFrame) -> dict[str, Measures]:
    numbers = table[["value", "se"]].to_numpy(float)
    places: Any = table.groupby(["estimator", "measure"], sort=False).indices
    found: dict[str, Measures] = {name: {} for name in table["estimator"].unique()}
    for (name, measure), rows in places.items():
        found[name][measure] = numbers[rows].T
    return found


def _means(measures: Measures, columns: dict[str, str]) -> LeaderboardRow:
    row = {}
    for column, measure in columns.items():
        if measure in measures:
            row[column], row[f"{column}_se"] = over_scenarios(*measures[measure])
    return row


def _score_summary(measures: Measures, level: float) -> LeaderboardRow:
    row = {"scenarios": measures["failures"].shape[1]} | _means(measures, _SCORES)
    if "coverage" in measures:
        coverage, se = measures["coverage"]
        floor = level - MAX_EXCESS_MISSES * (1 - level)
        row["lowest_coverage"] = coverage.min()
        row["scenarios_short"] = int((coverage + 2 * se < floor).sum())
    return row


def _calibration_summary(measures: Measures) -> LeaderboardRow:
    row = _means(measures, {name: name for name in ("forfeited", "goal_met", "relative_size")})
    if "goal_met" in measures:
        row["lowest_goal_met"] = measures["goal_met"][0].min()
    return row


def _unbounded_summary(measures: Measures) -> LeaderboardRow:
    """A scenario without an infinite end has no such measure."""
    if "unbounded" not in measures:
        return {}
    return {"unbounded": measures["unbounded"][0].sum() / measures["failures"].shape[1]}
