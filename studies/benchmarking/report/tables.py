"""The detailed tables: one measure in every scenario, and paired differences."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from ....presentation.tables import MARK, Entry, Table
from ....presentation.text import with_error
from ..running.audit import FAILED_OUTCOMES
from ..scoring.comparisons import Difference, differences
from ..scoring.ranking import RANKINGS
from ..scoring.result_tables import ResultTables, by_scenario, ranked_by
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
    title, form = _MEASURES[measure]
    kind = result.settings["estimator_kind"]
    if kind == "variance":
        title = _TITLES_FOR_VARIANCE.get(measure, title)
    chosen, names = tabulated(result), marked_names(result)
    found = {
        (scenario, name): with_its_error(value, se, form)
        for scenario, name, value, se in scores[["scenario", "estimator", "value", "se"]].to_numpy()
    }
    by_group = result.scenarios.groupby("group", sort=False)[["scenario", "design"]]
    rows = [
        [str(group), design, *(found.get((scenario, name), NONE) for name in chosen)]
        for group, members in by_group
        for scenario, design in members.to_numpy()
    ]
    caption = f"{title}: {study_settings(result)}. Standard errors are in brackets."
    if measure in _OVER_THE_IDEAL and kind == "interval":
        caption += " They leave out the error of the ideal, which is common to a row."
    return Table(
        caption,
        ["process", "precision" if kind == "sequential" else "n", *(names[one] for one in chosen)],
        rows,
        labels=2,
        note=marks_note(result, chosen),
    )


def paired_table(result: ResultTables) -> Table | None:
    """Compare the plug-ins with each other and with the baselines, if there is any pair."""
    every, names = differences(result), marked_names(result)
    pairs = [pair for pair in _pairs(result) if pair in every]
    if not pairs:
        return None
    ranking = RANKINGS[ranked_by(result)]
    wanted = dict.fromkeys([ranking, "coverage", "score"])
    columns = [column for column in wanted if any(column in every[pair] for pair in pairs)]
    headings = ["method", "minus", *map(in_words, columns)]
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
    if ranking == "penalised_width":
        caption += " The 95% range comes from resampling the processes too."
        headings.insert(3, "its range")
        for row, pair in zip(rows, pairs, strict=True):
            row.insert(3, _range(every[pair][ranking]))
    labels = 2
    if len({own for own, _ in pairs}) == 1:
        labels, rows = 1, [row[1:] for row in rows]
        headings[:2] = [f"{names[pairs[0][0]]} minus"]
    note = f"A negative difference of width or score favours the first. {MARK} Clearly not 0."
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
