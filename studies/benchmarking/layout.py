"""A benchmark's tables. The terminal shows the names that are typed, a report the display names."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import pandas as pd
from scipy.special import ndtri

from ...presentation.tables import Entry, Table
from .findings import Findings, ranked_by
from .ranking import over_scenarios
from .wording import display_names, featured, leaderboard_note, setting

_NONE = "–"
_LARGE = 1e5


class _Column(NamedTuple):
    key: str
    heading: str | tuple[str, str]
    short_heading: str
    form: str
    with_error: bool = False

    def entry(self, row: Mapping[Any, Any]) -> Entry:
        value = _number(row.get(self.key), self.form)
        if self.with_error and value not in (_NONE, "∞"):
            return Entry(value, _number(row[f"{self.key}_se"], self.form))
        return Entry(value)


_CALIBRATED = _Column("calibrated_width", "calibrated width", "calibrated", ".2f", True)
_COVERAGE = _Column("coverage", ("coverage", "mean"), "coverage", ".3f")
_LOWEST = _Column("lowest_coverage", ("coverage", "lowest"), "lowest", ".3f")
_COLUMNS = (
    _CALIBRATED,
    _Column("stretch", "stretch", "stretch", ".2f"),
    _Column("score", "score", "score", ".3f", True),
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
    columns = [column for column in _COLUMNS if _is_shown(column.key, result)]
    names = _names(result, terminal)
    microseconds = result.timings.groupby("estimator")["seconds"].mean() * 1e6
    rows = []
    for row in board.to_dict("records"):
        name = row["estimator"]
        label = f"{names[name]} *" if name in plugins and terminal else names[name]
        cells = [_number(row["rank"], "d"), label, *(column.entry(row) for column in columns)]
        rows.append([*cells, f"{microseconds[name]:,.0f}"] if terminal else cells)
    headings = [column.heading for column in columns]
    note = leaderboard_note(result)
    if terminal:
        headings = [*(column.short_heading for column in columns), "µs"]
    if terminal and plugins:
        note += " Yours have a star."
    order = "calibrated width" if ranked_by(result) == "calibrated" else "score"
    caption = f"Methods ranked by {order}: {setting(result)}."
    return Table(caption, ["rank", "method", *headings], rows, labels=2, note=note)


def _is_shown(key: str, result: Findings) -> bool:
    if key == "sample_size":
        return result.settings["estimator_kind"] == "sequential"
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


def paired_table(result: Findings, terminal: bool = False) -> Table:
    """Several plug-ins are compared with each other, and with the leading baselines."""
    pairs = _pairs(result)
    critical = float(-ndtri(0.025 / max(1, len(pairs))))
    names = _names(result, terminal)
    gaps = _gaps(result, pairs)
    measures = {"calibrated width": "+.2f", "coverage": "+.3f", "score": "+.3f"}
    shown = [one for one in measures if any(one in found for found in gaps.values())]
    judged = [one for one in shown if one != "coverage"]
    rows = [
        [
            *(names[name] for name in pair),
            *(_difference(found.get(one), measures[one]) for one in shown),
            *(_verdict(found.get(one), critical) for one in judged),
        ]
        for pair, found in gaps.items()
    ]
    verdicts = [f"by {one.split()[0]}" if terminal else ("verdict by", one) for one in judged]
    return Table(
        f"Paired differences, the method minus its rival on the same paths: {setting(result)}.",
        ["method", "rival", *shown, *verdicts],
        rows,
        labels=2,
        note="Over the scenarios that both ran, with standard errors in brackets. Each column of "
        "verdicts is at 5% for the whole table.",
    )


def _pairs(result: Findings) -> list[tuple[str, str]]:
    """Each pair once."""
    ranked = result.leaderboard["estimator"].tolist()
    own = result.paired["estimator"].unique().tolist()
    others = [name for name in ranked if name not in own]
    if len(own) > 1:
        others = others[:3]
    return [(one, other) for at, one in enumerate(own) for other in own[at + 1 :] + others]


def _gaps(
    result: Findings, pairs: Sequence[tuple[str, str]]
) -> dict[Any, dict[str, tuple[float, float]]]:
    gaps: dict[Any, dict] = {pair: {} for pair in pairs}
    numbers = result.paired[["difference", "se"]].to_numpy(float)
    places: Any = result.paired.groupby(["estimator", "baseline", "measure"]).indices
    for (own, other, measure), rows in places.items():
        if (own, other) in gaps:
            gaps[own, other][measure.removeprefix("relative_")] = over_scenarios(*numbers[rows].T)
    for own, other, *gap in result.calibrated_differences.itertuples(index=False):
        if (own, other) in gaps:
            gaps[own, other]["calibrated width"] = gap
    return {pair: found for pair, found in gaps.items() if found}


def _difference(gap: tuple[float, float] | None, form: str) -> Entry:
    if gap is None:
        return Entry(_NONE)
    return Entry(_number(gap[0], form), _number(gap[1], form.lstrip("+")))


def _verdict(gap: tuple[float, float] | None, critical: float) -> str:
    if gap is None:
        return _NONE
    difference, se = gap
    if abs(difference) <= max(critical * se, 1e-12):
        return "unclear"
    return "better" if difference < 0 else "worse"


def scenario_table(result: Findings, scores: pd.DataFrame, title: str, form: str) -> Table:
    """One measure's `scores`, for the featured methods."""
    chosen, names = featured(result), display_names(result)
    found = {
        (scenario, name): Entry(_number(value, form), _number(se, form))
        for scenario, name, value, se in scores[["scenario", "estimator", "value", "se"]].to_numpy()
    }
    rows = [
        [group, design, *(found.get((scenario, name), _NONE) for name in chosen)]
        for scenario, group, design in result.scenarios[["scenario", "group", "design"]].to_numpy()
    ]
    varied = "precision" if result.settings["estimator_kind"] == "sequential" else "n"
    return Table(
        f"{title}: {setting(result)}. Standard errors are in brackets.",
        ["process", varied, *(names[name] for name in chosen)],
        rows,
        labels=2,
    )


def _names(result: Findings, terminal: bool) -> dict[str, str]:
    names = display_names(result)
    return {name: name for name in names} if terminal else names


def _number(value: Any, form: str) -> str:
    if pd.isna(value):
        return _NONE
    if math.isinf(value):
        return "∞"
    return f"{value:.2g}" if abs(value) >= _LARGE and "," not in form else f"{value:{form}}"
