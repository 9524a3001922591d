"""The names, captions and notes of a benchmark's tables and figures."""

import math
from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from statistics import mode
from typing import Any

from ...._runtime.terminal import terminal
from ..kinds import DecisionKind, TransientKind
from ..running.audit import FAILED_OUTCOMES
from ..scoring.ideal import FAILURE_PENALTY
from ..scoring.rates import coverage_floor, nominal_size
from ..scoring.result_tables import ResultTables, kind_of_result
from ..suites import SUITES

_NOT_REPLAYED, _BELOW_IDEAL, _NOT_EQUIVARIANT = "‡", "§", "¶"
# If a coverage this far under the floor would still hold, the reader must be told.
MAX_UNSEEN_SHORTFALL = 0.04
_WIDTH = {
    "interval": "the mean half-width over the ideal",
    "variance": "the mean half-width over the ideal, of the normal interval that the estimate "
    "gives",
    "sequential": "the mean square root of the relative size, taken as at least 1",
}
_SCORE = {
    "interval": "the interval score (width plus a penalty for misses) over the ideal interval's",
    "variance": "the mean squared error over σ⁴",
    "sequential": "the interval score (width plus a penalty for misses) over that of a "
    "known-variance interval on as many values",
}


def in_words(column: str, result: ResultTables) -> str:
    """Name a measure, or a column of the leaderboard."""
    kind = kind_of_result(result)
    if isinstance(kind, DecisionKind) and column in kind.measures:
        return kind.measures[column].label
    return column.replace("_", " ")


def sentence_case(text: str) -> str:
    return text[0].upper() + text[1:]


def display_names(result: ResultTables, as_typed: bool = False) -> dict[str, str]:
    """Map each method's name to its display name. Where two are equal, add the name."""
    shown = dict(zip(result.methods["estimator"], result.methods["display_name"], strict=True))
    if as_typed:
        return {name: name for name in shown}
    uses = Counter(shown.values())
    return {
        name: text if uses[text] == 1 or text == name else f"{text} [{name}]"
        for name, text in shown.items()
    }


def marked_names(result: ResultTables, as_typed: bool = False) -> dict[str, str]:
    """Map each method's name to its display name, followed by the marks of `marks_note`."""
    names = display_names(result, as_typed)
    rows = result.leaderboard.to_dict("records")
    return {row["estimator"]: " ".join([names[row["estimator"]], *_marks(row)]) for row in rows}


def marks_of(result: ResultTables, shown: Collection[str]) -> list[str]:
    """Return the marks that any of the methods `shown` has."""
    board = result.leaderboard
    rows = board.loc[board["estimator"].isin(list(shown))].to_dict("records")
    used = {mark for row in rows for mark in _marks(row)}
    return [mark for mark in _meanings(result) if mark in used]


def marks_note(result: ResultTables, shown: Collection[str]) -> str:
    return " ".join(f"{mark} {_meanings(result)[mark]}" for mark in marks_of(result, shown))


def _meanings(result: ResultTables) -> dict[str, str]:
    return {
        _NOT_REPLAYED: "Failed the audit.",
        _BELOW_IDEAL: f"{sentence_case(kind_of_result(result).below_ideal)}.",
        _NOT_EQUIVARIANT: "Not shift equivariant.",
    }


def _marks(row: Mapping[Any, Any]) -> Iterator[str]:
    if row.get("audit") in FAILED_OUTCOMES:
        yield _NOT_REPLAYED
    if row.get("below_ideal"):
        yield _BELOW_IDEAL
    if row.get("shift_warning"):
        yield _NOT_EQUIVARIANT


def floor_in_words(result: ResultTables) -> str:
    rate = kind_of_result(result).rate
    bound = rate.as_coverage(coverage_floor(result.settings["level"]))
    return f"clearly {'over' if rate.counts_errors else 'under'} {bound:.10g}"


def few_replications(result: ResultTables) -> Iterator[str]:
    """Say so if there are too few replications for "holds" and "clearly" to mean much."""
    size, floor = result.settings["replications"], max(0, coverage_floor(result.settings["level"]))
    # The lowest p with p + 2·√(p(1 − p)/(size − 1)) at the floor, as in Wilson's interval.
    c = 4 / (size - 1)
    lowest = (floor + c / 2 - math.sqrt(c * floor * (1 - floor) + c * c / 4)) / (1 + c)
    rate = kind_of_result(result).rate
    if floor - lowest > MAX_UNSEEN_SHORTFALL and rate.worst_column in result.leaderboard:
        yield (
            f"With only {size:,} replications, a {rate.noun} as {rate.bad} as "
            f"{rate.as_coverage(lowest):.2f} counts as holding, and standard errors and ranges are "
            "rough."
        )


def scenario_names(result: ResultTables, as_typed: bool = False) -> dict[str, str]:
    names = result.scenarios["scenario"]
    return dict(zip(names, names if as_typed else result.scenarios["display_name"], strict=True))


def study_settings(result: ResultTables, level: bool = True) -> str:
    """Describe the suite, level and replications, for a caption."""
    settings = result.settings
    parts = [] if settings["suite"] == "custom" else [f"suite {settings['suite']}"]
    kind = kind_of_result(result)
    if level and kind.rate.counts_errors:
        parts.append(f"nominal {kind.rate.words} {nominal_size(settings['level']):g}")
    elif level:
        parts.append(f"nominal level {settings['level']:g}")
    if isinstance(kind, TransientKind):
        lengths = result.scores.drop_duplicates("scenario")["n"]
        exceptions = " unless stated" if lengths.nunique() > 1 else ""
        parts.append(f"n = {mode(lengths):,}{exceptions}")
    parts.append(f"{settings['replications']:,} replications a scenario")
    return ", ".join(parts)


def definitions(result: ResultTables) -> Iterator[tuple[str, str]]:
    """Yield each term of the tables, and the sentences that follow it."""
    board, kind = result.leaderboard, kind_of_result(result)
    if isinstance(kind, DecisionKind):
        yield from kind.definitions.items()
        yield _clear_difference(in_words(kind.criterion.measure, result))
    elif "penalised_width" in board:
        yield _penalised_width(kind.name)
        yield _clear_difference("penalised width")
    if _NOT_REPLAYED in marks_of(result, board["estimator"]):
        yield (
            "The audit",
            f"({_NOT_REPLAYED}) runs some replications again, alone and out of order. A method "
            "whose answers change has no rank.",
        )
    if not isinstance(kind, DecisionKind):
        yield from _other_terms_of_widths(result, kind.name)


def _penalised_width(kind: str) -> tuple[str, str]:
    lack = "missed goal" if kind == "sequential" else "infinite end"
    return (
        "Penalised width",
        f"is the geometric mean of the scenarios' costs. A cost is w·max(1, k)², at most "
        f"{FAILURE_PENALTY:g}. Here w is {_WIDTH[kind]}, and k is the factor by which the "
        "intervals must grow about their midpoints to cover at the nominal level. So being too "
        "narrow by a factor costs as much as being too wide by it, and the ideal scores 1. A "
        f"failure or {lack} counts as {FAILURE_PENALTY:g} times the ideal.",
    )


def _clear_difference(criterion: str) -> tuple[str, str]:
    return (
        "A clear difference",
        f"is significant at 5% among all of one method's comparisons. For {criterion}, its "
        "95% range must also exclude 0 when the processes are resampled with the replications.",
    )


def _other_terms_of_widths(result: ResultTables, kind: str) -> Iterator[tuple[str, str]]:
    board = result.leaderboard
    if "below_ideal" in board and board["below_ideal"].any():
        yield (
            "A width below the ideal",
            f"({_BELOW_IDEAL}) can be honest, since the ideal is a fixed width about the plain "
            "estimate. A method that removes a warm-up has a better estimate, for example.",
        )
    if "stretch" in board:
        yield (
            "Calibrated width",
            f"is the inflation factor times {_WIDTH[kind]}. That factor is the smallest by which "
            "all intervals must grow to reach the nominal level in every scenario. One scenario "
            "can set it, which favours cautious methods, such as simcover's own.",
        )
    yield "The score", f"is {_SCORE[kind]}, averaged over the scenarios."


def left_out_points(
    result: ResultTables, shown: Collection[str], as_typed: bool = False
) -> Iterator[str]:
    """Say at which levels the coverage function has no point for a method that is `shown`."""
    names = display_names(result, as_typed)
    left_out = result.settings.get("levels_left_out", {})
    for name in filter(left_out.__contains__, shown):
        listed = ", ".join(f"{level:g}" for level in left_out[name])
        yield (
            f"{names[name]} fails at levels that were not asked for ({listed}), so those points "
            "are left out of its coverage function"
        )


def development_note(result: ResultTables) -> Iterator[str]:
    """Say so if simcover's own methods were developed on this suite."""
    suite, entries = SUITES.get(result.settings["suite"]), kind_of_result(result).registry()
    has_ours = any(entries[name].recommended for name in result.methods["style"] if name in entries)
    if has_ours and suite and suite.note:
        yield suite.note


def notices(result: ResultTables) -> Iterator[str]:
    """Yield the warnings, what a stored result lacks, and each method's first failure."""
    yield from (f"Warning: {terminal(note)}." for note in result.warnings)
    if result.absent:
        yield f"Absent, since the folder did not store them: {', '.join(result.absent)}."
    rates = result.scores.loc[result.scores["measure"] == "failures"].groupby("estimator")["value"]
    size = result.settings["replications"]
    for first in result.failures.drop_duplicates("estimator").to_dict("records"):
        own = rates.get_group(first["estimator"])
        yield failure_notice(failed=round(own.sum() * size), calls=len(own) * size, **first)


def failure_notice(
    estimator: str, failed: int, calls: int, scenario: str, replication: int, reason: str
) -> str:
    """Say how often a method failed, and where and why it first did."""
    return terminal(
        f"{estimator} failed in {failed:,} of {calls:,} replications, first in replication "
        f'{replication} of "{scenario}": it {reason}'
    )
