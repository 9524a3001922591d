"""A benchmark's tables. The terminal shows the names that are typed, a report the display names."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import pandas as pd
from scipy.special import ndtri

from ....presentation.tables import MARK, Entry, Table
from ...tally import Estimate
from ..scoring.ranking import over_scenarios
from ..scoring.result_tables import ResultTables, ranked_by
from .wording import display_names, featured, leaderboard_note, study_settings

NONE = "–"
_ROUNDING = 1e-12  # methods that differ only by rounding are not clearly different
MAX_FIXED_POINT = 1e5  # a larger number is written with an exponent, to keep its column narrow
MAX_PAIRED_BASELINES = 3  # with several plug-ins, more would make the paired table too long
# The title and the format of each measure that can have a table by scenario.
_MEASURES = {
    "coverage": ("Coverage", ".3f"),
    "relative_half_width": ("Mean half-width over the ideal", ".2f"),
    "relative_score": ("Score", ".2f"),
    "stretch": (
        "The inflation factor with which each scenario alone reaches the nominal level",
        ".2f",
    ),
    "sample_size": ("Mean sample size", ",.0f"),
    "relative_size": ("Mean sample size over what a known σ² would need", ".2f"),
    "goal_met": ("Proportion of intervals that met the goal", ".3f"),
    "warned": ("Proportion of intervals with a warning", ".2f"),
    "bias": ("Bias", ".3g"),
}


class _LeaderboardColumn(NamedTuple):
    key: str
    heading: str | tuple[str, str]
    short_heading: str
    form: str
    with_error: bool = False

    def entry(self, row: Mapping[Any, Any]) -> Entry:
        value = formatted(row.get(self.key), self.form)
        if self.with_error and value not in (NONE, "∞"):
            return Entry(value, formatted(row[f"{self.key}_se"], self.form))
        return Entry(value)


_CALIBRATED = _LeaderboardColumn("calibrated_width", "calibrated width", "calibrated", ".2f", True)
_COVERAGE = _LeaderboardColumn("coverage", ("coverage", "mean"), "coverage", ".3f")
_LOWEST = _LeaderboardColumn("lowest_coverage", ("coverage", "lowest"), "lowest", ".3f")
_COLUMNS = (
    _CALIBRATED,
    _LeaderboardColumn("stretch", "inflation factor", "inflation", ".2f"),
    _LeaderboardColumn("score", ("score", "value"), "score", ".3f", True),
    _LeaderboardColumn("score_rank", ("score", "rank"), "its rank", ".0f"),
    _COVERAGE,
    _LOWEST,
    _LeaderboardColumn("scenarios_short", ("coverage", "short"), "short", ".0f"),
    _LeaderboardColumn("width", "width", "width", ".2f"),
    _LeaderboardColumn("goal_met", "goal met", "goal met", ".1%"),
    _LeaderboardColumn("relative_size", "relative size", "rel. size", ".2f"),
    _LeaderboardColumn("sample_size", "mean n", "mean n", ",.0f"),
    _LeaderboardColumn("unbounded", "unbounded", "unbounded", ".1%"),
    _LeaderboardColumn("failures", "failed", "failed", ".1%"),
)


def leaderboard_table(result: ResultTables, terminal: bool = False) -> Table:
    board, plugins = result.leaderboard, result.settings["estimators"]
    columns = [column for column in _COLUMNS if _is_shown(column.key, result, terminal)]
    names = display_names(result, as_typed=terminal)
    microseconds = result.timings.groupby("estimator")["seconds"].mean() * 1e6
    rows = []
    for row in board.to_dict("records"):
        name = row["estimator"]
        label = f"{names[name]} *" if name in plugins and terminal else names[name]
        cells = [formatted(row["rank"], "d"), label, *(column.entry(row) for column in columns)]
        rows.append([*cells, formatted(microseconds.get(name), ",.0f")] if terminal else cells)
    headings = [column.heading for column in columns]
    note = leaderboard_note(result, [column.key for column in columns])
    if terminal:
        headings = [*(column.short_heading for column in columns), "µs"]
    if terminal and plugins:
        note += " Yours have a star."
    order = "calibrated width" if ranked_by(result) == "calibrated" else "score"
    caption = f"Methods ranked by {order}: {study_settings(result)}."
    return Table(caption, ["rank", "method", *headings], rows, labels=2, note=note)


def _is_shown(key: str, result: ResultTables, terminal: bool) -> bool:
    if key == "scenarios_short" and not terminal:  # a page has no room for it
        return False
    if key == "sample_size":
        return result.settings["estimator_kind"] == "sequential" and result.calibration.empty
    if key == "score_rank":
        return ranked_by(result) != "score"
    if key == "failures":
        return not result.failures.empty
    return key in result.leaderboard


def levels_table(results: Sequence[ResultTables]) -> Table:
    """Compare the levels, with the methods in the order of the first."""
    first = results[0]
    columns = [one for one in (_COVERAGE, _LOWEST, _CALIBRATED) if one.key in first.leaderboard]
    boards = [one.leaderboard.set_index("estimator").to_dict("index") for one in results]
    names = display_names(first)
    rows = [
        [names[name], *(column.entry(board[name]) for board in boards for column in columns)]
        for name in first.leaderboard["estimator"]
    ]
    headings = [
        (f"nominal {one.settings['level']:g}", column.short_heading)
        for one in results
        for column in columns
    ]
    caption = f"Each method at each level: {study_settings(first, level=False)}."
    note = "Mean and lowest coverage over the scenarios; calibrated width (standard error)."
    return Table(caption, ["method", *headings], rows, note=note)


def scenario_tables(result: ResultTables, measures: Sequence[str]) -> dict[str, Table]:
    """Tabulate those of the `measures` that the result has."""
    tables = {}
    for measure in measures:
        for source in result.scores, result.calibration:
            scores = source.loc[source["measure"] == measure]
            if len(scores):
                tables[measure] = _scenario_table(result, scores, *_MEASURES[measure])
    return tables


def _scenario_table(result: ResultTables, scores: pd.DataFrame, title: str, form: str) -> Table:
    """Tabulate one measure's `scores` for the featured methods."""
    chosen, names = featured(result, 4), display_names(result)
    found = {
        (scenario, name): Entry(formatted(value, form), formatted(se, form))
        for scenario, name, value, se in scores[["scenario", "estimator", "value", "se"]].to_numpy()
    }
    by_group = result.scenarios.groupby("group", sort=False)[["scenario", "design"]]
    rows = [
        [str(group), design, *(found.get((scenario, name), NONE) for name in chosen)]
        for group, members in by_group
        for scenario, design in members.to_numpy()
    ]
    varied = "precision" if result.settings["estimator_kind"] == "sequential" else "n"
    return Table(
        f"{title}: {study_settings(result)}. Standard errors are in brackets.",
        ["process", varied, *(names[name] for name in chosen)],
        rows,
        labels=2,
    )


def formatted(value: Any, form: str) -> str:
    if pd.isna(value):
        return NONE
    if math.isinf(value):
        return "∞"
    return (
        f"{value:.2g}" if abs(value) >= MAX_FIXED_POINT and "," not in form else f"{value:{form}}"
    )


def paired_table(result: ResultTables, terminal: bool = False) -> Table:
    """Compare the plug-ins with each other, and with the leading baselines."""
    pairs = _pairs(result)
    critical = float(-ndtri(0.025 / max(1, len(pairs))))
    names = display_names(result, as_typed=terminal)
    differences = _mean_differences(result, pairs)
    measures = {"calibrated width": "+.2f", "coverage": "+.3f", "score": "+.3f"}
    shown = [one for one in measures if any(one in found for found in differences.values())]
    judged = [one for one in shown if one != "coverage"] if terminal else []
    rows = [
        [
            *(names[name] for name in pair),
            *(_difference(found.get(one), measures[one], critical) for one in shown),
            *(_verdict(found.get(one), critical) for one in judged),
        ]
        for pair, found in differences.items()
    ]
    clear = "Verdicts are" if terminal else f"{MARK} Clearly not 0,"
    return Table(
        f"Paired differences, method minus baseline on the same paths: {study_settings(result)}.",
        ["method", "baseline", *shown, *(f"by {one.split()[0]}" for one in judged)],
        rows,
        labels=2,
        note="Over the scenarios that apply to both, with standard errors in brackets. A negative "
        f"difference of width or score favours the method. {clear} at 5% for a whole column.",
    )


def _pairs(result: ResultTables) -> list[tuple[str, str]]:
    """List the pairs of methods to compare, each once."""
    ranked = result.leaderboard["estimator"].tolist()
    own = result.paired["estimator"].unique().tolist()
    others = [name for name in ranked if name not in own]
    if len(own) > 1:
        others = others[:MAX_PAIRED_BASELINES]
    return [(one, other) for at, one in enumerate(own) for other in own[at + 1 :] + others]


def _mean_differences(
    result: ResultTables, pairs: Sequence[tuple[str, str]]
) -> dict[Any, dict[str, Estimate]]:
    differences: dict[Any, dict] = {pair: {} for pair in pairs}
    numbers = result.paired[["difference", "se"]].to_numpy(float)
    places: Any = result.paired.groupby(["estimator", "baseline", "measure"]).indices
    for (own, other, measure), rows in places.items():
        if (own, other) in differences:
            heading = measure.removeprefix("relative_")
            differences[own, other][heading] = over_scenarios(*numbers[rows].T)
    for own, other, *estimate in result.calibrated_differences.itertuples(index=False):
        if (own, other) in differences:
            differences[own, other]["calibrated width"] = Estimate(*estimate)
    return {pair: found for pair, found in differences.items() if found}


def _difference(estimate: Estimate | None, form: str, critical: float) -> Entry:
    if estimate is None:
        return Entry(NONE)
    difference, se = estimate
    is_clear = _is_clear(estimate, critical)
    return Entry(formatted(difference, form), formatted(se, form.lstrip("+")), is_clear)


def _verdict(estimate: Estimate | None, critical: float) -> str:
    if estimate is None:
        return NONE
    if not _is_clear(estimate, critical):
        return "unclear"
    return "better" if estimate.value < 0 else "worse"


def _is_clear(estimate: Estimate, critical: float) -> bool:
    difference, se = estimate
    return bool(abs(difference) > max(critical * se, _ROUNDING))
