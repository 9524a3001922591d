"""The tables with a row for each method: the leaderboard, its further measures, and the levels."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import count, product
from string import ascii_uppercase
from typing import Any, NamedTuple

import pandas as pd

from ....presentation.tables import Entry, Table
from ..scoring.ranking import RANKINGS
from ..scoring.result_tables import ResultTables, ranked_by
from .featuring import tabulated
from .tables import NONE, formatted, with_its_error
from .wording import (
    development_note,
    few_replications,
    floor_in_words,
    in_words,
    marked_names,
    marks_note,
    scenario_names,
    study_settings,
)

MAX_PRINTED_SCENARIO = 16  # characters; a longer name would need a second line in every row
MAX_TERMINAL_ROWS = 8  # a longer leaderboard is cut to the featured methods
_STANDARD_ERRORS = "Standard errors are in brackets."


class _Column(NamedTuple):
    key: str
    heading: str | tuple[str, str]
    short_heading: str
    form: str = "s"
    with_error: bool = False

    def entry(self, row: Mapping[Any, Any]) -> Entry:
        if self.with_error:
            return with_its_error(row.get(self.key), row.get(f"{self.key}_se"), self.form)
        return Entry(row[self.key] if self.form == "s" else formatted(row.get(self.key), self.form))


_RANK = _Column("rank", "rank", "rank", "d")
_METHOD = _Column("method", "method", "method")
_HOLDS = _Column("holds", ("coverage", "holds"), "holds")
_LOWEST = _Column("lowest_coverage", ("coverage", "worst"), "worst", ".3f")
_WHERE = _Column("where", ("coverage", "in scenario"), "worst scenario")
_MEAN_COVERAGE = _Column("coverage", "mean coverage", "coverage", ".3f")
_RANGE = _Column("range", "rank range", "range")
_TIME = _Column("microseconds", "µs", "µs", ",.0f")
_RANKED_BY = {
    "penalised": _Column("penalised_width", "penalised width", "penalised", ".3f", True),
    "calibrated": _Column("calibrated_width", "calibrated width", "calibrated", ".2f", True),
    "score": _Column("score", "score", "score", ".3f", True),
}
_COSTS = (
    _Column("width", "mean width", "width", ".2f"),
    _Column("relative_bias", "relative bias", "rel. bias", "z.2f"),
    _Column("goal_met", "goal met", "goal met", ".1%"),
    _Column("relative_size", "relative size", "rel. size", ".2f"),
    _Column("unbounded", "infinite end", "infinite", ".1%"),
    _Column("failures", "failed", "failed", ".1%"),
)
_FURTHER = (
    _MEAN_COVERAGE,
    _Column("sample_size", "mean n", "mean n", ",.0f"),
    _RANKED_BY["penalised"],
    _RANKED_BY["calibrated"],
    _Column("stretch", "inflation factor", "inflation", ".2f"),
    _RANKED_BY["score"],
    _Column("score_rank", "rank by score", "by score", ".0f"),
)
_DEFINITIONS = {
    "width": "Mean width is over the ideal, at which the plain estimate just covers.",
    "relative_bias": "Relative bias is the mean of bias / σ², and coverage is that of the normal "
    "interval that the estimate gives.",
    "relative_size": "Relative size is the sample size over what a known σ² would need.",
    "penalised_width": "Penalised width also charges for under-coverage; the ideal scores 1.",
    "range": "A rank's 95% range comes from resampling the replications and the processes.",
}


def leaderboard_table(result: ResultTables, for_print: bool = False) -> Table:
    """On a printed page, letters stand for long names of scenarios, to keep a row to a line."""
    rows = _rows(result)
    columns = _leading_columns(result, rows)
    keys = [column.key for column in columns]
    sentences = [f"{_title(result)}.", *_definition_of_holds(result), *few_replications(result)]
    sentences += [definition for key, definition in _DEFINITIONS.items() if key in keys]
    longest = max(len(row["where"]) for row in rows) if _WHERE in columns else 0
    if for_print and longest > MAX_PRINTED_SCENARIO:
        sentences.append(_replace_scenarios_by_letters(rows))
    caption = " ".join([*sentences, *development_note(result)])
    return _table(result, caption, columns, rows, _STANDARD_ERRORS)


def _replace_scenarios_by_letters(rows: Sequence[dict[Any, Any]]) -> str:
    """Return the sentence that explains the letters."""
    scenarios = dict.fromkeys(row["where"] for row in rows)
    keys = (
        "".join(letters) for size in count(1) for letters in product(ascii_uppercase, repeat=size)
    )
    letters = dict(zip(scenarios, keys, strict=False))
    for row in rows:
        row["where"] = letters[row["where"]]
    return f"Scenarios: {'; '.join(f'({key}) {name}' for name, key in letters.items())}."


def terminal_table(result: ResultTables) -> Table:
    """Shorten the leaderboard to its winner and the featured methods, under their typed names."""
    plugins = result.settings["estimators"]
    microseconds = result.timings.groupby("estimator")["seconds"].mean() * 1e6
    every = _rows(result, as_typed=True)
    is_cut = bool(plugins) and len(every) > MAX_TERMINAL_ROWS
    shown = {every[0]["estimator"], *tabulated(result)}
    rows = [row for row in every if not is_cut or row["estimator"] in shown]
    for row in rows:
        row["microseconds"] = microseconds.get(row["estimator"])
        row["method"] += " *" if row["estimator"] in plugins else ""
    columns = [*_leading_columns(result, rows), _TIME]
    notes = ["* Yours."] if plugins else []
    notes += [*_definition_of_holds(result), *development_note(result)]
    if len(rows) < len(every):
        notes.append(f"The report has {len(every) - len(rows)} more baselines.")
    table = _table(result, f"{_title(result)}.", columns, rows, " ".join(notes))
    return replace(table, columns=[column.short_heading for column in columns])


def further_measures_table(result: ResultTables) -> Table:
    """Tabulate the other ways of ranking, in the leaderboard's order."""
    rows = _rows(result)
    left_out = {RANKINGS[ranked_by(result)]}
    if result.settings["estimator_kind"] != "sequential":
        left_out.add("sample_size")
    columns = [one for one in _FURTHER if one.key in rows[0] and one.key not in left_out]
    caption = f"Further measures, in the leaderboard's order: {study_settings(result)}."
    return _table(result, caption, [_METHOD, *columns], rows, _STANDARD_ERRORS)


def levels_table(results: Sequence[ResultTables]) -> Table:
    """Compare the levels, with the methods in the order of the first."""
    first = results[0]
    boards = [{row["estimator"]: row for row in _rows(one)} for one in results]
    wanted = _HOLDS, _LOWEST, _RANKED_BY[ranked_by(first)]
    columns = [one for one in wanted if one.key in next(iter(boards[0].values()))]
    rows = [
        [_name(first, row), *(column.entry(board[name]) for board in boards for column in columns)]
        for name, row in boards[0].items()
    ]
    headings = [
        (f"nominal {one.settings['level']:g}", column.short_heading)
        for one in results
        for column in columns
    ]
    caption = f"Each method at each level: {study_settings(first, level=False)}."
    note = (
        "The scenarios in which coverage holds, the worst coverage, and the "
        f"{in_words(wanted[-1].key)} with its standard error."
    )
    return Table(caption, ["method", *headings], rows, note=note)


def _rows(result: ResultTables, as_typed: bool = False) -> list[dict[Any, Any]]:
    """Return the leaderboard's rows, with the texts that some columns show."""
    names, scenarios = marked_names(result, as_typed), scenario_names(result, as_typed)
    rows = result.leaderboard.to_dict("records")
    for row in rows:
        row["method"] = names[row["estimator"]]
        if "lowest_coverage" in row:
            row["holds"] = f"{row['scenarios'] - row['scenarios_short']}/{row['scenarios']}"
            row["where"] = scenarios[row["lowest_scenario"]]
        if ranked_by(result) == "penalised":
            row["range"] = (
                NONE if pd.isna(row["rank"]) else _span(row["rank_low"], row["rank_high"])
            )
    return rows


def _span(low: int, high: int) -> str:
    return str(low) if low == high else f"{low}–{high}"


def _leading_columns(result: ResultTables, rows: Sequence[Mapping[Any, Any]]) -> list[_Column]:
    wanted = _RANK, _METHOD, _HOLDS, _LOWEST, _WHERE, *_COSTS, _RANKED_BY[ranked_by(result)], _RANGE
    left_out = set()
    if not any(row["failures"] for row in rows):
        left_out.add("failures")
    if len(result.scenarios) == 1:
        left_out.add("where")
    return [column for column in wanted if column.key in rows[0] and column.key not in left_out]


def _table(
    result: ResultTables,
    caption: str,
    columns: Sequence[_Column],
    rows: Sequence[Mapping[Any, Any]],
    note: str,
) -> Table:
    notes = [note, marks_note(result, [row["estimator"] for row in rows])]
    if _RANK in columns and any(row["scenarios"] < len(result.scenarios) for row in rows):
        notes.append("A rank needs every scenario.")
    return Table(
        caption,
        [column.heading for column in columns],
        [
            [_name(result, row) if one is _METHOD else one.entry(row) for one in columns]
            for row in rows
        ],
        labels=0,
        note=" ".join(filter(None, notes)),
        text_columns=[place for place, one in enumerate(columns) if one in (_METHOD, _WHERE)],
        compact=True,
    )


def _name(result: ResultTables, row: Mapping[Any, Any]) -> Entry:
    return Entry(row["method"], bold=row["estimator"] in result.settings["estimators"])


def _title(result: ResultTables) -> str:
    measure = in_words(RANKINGS[ranked_by(result)])
    return f"Methods ranked by {measure}, lowest first: {study_settings(result)}"


def _definition_of_holds(result: ResultTables) -> list[str]:
    sentence = f"Coverage holds in a scenario unless it is {floor_in_words(result)}."
    return [sentence] if "lowest_coverage" in result.leaderboard else []
