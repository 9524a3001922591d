"""The leaderboard: means over the scenarios, and their order."""

import math
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...._runtime.checks import InputError, check_choice
from ....estimators.core.inputs import Floats
from ...tally import Estimate
from ..kinds import KINDS, DecisionKind, Kind
from ..running.audit import FAILED_OUTCOMES
from .ideal import FAILURE_PENALTY
from .rates import COVERAGE, Rate

RANKINGS = {"penalised": "penalised_width", "calibrated": "calibrated_width", "score": "score"}
"""The column of the leaderboard that each ranking of intervals goes by."""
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


def is_below_ideal(cost: Any, se: Any) -> Any:
    """Return whether each cost says that a method covers at a width clearly below the ideal."""
    return cost + BELOW_IDEAL_ERRORS * se < BELOW_IDEAL_COST


def summaries(
    scores: pd.DataFrame,
    calibration: pd.DataFrame,
    level: float,
    *by_method: pd.DataFrame,
    kind: Kind = KINDS["interval"],
) -> list[LeaderboardRow]:
    """Return a row for each method: its means over the scenarios, and its columns `by_method`."""
    calibrations = _by_estimator(calibration)
    given = [table.set_index("estimator").to_dict("index") for table in by_method]
    rows = []
    for name, scored in _by_estimator(scores).items():
        calibrated = calibrations.get(name, {})
        row = {"estimator": name, "scenarios": len(scored["failures"].scenarios)}
        row |= _means(scored, _SCORES) | _rate_summary(scored, level, kind.rate)
        for table in given:
            row |= table.get(name, {})
        row |= _calibration_summary(calibrated) | _unbounded_summary(scored)
        row |= _rate_summary(calibrated, level, COVERAGE)  # of an estimator of σ², by its interval
        if "cost" in calibrated:
            row["below_ideal"] = _is_below_ideal_anywhere(
                calibrated["cost"], row, "penalised_width"
            )
        if isinstance(kind, DecisionKind):
            row |= _decision_summary(scored, row, kind)
        rows.append(row)
    return rows


def is_ranked(applicable: int, scenarios: int, audit: str | None) -> bool:
    """Return whether a method applies to all the scenarios, and has not failed the audit."""
    return applicable == scenarios and audit not in FAILED_OUTCOMES


def checked_ranking(ranking: str, kind: Kind) -> str:
    """Require one of the `RANKINGS`, which only the kinds that give intervals have."""
    check_choice("rank", ranking, RANKINGS)
    if isinstance(kind, DecisionKind):
        criterion = kind.measures[kind.criterion.measure].label
        raise InputError(f"{kind.noun} is ranked by {criterion} alone, and not by {ranking!r}")
    return ranking


def has_ranges(ranking: str) -> bool:
    """Return whether the ranks of this ranking have ranges. Those of every criterion do."""
    return ranking not in ("calibrated", "score")


def leaderboard(
    rows: list[LeaderboardRow], scenarios: int, ranking: str, kind: Kind = KINDS["interval"]
) -> pd.DataFrame:
    """Sort best first. The methods without a rank come last."""
    if isinstance(kind, DecisionKind):
        order = partial(_by_criterion, kind)
    else:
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
    if "score" in board:
        by_score = board["score"].where(board["rank"].notna()).rank(method="first")
        board["score_rank"] = by_score.astype("Int64")
    for end in columns.keys() & {"rank_low", "rank_high"}:
        board[end] = board[end].astype("Int64") if has_ranges(ranking) else pd.NA
    last = [column for column in _LAST_COLUMNS if column in board]
    if kind.name == "variance":  # which once had neither
        last += [column for column in ("lowest_coverage", "scenarios_short") if column in board]
    return board.loc[:, [*board.columns.drop(last), *last]]


def _by_penalised_width(rows: list[LeaderboardRow]) -> list[LeaderboardRow]:
    """Of methods with equal widths, such as the greatest possible, fewer failures go first."""
    return sorted(
        rows, key=lambda row: _as_stored(row["penalised_width"], row["failures"], row["score"])
    )


def _by_criterion(kind: DecisionKind, rows: list[LeaderboardRow]) -> list[LeaderboardRow]:
    """Methods whose rate holds go first, if the criterion needs that."""
    criterion, rate = kind.criterion, kind.rate

    def standing(row: LeaderboardRow) -> list[float]:
        fails = criterion.needs_rate and row["scenarios_short"] > 0
        shortfall = 1 - rate.as_coverage(row[rate.worst_column])
        value = criterion.sign * row[criterion.measure] if criterion.measure in row else math.inf
        if fails and criterion.is_traded_for_rate:
            return _as_stored(fails, shortfall, row["failures"], value)
        return _as_stored(fails, value, row["failures"], shortfall)

    return sorted(rows, key=standing)


def _as_stored(*numbers: float) -> list[float]:
    """Rounding as the files do gives a loaded result the same order."""
    return [float(STORED_FORMAT % number) for number in numbers]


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


def _rate_summary(measures: Measures, level: float, rate: Rate) -> LeaderboardRow:
    if rate.measure not in measures:
        return {}
    scenarios, values, se = measures[rate.measure]
    worst = rate.as_coverage(values).argmin()
    return {
        rate.worst_column: values[worst],
        "scenarios_short": int(rate.is_short(values, se, level).sum()),
        rate.scenario_column: scenarios[worst],
    }


def _decision_summary(
    measures: Measures, row: LeaderboardRow, kind: DecisionKind
) -> LeaderboardRow:
    found = _means(measures, {name: name for name in (kind.rate.measure, *kind.columns)})
    criterion = kind.criterion.measure
    if kind.measures[criterion].ideal == 1 and criterion in measures:
        found["below_ideal"] = _is_below_ideal_anywhere(measures[criterion], row, criterion)
    return found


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


def _is_below_ideal_anywhere(costs: _ByScenario, row: LeaderboardRow, column: str) -> bool:
    """A gain that is too small to see in one scenario can still be clear over all of them."""
    overall = is_below_ideal(row[column], row[f"{column}_se"])
    return bool(overall or is_below_ideal(costs.values, costs.errors).any())
