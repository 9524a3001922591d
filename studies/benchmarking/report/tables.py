"""The detailed tables: one measure in every scenario, and paired differences."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from ....presentation.tables import MARK, Entry, Table
from ....presentation.text import with_error
from ..kinds import NO_HEIGHT, DecisionKind, Kind
from ..running.audit import FAILED_OUTCOMES
from ..scoring.comparisons import Difference, differences
from ..scoring.ranking import has_ranges
from ..scoring.result_tables import (
    ResultTables,
    by_scenario,
    kind_of_result,
    ranked_by,
    ranking_column,
)
from .featuring import baselines_of, featured_baselines, tabulated
from .wording import in_words, marked_names, marks_note, study_settings

NONE = "–"
MAX_EXACT_FIXED_POINT = 1e5  # a larger number is written with an exponent, to keep it narrow
MAX_PAIRED_PLUGINS = 5  # with more, the table of all pairs would run over several pages
_ROUNDING = 1e-12  # a standard error this small, beside its value, is only rounding error
# The title of each measure that can have a table by scenario, and the format of an exact value.
_MEASURES = {
    "coverage": ("Coverage", ".3f"),
    "relative_half_width": ("Mean half-width over the ideal", ".3f"),
    "relative_score": ("Score", ".3f"),
    "stretch": (
        "The inflation factor with which each scenario alone reaches the nominal level",
        ".2f",
    ),
    "sample_size": ("Mean sample size", ",.0f"),
    "relative_size": ("Mean sample size over what a known σ² would need", ".2f"),
    "goal_met": ("Proportion of intervals that met the goal", ".3f"),
    "warned": ("Proportion of intervals with a warning", ".3f"),
    "bias": ("Bias", ".3g"),
    "relative_bias": ("Bias over σ²", ".3f"),
    "variance": ("Variance of the estimate", ".3g"),
    "relative_variance": ("Variance of the estimate over σ⁴", ".3f"),
    "cost": ("The cost of each scenario, whose geometric mean is the penalised width", ".2f"),
}
_OVER_THE_IDEAL = "relative_half_width", "relative_score"
_TITLES_FOR_VARIANCE = {
    "coverage": "Coverage of the normal interval that the estimate gives",
    "relative_score": "Mean squared error over σ⁴",
}


def formatted(value: Any, form: str) -> str:
    if pd.isna(value):
        return NONE
    if math.isinf(value):
        return "∞"
    is_long = abs(value) >= MAX_EXACT_FIXED_POINT and "," not in form
    return f"{value:.2g}" if is_long else f"{value:{form}}"


def with_its_error(value: Any, se: Any, form: str) -> Entry:
    """Take the digits from the standard error; where that has none to give, from `form`."""
    if pd.isna(value) or math.isinf(value):
        return Entry(formatted(value, form))
    if math.isinf(se):
        return Entry(formatted(value, form), "∞")
    if se <= _ROUNDING * abs(value):
        return Entry(formatted(value, form), "0")
    decimals = int(form[-2]) if form.endswith("f") else None
    return Entry(*with_error(value, se, decimals))


def scenario_tables(result: ResultTables, measures: Sequence[str]) -> dict[str, Table]:
    """Tabulate those of the `measures` that the result has."""
    found = {measure: by_scenario(result, measure) for measure in measures}
    return {
        measure: _scenario_table(result, scores, measure)
        for measure, scores in found.items()
        if len(scores)
    }


def _scenario_table(result: ResultTables, scores: pd.DataFrame, measure: str) -> Table:
    """Tabulate one measure's `scores`, for the plug-ins and the featured baselines."""
    kind = kind_of_result(result)
    title, form, beside = _described(kind, measure)
    chosen, names = tabulated(result), marked_names(result)
    columns = [(names[name], scores.loc[scores["estimator"] == name]) for name in chosen]
    if beside:
        columns.append((in_words(beside, result), by_scenario(result, beside)))
    entries = [_by_name_of_scenario(own, form) for _, own in columns]
    scenarios = result.scenarios
    if isinstance(kind, DecisionKind):  # a size or a power has only some of the scenarios
        scenarios = scenarios.loc[scenarios["scenario"].isin(scores["scenario"])]
    rows = [
        [str(group), design, *(column.get(scenario, NONE) for column in entries)]
        for group, members in scenarios.groupby("group", sort=False)[["scenario", "design"]]
        for scenario, design in members.to_numpy()
    ]
    caption = f"{title}: {study_settings(result)}. Standard errors are in brackets."
    if measure in _OVER_THE_IDEAL and kind.name == "interval":
        caption += " They leave out the error of the ideal, which is common to a row."
    headings, labels = ["process", kind.factor, *(heading for heading, _ in columns)], 2
    if (scenarios["design"] == NO_HEIGHT).all():
        labels = 1
        for row in headings, *rows:
            del row[1]
    return Table(caption, headings, rows, labels, note=marks_note(result, chosen))


def _described(kind: Kind, measure: str) -> tuple[str, str, str]:
    """Return a measure's title, its format, and any measure that stands beside it."""
    if isinstance(kind, DecisionKind):
        own = kind.measures[measure]
        return own.title, own.form, own.beside
    title, form = _MEASURES[measure]
    if kind.name == "variance":
        title = _TITLES_FOR_VARIANCE.get(measure, title)
    return title, form, ""


def _by_name_of_scenario(scores: pd.DataFrame, form: str) -> dict[str, Entry]:
    rows = scores[["scenario", "value", "se"]].to_numpy()
    return {scenario: with_its_error(value, se, form) for scenario, value, se in rows}


def paired_table(result: ResultTables) -> Table | None:
    """Compare the plug-ins with each other and with the baselines, if there is any pair."""
    every, names = differences(result), marked_names(result)
    pairs = [pair for pair in _pairs(result) if pair in every]
    if not pairs:
        return None
    kind, ranking = kind_of_result(result), ranking_column(result)
    wanted = dict.fromkeys([ranking, kind.rate.measure, "score"])
    columns = [column for column in wanted if any(column in every[pair] for pair in pairs)]
    headings = ["method", "minus", *(in_words(column, result) for column in columns)]
    rows: list[list[str | Entry]] = [
        [*(names[name] for name in pair), *(_difference(every[pair].get(one)) for one in columns)]
        for pair in pairs
    ]
    caption = (
        f"Paired differences on the same paths: {study_settings(result)}. They are over the "
        "scenarios that apply to both methods, with standard errors in brackets."
    )
    if len({name for pair in pairs for name in pair}) < len(names):
        caption += " The CSV files have the pairs that are not shown."
    if has_ranges(ranked_by(result)):
        caption += " The 95% range comes from resampling the processes too."
        headings.insert(3, "its range")
        for row, pair in zip(rows, pairs, strict=True):
            row.insert(3, _range(every[pair][ranking]))
    labels = 2
    if len({own for own, _ in pairs}) == 1:
        labels, rows = 1, [row[1:] for row in rows]
        headings[:2] = [f"{names[pairs[0][0]]} minus"]
    favourable = "negative difference of width or score"
    if isinstance(kind, DecisionKind):
        sign = "negative" if kind.criterion.is_cost else "positive"
        favourable = f"{sign} difference of {in_words(ranking, result)}"
    note = f"A {favourable} favours the first. {MARK} Clearly not 0."
    marks = marks_note(result, [name for pair in pairs for name in pair])
    return Table(caption, headings, rows, labels, note=f"{note} {marks}".strip())


def _pairs(result: ResultTables) -> list[tuple[str, str]]:
    """List the pairs to compare, each once. A plug-in that failed the audit is in none."""
    failed = set(result.audit.loc[result.audit["audit"].isin(FAILED_OUTCOMES), "estimator"])
    compared = set(result.paired["estimator"]) - failed
    own = [name for name in result.leaderboard["estimator"] if name in compared]
    others = featured_baselines(result) if len(own) > 1 else baselines_of(result)
    pairs = []
    for place, name in enumerate(own):
        is_paired_with_later = place == 0 or len(own) <= MAX_PAIRED_PLUGINS
        later = own[place + 1 :] if is_paired_with_later else []
        pairs += [(name, other) for other in [*later, *others] if other != name]
    return pairs


def _difference(found: Difference | None) -> Entry:
    if found is None:
        return Entry(NONE)
    return replace(_signed(found.value, found.se), marked=found.is_clear)


def _range(found: Difference) -> str:
    return " to ".join(_signed(end, found.se).value for end in (found.low, found.high))


def _signed(value: float, se: float) -> Entry:
    entry = with_its_error(value, se, "z.3f")
    return replace(entry, value=f"+{entry.value}") if value > 0 else entry
