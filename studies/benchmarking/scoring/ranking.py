"""The leaderboard: means over the scenarios, and their order."""

import math
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ....estimators.core.inputs import Floats
from ...tally import Estimate
from ..running.audit import FAILED_OUTCOMES
from .ideal import FAILURE_PENALTY

RANKINGS = {"penalised": "penalised_width", "calibrated": "calibrated_width", "score": "score"}
"""The column of the leaderboard that each ranking goes by."""
MAX_EXCESS_MISSES = 0.3  # at nominal 0.90, a scenario is short if it clearly covers under 0.87
MAX_RELATIVE_TIE = 0.5  # noisy estimates must not tie widths that are far apart
MAX_FAILURE_RATE = 0.5  # beyond it, the width says more of the penalty than of the method
# A cost is clearly below the ideal's 1 if it is this many standard errors under this bound. Sound
# methods can be a little narrower than the ideal, whose width is the same in every replication.
BELOW_IDEAL_COST, BELOW_IDEAL_ERRORS = 0.9, 3
STORED_FORMAT = "%.10g"  # of the numbers in CSV files
# These follow the columns of earlier releases, which so keep their places in leaderboard.csv.
_LAST_COLUMNS = (
    *("penalised_width", "penalised_width_se", "rank_low", "rank_high", "lowest_scenario"),
    *("relative_bias", "relative_bias_se", "audit", "shift_warning", "below_ideal"),
)
_SCORES = {
    "score": "relative_score",
    "coverage": "coverage",
    "width": "relative_half_width",
    "sample_size": "sample_size",
    "failures": "failures",
    "relative_bias": "relative_bias",
}

LeaderboardRow = dict[str, Any]


def over_scenarios(values: Any, errors: Any) -> Estimate:
    """Average over scenarios. Their streams are independent, so their variances add."""
    return Estimate(float(np.mean(values)), float(np.sqrt(np.square(errors).sum())) / len(values))


def coverage_floor(level: float) -> float:
    """Return the coverage that a scenario must not be clearly under."""
    return level - MAX_EXCESS_MISSES * (1 - level)


def is_short(coverage: Any, se: Any, level: float) -> Any:
    """Return whether each coverage is clearly under the floor. If not, coverage holds."""
    return coverage + 2 * se < coverage_floor(level)


def is_below_ideal(cost: Any, se: Any) -> Any:
    """Return whether each cost says that a method covers at a width clearly below the ideal."""
    return cost + BELOW_IDEAL_ERRORS * se < BELOW_IDEAL_COST


def summaries(
    scores: pd.DataFrame, calibration: pd.DataFrame, level: float, *by_method: pd.DataFrame
) -> list[LeaderboardRow]:
    """Return a row for each method: its means over the scenarios, and its columns `by_method`."""
    calibrations = _by_estimator(calibration)
    given = [table.set_index("estimator").to_dict("index") for table in by_method]
    rows = []
    for name, scored in _by_estimator(scores).items():
        calibrated = calibrations.get(name, {})
        row = {"estimator": name, "scenarios": len(scored["failures"].scenarios)}
        row |= _means(scored, _SCORES) | _coverage_summary(scored, level)
        for table in given:
            row |= table.get(name, {})
        row |= _calibration_summary(calibrated) | _unbounded_summary(scored)
        row |= _coverage_summary(calibrated, level)  # of an estimator of σ², by its interval
        if "cost" in calibrated:
            row["below_ideal"] = _is_below_ideal_anywhere(calibrated["cost"], row)
        rows.append(row)
    return rows


def is_ranked(applicable: int, scenarios: int, audit: str | None) -> bool:
    """Return whether a method applies to all the scenarios, and has not failed the audit."""
    return applicable == scenarios and audit not in FAILED_OUTCOMES


def leaderboard(rows: list[LeaderboardRow], scenarios: int, ranking: str) -> pd.DataFrame:
    """Sort best first. The methods without a rank come last."""
    order = {
        "penalised": _by_penalised_width,
        "calibrated": _by_calibrated_width,
        "score": _by_score,
    }[ranking]
    groups: dict[bool, list[LeaderboardRow]] = {True: [], False: []}
    for row in rows:
        groups[is_ranked(row["scenarios"], scenarios, row.get("audit"))].append(row)
    ranked, unranked = order(groups[True]), order(groups[False])
    columns = dict.fromkeys(column for row in sorted(rows, key=len, reverse=True) for column in row)
    board = pd.DataFrame(ranked + unranked, columns=list(columns))
    if "unbounded" in board:
        board["unbounded"] = board["unbounded"].fillna(0)
    board.insert(0, "rank", pd.Series(range(1, len(ranked) + 1), dtype="Int64"))
    by_score = board["score"].where(board["rank"].notna()).rank(method="first")
    board["score_rank"] = by_score.astype("Int64")
    for end in columns.keys() & {"rank_low", "rank_high"}:
        board[end] = board[end].astype("Int64") if ranking == "penalised" else pd.NA
    last = [column for column in _LAST_COLUMNS if column in board]
    if "coverage" not in board:  # an estimator of σ², which once had neither
        last += [column for column in ("lowest_coverage", "scenarios_short") if column in board]
    return board.loc[:, [*board.columns.drop(last), *last]]


def _by_penalised_width(rows: list[LeaderboardRow]) -> list[LeaderboardRow]:
    """Of methods with equal widths, such as the greatest possible, fewer failures go first."""

    def as_stored(row: LeaderboardRow) -> list[float]:
        """Rounding as the files do gives a loaded result the same order."""
        columns = "penalised_width", "failures", "score"
        return [float(STORED_FORMAT % row[column]) for column in columns]

    return sorted(rows, key=as_stored)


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


class _ByScenario(NamedTuple):
    """One measure of one method."""

    scenarios: np.ndarray
    values: Floats
    errors: Floats


Measures = dict[str, _ByScenario]


def _by_estimator(table: pd.DataFrame) -> dict[str, Measures]:
    scenarios, numbers = table["scenario"].to_numpy(), table[["value", "se"]].to_numpy(float)
    places: Any = table.groupby(["estimator", "measure"], sort=False).indices
    found: dict[str, Measures] = {name: {} for name in table["estimator"].unique()}
    for (name, measure), rows in places.items():
        found[name][measure] = _ByScenario(scenarios[rows], *numbers[rows].T)
    return found


def _means(measures: Measures, columns: dict[str, str]) -> LeaderboardRow:
    row = {}
    for column, measure in columns.items():
        if found := measures.get(measure):
            row[column], row[f"{column}_se"] = over_scenarios(found.values, found.errors)
    return row


def _coverage_summary(measures: Measures, level: float) -> LeaderboardRow:
    if "coverage" not in measures:
        return {}
    scenarios, coverage, se = measures["coverage"]
    return {
        "lowest_coverage": coverage.min(),
        "scenarios_short": int(is_short(coverage, se, level).sum()),
        "lowest_scenario": scenarios[coverage.argmin()],
    }


def _calibration_summary(measures: Measures) -> LeaderboardRow:
    row = _means(measures, {name: name for name in ("forfeited", "goal_met", "relative_size")})
    if "goal_met" in measures:
        row["lowest_goal_met"] = measures["goal_met"].values.min()
    return row


def _unbounded_summary(measures: Measures) -> LeaderboardRow:
    """A scenario without an infinite end has no such measure."""
    if "unbounded" not in measures:
        return {}
    return {"unbounded": measures["unbounded"].values.sum() / len(measures["failures"].scenarios)}


def _is_below_ideal_anywhere(costs: _ByScenario, row: LeaderboardRow) -> bool:
    """A gain that is too small to see in one scenario can still be clear over all of them."""
    overall = is_below_ideal(row["penalised_width"], row["penalised_width_se"])
    return bool(overall or is_below_ideal(costs.values, costs.errors).any())
