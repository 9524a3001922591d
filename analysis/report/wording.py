"""Answers as tables and sentences, for the terminal, a notebook and the report."""

import math
from collections.abc import Sequence
from dataclasses import fields
from functools import partial
from typing import Any, NamedTuple

from ...presentation.report import Paragraph, Section
from ...presentation.tables import Table
from ...presentation.text import to_width
from ..results import Analysis, Ranking

_KINDS = {
    "replications": "independent replications",
    "long-run": "one long run",
    "runs": "stacked runs",
}
_VERDICTS = {True: "yes", False: "no", None: ""}
_MAX_NAMED = 12


class Remarks(NamedTuple):
    """The sentences below a table."""

    assumptions: list[str]
    warnings: list[str]

    @property
    def sentences(self) -> list[str]:
        return [*self.assumptions, *self.warnings]

    def section(self, table: Table) -> Section:
        """The `table`, with the sentences below it."""
        return Section("", [table, *map(Paragraph, self.assumptions), *map(warning, self.warnings)])


warning = partial(Paragraph, css_class="warning")


class Analyses(list[Analysis]):
    """A list that a notebook shows as a table."""

    def _repr_html_(self) -> str:
        return analysis_remarks(self).section(analysis_table(self)).html() if self else ""


class Rankings(list[Ranking]):
    """A list that a notebook shows as tables."""

    def _repr_html_(self) -> str:
        return "".join(ranking_remarks(each).section(ranking_table(each)).html() for each in self)


def as_record(result: Analysis | Ranking) -> dict[str, Any]:
    """For JSON, which has no infinity: such an end is null."""
    record = {field.name: getattr(result, field.name) for field in fields(result) if field.repr}
    if isinstance(result, Ranking):
        record["systems"] = [_finite(row) for row in result.systems.to_dict("records")]
    return _finite(record)


def _finite(record: dict[str, Any]) -> dict[str, Any]:
    unbounded = [k for k, v in record.items() if isinstance(v, float) and not math.isfinite(v)]
    return record | dict.fromkeys(unbounded)


def analysis_table(results: Sequence[Analysis], answer_first: bool = False) -> Table:
    """With `answer_first`, the method comes last, so that a narrow screen shows the numbers."""
    estimands = list(dict.fromkeys(result.estimand for result in results))
    columns = {"column": [result.column for result in results]}
    caption = f"{100 * results[0].level:g}% confidence intervals"
    if len(estimands) == 1:
        caption += f" for the {estimands[0]}"
    else:
        columns["estimand"] = [result.estimand for result in results]
    labels = len(columns) + 1
    columns["method"] = [result.method for result in results]
    columns["n"] = [f"{result.n:,}" for result in results]
    for name in "estimate", "low", "high":
        columns[name] = [to_width(getattr(r, name), (r.high - r.low) / 2) for r in results]
    if any(result.long_enough is not None or result.removed for result in results):
        columns["removed"] = [f"{result.removed:,}" for result in results]
        columns["long enough"] = [_VERDICTS[result.long_enough] for result in results]
    if any(advice := [_advice(r.more_replications, r.length_factor) for r in results]):
        columns["the goal needs"] = advice
    if answer_first:
        columns["n"] = columns.pop("n")
        columns["method"] = columns.pop("method")
        labels -= 1
    return Table(caption, list(columns), list(zip(*columns.values(), strict=True)), labels)


def _advice(more_replications: int | None, length_factor: float | None) -> str:
    if more_replications == 0 or length_factor == 1:
        return "no more"
    if more_replications is not None:
        return f"{more_replications:,} more"
    return "" if length_factor is None else f"{length_factor:,.1f} times as long"


def analysis_remarks(results: Sequence[Analysis]) -> Remarks:
    assumed = [(f"Taken as {_KINDS[result.assumed]}", result.reason, result) for result in results]
    warned = [("Warning", text, result) for result in results for text in result.warnings]
    return Remarks(_each_once(assumed, results), _each_once(warned, results))


def _each_once(remarks: list[tuple[str, str, Analysis]], results: Sequence[Analysis]) -> list[str]:
    """One sentence for each opening and text. It names its results, unless it is about all."""
    several = len({result.estimand for result in results}) > 1
    about: dict[tuple[str, str], list[str]] = {}
    for opening, text, result in remarks:
        name = f"{result.estimand} of {result.column}" if several else result.column
        about.setdefault((opening, text), []).append(name)
    sentences = []
    for (opening, text), names in about.items():
        which = "" if len(names) == len(results) else f" ({_some(names)})"
        sentences.append(f"{opening}{which}: {text}.")
    return sentences


def _some(names: list[str]) -> str:
    shown = "; ".join(names[:_MAX_NAMED])
    return shown if len(names) <= _MAX_NAMED else f"{shown}; and {len(names) - _MAX_NAMED:,} more"


def ranking_table(ranking: Ranking) -> Table:
    rows = ranking.systems.to_dict("records")
    columns = {"system": [row["system"] for row in rows], "n": [f"{row['n']:,}" for row in rows]}
    finest = min((row["half_width"] for row in rows if row["half_width"] > 0), default=0)
    headings = {"mean": "mean" if ranking.estimand == "mean" else "estimate"}
    for name in "mean", "difference", "low", "high", "half_width":
        heading = headings.get(name, name.replace("_", "-"))
        columns[heading] = [to_width(row[name], finest) for row in rows]
    advice = [_advice(row.get("more_replications"), row.get("length_factor")) for row in rows]
    if any(advice):
        columns["the goal needs"] = advice
    extreme = "smallest" if ranking.direction == "min" else "largest"
    caption = (
        f"{ranking.column or 'Systems'}: each {ranking.estimand} minus the {extreme} of the "
        f"others, at {100 * ranking.level:g}% together"
    )
    return Table(caption, list(columns), list(zip(*columns.values(), strict=True)))


def ranking_remarks(ranking: Ranking) -> Remarks:
    verdict = f"Best: {ranking.best}."
    if ranking.best is None:
        verdict = f"Not settled: the best is one of {', '.join(ranking.candidates)}."
    pairing = "paired" if ranking.paired else "independent"
    sentences = [verdict, f"Compared as {pairing} ({ranking.reason})."]
    if _advice_needs_explaining(ranking):
        longest = to_width(ranking.half_width, ranking.half_width)
        sentences.append(
            f"The precision goal applies to the widest pairwise half-width, which is {longest}."
        )
    if ranking.more_if_spherical is not None:
        sentences.append(
            "If all differences are equally variable, Matejcik's procedure for many systems needs "
            f"{ranking.more_if_spherical:,} more replications of each."
        )
    return Remarks(sentences, [f"Warning: {text}." for text in ranking.warnings])


def _advice_needs_explaining(ranking: Ranking) -> bool:
    """With skew, or a noisy pair that no row shows, every half-width may seem to meet the goal."""
    systems = ranking.systems
    has_advice = "more_replications" in systems or "length_factor" in systems
    return has_advice and ranking.half_width > 1.001 * max(systems["half_width"])
