"""A benchmark's tables. The terminal shows the names that are typed, a report the display names."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import pandas as pd

from ...presentation.tables import Entry, Table
from .findings import Findings, ranked_by
from .wording import display_names, featured, leaderboard_note, setting

NONE = "–"
_LARGE = 1e5


class _Column(NamedTuple):
    key: str
    heading: str | tuple[str, str]
    short_heading: str
    form: str
    with_error: bool = False

    def entry(self, row: Mapping[Any, Any]) -> Entry:
        value = number(row.get(self.key), self.form)
        if self.with_error and value not in (NONE, "∞"):
            return Entry(value, number(row[f"{self.key}_se"], self.form))
        return Entry(value)


_CALIBRATED = _Column("calibrated_width", "calibrated width", "calibrated", ".2f", True)
_COVERAGE = _Column("coverage", ("coverage", "mean"), "coverage", ".3f")
_LOWEST = _Column("lowest_coverage", ("coverage", "lowest"), "lowest", ".3f")
_COLUMNS = (
    _CALIBRATED,
    _Column("stretch", "stretch", "stretch", ".2f"),
    _Column("score", ("score", "value"), "score", ".3f", True),
    _Column("score_rank", ("score", "rank"), "its rank", ".0f"),
    _COVERAGE,
    _LOWEST,
    _Column("scenarios_short", ("coverage", "short"), "short", ".0f"),
    _Column("width", "width", "width", ".2f"),
    _Column("goal_met", "goal met", "goal met", ".1%"),
    _Column("relative_size", "relative size", "rel. size", ".2f"),
    _Column("sample_size", "mean n", "mean n", ",.0f"),
    _Column("unbounded", "unbounded", "unbounded", ".1%"),
    _Column("failures", "failed", "failed", ".1%"),
)


def leaderboard_table(result: Findings, terminal: bool = False) -> Table:
    board, plugins = result.leaderboard, result.settings["estimators"]
    columns = [column for column in _COLUMNS if _is_shown(column.key, result, terminal)]
    names = method_names(result, terminal)
    microseconds = result.timings.groupby("estimator")["seconds"].mean() * 1e6
    rows = []
    for row in board.to_dict("records"):
        name = row["estimator"]
        label = f"{names[name]} *" if name in plugins and terminal else names[name]
        cells = [number(row["rank"], "d"), label, *(column.entry(row) for column in columns)]
        rows.append([*cells, number(microseconds.get(name), ",.0f")] if terminal else cells)
    headings = [column.heading for column in columns]
    note = leaderboard_note(result, [column.key for column in columns])
    if terminal:
        headings = [*(column.short_heading for column in columns), "µs"]
    if terminal and plugins:
        note += " Yours have a star."
    order = "calibrated width" if ranked_by(result) == "calibrated" else "score"
    caption = f"Methods ranked by {order}: {setting(result)}."
    return Table(caption, ["rank", "method", *headings], rows, labels=2, note=note)


def _is_shown(key: str, result: Findings, terminal: bool) -> bool:
    if key == "scenarios_short" and not terminal:  # a page has no room for it
        return False
    if key == "sample_size":
        return result.settings["estimator_kind"] == "sequential" and result.calibration.empty
    if key == "score_rank":
        return ranked_by(result) != "score"
    if key == "failures":
        return not result.failures.empty
    return key in result.leaderboard


def levels_table(results: Sequence[Findings]) -> Table:
    """The methods in the order of the first level."""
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
    caption = f"Each method at each level: {setting(first, level=False)}."
    note = "Mean and lowest coverage over the scenarios; calibrated width (standard error)."
    return Table(caption, ["method", *headings], rows, note=note)


def scenario_table(result: Findings, scores: pd.DataFrame, title: str, form: str) -> Table:
    """One measure's `scores`, for the featured methods."""
    chosen, names = featured(result, 4), display_names(result)
    found = {
        (scenario, name): Entry(number(value, form), number(se, form))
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
        f"{title}: {setting(result)}. Standard errors are in brackets.",
        ["process", varied, *(names[name] for name in chosen)],
        rows,
        labels=2,
    )


def method_names(result: Findings, terminal: bool) -> dict[str, str]:
    names = display_names(result)
    return {name: name for name in names} if terminal else names


def number(value: Any, form: str) -> str:
    if pd.isna(value):
        return NONE
    if math.isinf(value):
        return "∞"
    return f"{value:.2g}" if abs(value) >= _LARGE and "," not in form else f"{value:{form}}"
