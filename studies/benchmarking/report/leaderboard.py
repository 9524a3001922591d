"""The tables with a row for each method: the leaderboard, its further measures, and the levels."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count, product
from string import ascii_uppercase
from typing import Any, NamedTuple

import pandas as pd

from ....presentation.tables import Entry, Table
from ..kinds import DecisionKind
from ..scoring.ranking import has_ranges
from ..scoring.rates import Rate
from ..scoring.result_tables import (
    ResultTables,
    by_scenario,
    kind_of_result,
    ranked_by,
    ranking_column,
)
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
    sentence_case,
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
_MEAN_COVERAGE = _Column("coverage", "mean coverage", "coverage", ".3f")
_RANGE = _Column("range", "rank range", "range")
_FAILED = _Column("failures", "failed", "failed", ".1%")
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
    _FAILED,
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
    if isinstance(kind := kind_of_result(result), DecisionKind):
        sentences.append(kind.summary)
    sentences += [definition for key, definition in _DEFINITIONS.items() if key in keys]
    longest = max(len(row["where"]) for row in rows) if "where" in keys else 0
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


def further_measures_table(result: ResultTables) -> Table | None:
    """Tabulate the other ways of ranking, in the leaderboard's order, if the kind has any."""
    if isinstance(kind_of_result(result), DecisionKind):
        return None
    rows = _rows(result)
    left_out = {ranking_column(result)}
    if result.settings["estimator_kind"] != "sequential":
        left_out.add("sample_size")
    columns = [one for one in _FURTHER if one.key in rows[0] and one.key not in left_out]
    caption = f"Further measures, in the leaderboard's order: {study_settings(result)}."
    return _table(result, caption, [_METHOD, *columns], rows, _STANDARD_ERRORS)


def levels_table(results: Sequence[ResultTables]) -> Table:
    """Compare the levels, with the methods in the order of the first."""
    first = results[0]
    boards = [{row["estimator"]: row for row in _rows(one)} for one in results]
    rate = kind_of_result(first).rate
    holds, worst, _ = _rate_columns(rate)
    wanted = holds, worst, _ranking(first)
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
        f"The scenarios in which {rate.words} holds, the worst {rate.noun}, and the "
        f"{in_words(wanted[-1].key, first)} with its standard error."
    )
    return Table(caption, ["method", *headings], rows, note=note)


def _rows(result: ResultTables, as_typed: bool = False) -> list[dict[Any, Any]]:
    """Return the leaderboard's rows, with the texts that some columns show."""
    names, scenarios = marked_names(result, as_typed), scenario_names(result, as_typed)
    rate = kind_of_result(result).rate
    checked = by_scenario(result, rate.measure)["estimator"].value_counts()
    rows = result.leaderboard.to_dict("records")
    for row in rows:
        row["method"] = names[row["estimator"]]
        if rate.worst_column in row:
            count = checked[row["estimator"]]
            row["holds"] = f"{count - row['scenarios_short']}/{count}"
            row["where"] = scenarios[row[rate.scenario_column]]
        if has_ranges(ranked_by(result)):
            has_one = pd.notna(row["rank"]) and pd.notna(row["rank_low"])
            row["range"] = _span(row["rank_low"], row["rank_high"]) if has_one else NONE
    return rows


def _span(low: int, high: int) -> str:
    return str(low) if low == high else f"{low}–{high}"


def _leading_columns(result: ResultTables, rows: Sequence[Mapping[Any, Any]]) -> list[_Column]:
    kind = kind_of_result(result)
    if isinstance(kind, DecisionKind):
        between = [*_decision_columns(kind), _FAILED]
    else:
        between = [*_rate_columns(kind.rate), *_COSTS]
    wanted = _RANK, _METHOD, *between, _ranking(result), _RANGE
    left_out = set()
    if not any(row["failures"] for row in rows):
        left_out.add("failures")
    if len(result.scenarios) == 1:
        left_out.add("where")
    return [column for column in wanted if column.key in rows[0] and column.key not in left_out]


def _rate_columns(rate: Rate) -> tuple[_Column, _Column, _Column]:
    """Make the columns for how often a rate holds, its worst value, and where that is."""
    return (
        _Column("holds", (rate.words, "holds"), "holds"),
        _Column(rate.worst_column, (rate.words, "worst"), "worst", ".3f"),
        _Column("where", (rate.words, "in scenario"), "worst scenario"),
    )


def _decision_columns(kind: DecisionKind) -> list[_Column]:
    """The rate's worst scenario is shown only if the rank depends on it."""
    rate = kind.rate
    holds, worst, where = _rate_columns(rate)
    mean = _Column(rate.measure, (rate.words, "mean"), "mean", ".3f")
    of_rate = [holds._replace(short_heading=f"{rate.words} holds"), mean, worst]
    of_rate += [where] if kind.criterion.needs_rate else []
    return [*of_rate, *(_of_measure(kind, name) for name in kind.columns)]


def _ranking(result: ResultTables) -> _Column:
    kind = kind_of_result(result)
    if isinstance(kind, DecisionKind):
        return _of_measure(kind, kind.criterion.measure)._replace(with_error=True)
    return _RANKED_BY[ranked_by(result)]


def _of_measure(kind: DecisionKind, name: str) -> _Column:
    measure = kind.measures[name]
    return _Column(name, measure.label, measure.label, measure.form)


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
        text_columns=[place for place, one in enumerate(columns) if one.key in ("method", "where")],
        compact=True,
    )


def _name(result: ResultTables, row: Mapping[Any, Any]) -> Entry:
    return Entry(row["method"], bold=row["estimator"] in result.settings["estimators"])


def _title(result: ResultTables) -> str:
    kind = kind_of_result(result)
    is_cost = not isinstance(kind, DecisionKind) or kind.criterion.is_cost
    measure, best = in_words(ranking_column(result), result), "lowest" if is_cost else "highest"
    return f"Methods ranked by {measure}, {best} first: {study_settings(result)}"


def _definition_of_holds(result: ResultTables) -> Iterator[str]:
    kind = kind_of_result(result)
    rate = kind.rate
    if rate.worst_column in result.leaderboard:
        subject = sentence_case(rate.words)
        yield f"{subject} holds in a scenario unless it is {floor_in_words(result)}."
    if isinstance(kind, DecisionKind) and kind.criterion.needs_rate:
        order = ", in the order of their worst values" if kind.criterion.is_traded_for_rate else ""
        yield f"Methods for which it fails anywhere come last{order}."
