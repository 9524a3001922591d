"""A few sentences on each plug-in, and warnings about its scores."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from ..kinds import DecisionKind, Kind
from ..running.audit import FAILED_OUTCOMES, Outcome
from ..scoring.comparisons import Differences, differences
from ..scoring.ranking import has_ranges, is_below_ideal
from ..scoring.result_tables import (
    ResultTables,
    by_scenario,
    kind_of_result,
    ranked_by,
    ranking_column,
)
from .featuring import baselines_of, plugins_of
from .tables import formatted
from .wording import (
    display_names,
    few_replications,
    in_words,
    left_out_points,
    scenario_names,
    sentence_case,
)

MAX_LISTED, MAX_LISTED_ON_TERMINAL = 4, 2  # the tables have the rest


@dataclass(frozen=True)
class Verdicts:
    """The terminal shows the names that are typed, and shorter lists."""

    result: ResultTables
    terminal: bool = False

    def on(self, plugin: str) -> tuple[str, str]:
        """Return the plug-in's name, and the sentences that follow it."""
        row = self._rows[plugin]
        name = self._names[plugin]
        if row.get("audit") in FAILED_OUTCOMES:
            return name, "failed the audit, so it has no rank. Do not trust its scores."
        kind, sentences = self._kind, [self._standing(row)]
        sentences += _reservations(row, kind)
        sentences += kind.reservations(row, self.result.settings["level"])
        if isinstance(kind, DecisionKind) and not kind.criterion.needs_rate:
            sentences += self._worst_scenario(plugin, kind)
        elif kind.rate.worst_column in row and row["failures"] < 1:
            sentences += self._rate(plugin)
        return name, " ".join([*sentences, *self._against_baselines(plugin)])

    @property
    def _kind(self) -> Kind:
        return kind_of_result(self.result)

    @cached_property
    def _rows(self) -> dict[Any, Any]:
        return self.result.leaderboard.set_index("estimator").to_dict("index")

    @cached_property
    def _names(self) -> dict[str, str]:
        return display_names(self.result, as_typed=self.terminal)

    @cached_property
    def _differences(self) -> Differences:
        return differences(self.result)

    def _standing(self, row: dict[str, Any]) -> str:
        column, ranked = ranking_column(self.result), self.result.leaderboard["rank"].count()
        form = self._kind.measures[column].form if isinstance(self._kind, DecisionKind) else ".2f"
        measure = f"a {in_words(column, self.result)} of {formatted(row[column], form)}"
        if ranked == 1:
            return f"has {measure}."
        standing = f"ranks {row['rank']} of {ranked}"
        has_range = has_ranges(ranked_by(self.result)) and pd.notna(row["rank_low"])
        if has_range and row["rank_low"] < row["rank_high"]:
            standing += f" (range {row['rank_low']} to {row['rank_high']})"
        return f"{standing}, with {measure}."

    def _worst_scenario(self, plugin: str, kind: DecisionKind) -> Iterator[str]:
        """Say where the criterion is worst. The rate does not affect the rank, so it gets less."""
        criterion, row = kind.criterion, self._rows[plugin]
        found = by_scenario(self.result, criterion.measure).query("estimator == @plugin")
        worst = found.loc[(criterion.sign * found["value"]).idxmax()]
        where = scenario_names(self.result, as_typed=self.terminal)[worst["scenario"]]
        label = kind.measures[criterion.measure].label
        yield f"Its worst {label} is {formatted(worst['value'], '.2f')}, in {where}."
        holding = row["scenarios"] - row["scenarios_short"]
        yield f"Its {kind.rate.noun} holds in {holding} of {row['scenarios']} scenarios."

    def _rate(self, plugin: str) -> Iterator[str]:
        rate, level = self._kind.rate, self.result.settings["level"]
        found = by_scenario(self.result, rate.measure).query("estimator == @plugin")
        found = found[["scenario", "value", "se"]].merge(self.result.scenarios, on="scenario")
        short = found.loc[rate.is_short(found["value"], found["se"], level)]
        names = scenario_names(self.result, as_typed=self.terminal)
        row = self._rows[plugin]
        worst = row[rate.worst_column]
        is_variance = self._kind.name == "variance"
        subject = "The coverage of its normal interval" if is_variance else f"Its {rate.noun}"
        if short.empty:
            yield (
                f"{subject} holds in every scenario; the {rate.extreme} is {worst:.3f}, in "
                f"{names[row[rate.scenario_column]]}."
            )
            return
        yield f"{subject} holds in {len(found) - len(short)} of {len(found)} scenarios."
        column = "process" if self.terminal else "group"
        whole = found.loc[~found[column].isin(short[column]), column].unique().tolist()
        if whole and not isinstance(self._kind, DecisionKind):  # whose groups have long names
            yield f"It holds in every scenario of {self._listed(whole, 'others', MAX_LISTED)}."
        worst_first = short.sort_values("value", ascending=not rate.counts_errors)["scenario"]
        failing = self._listed([names[one] for one in worst_first], "other scenarios", MAX_LISTED)
        yield f"{sentence_case(rate.words)} fails in {failing}."
        yield f"It is as {rate.bad} as {worst:.3f}."

    def _against_baselines(self, plugin: str) -> Iterator[str]:
        baselines = baselines_of(self.result)
        if not isinstance(self._kind, DecisionKind):
            yield from self._compared(plugin, baselines, sign=1)
            return
        criterion, noun = self._kind.criterion, self._kind.rate.noun
        rows = self._rows.items()
        failing = [name for name, row in rows if criterion.needs_rate and row["scenarios_short"]]
        if plugin in failing:
            yield f"So it ranks below every method that keeps its {noun}."
            return
        keeping = [name for name in baselines if name not in failing]
        yield from self._compared(plugin, keeping, criterion.sign)
        if others := [self._names[name] for name in baselines if name in failing]:
            listed = self._listed(others, "other baselines", len(others))
            yield f"It ranks above {listed}, whose {noun} does not hold."

    def _compared(self, plugin: str, baselines: Sequence[str], sign: int) -> Iterator[str]:
        column = ranking_column(self.result)
        beaten, better, unclear = [], [], []
        for baseline in baselines:
            if found := self._differences.get((plugin, baseline), {}).get(column):
                is_ahead = sign * found.value < 0
                side = unclear if not found.is_clear else beaten if is_ahead else better
                side.append(self._names[baseline])
        if not (beaten or better):
            if unclear:
                yield "It neither clearly beats nor clearly loses to any baseline."
            return
        for verb, names in ("beats", beaten), ("loses to", better):
            if names:
                yield f"It clearly {verb} {self._listed(names, 'other baselines', len(names))}."
        if unclear:
            others = "the other baselines" if len(unclear) > 1 else unclear[0]
            yield f"It is not clearly different from {others}."

    def _listed(self, items: Sequence[str], others: str, limit: int) -> str:
        """Join names by commas, or by semicolons if they hold commas themselves."""
        limit = MAX_LISTED_ON_TERMINAL if self.terminal else limit
        if len(items) > limit + 1:
            items = [*items[:limit], f"{len(items) - limit} {others}"]
        *first, last = items
        if any(", " in item for item in first):
            return "; ".join([*first, f"and {last}"])
        return f"{', '.join(first)} and {last}" if first else last


def _reservations(row: dict[str, Any], kind: Kind) -> Iterator[str]:
    """Yield what could make a rank mislead. The warnings below the verdicts say more."""
    if row["failures"]:
        yield f"It gave no usable answer in {100 * row['failures']:.3g}% of the replications."
    if row.get("audit") == Outcome.NOT_POSSIBLE:
        yield "It could not be audited."
    if row.get("below_ideal"):
        subject = "In some scenarios it" if isinstance(kind, DecisionKind) else "It"
        yield f"{subject} {kind.below_ideal}, which needs a reason."
    if row.get("shift_warning"):
        yield f"It is not shift equivariant, so it may gain {kind.gain_from_level}."


def cautions(result: ResultTables) -> Iterator[str]:
    """Yield what a reader of the verdicts should bear in mind."""
    yield from few_replications(result)
    if (result.methods["family"] != "").sum() > 1:
        yield "The best setting of a sweep looks better than it is. Confirm it on other scenarios."


def score_warnings(levels: Sequence[ResultTables]) -> list[str]:
    """Warn of plug-ins that are narrower than the ideal, or missing from the coverage function."""
    too_narrow: dict[str, str] = {}
    for result in levels:
        board = result.leaderboard.set_index("estimator")
        for name in plugins_of(result):
            is_marked = "below_ideal" in board and board["below_ideal"][name]
            if is_marked and board["audit"][name] not in FAILED_OUTCOMES:
                too_narrow.setdefault(name, _too_narrow(result, name))
    left_out = left_out_points(levels[0], levels[0].methods["estimator"], as_typed=True)
    return [*too_narrow.values(), *left_out]


def _too_narrow(result: ResultTables, name: str) -> str:
    kind = kind_of_result(result)
    measure = kind.criterion.measure if isinstance(kind, DecisionKind) else "cost"
    costs = by_scenario(result, measure).query("estimator == @name")
    clear = costs.loc[is_below_ideal(costs["value"], costs["se"])]
    if clear.empty:
        where = "over the scenarios together"
    else:
        lowest = clear.loc[clear["value"].idxmin()]
        where = f'in {len(clear)} of {len(costs)} scenarios, most in "{lowest["scenario"]}"'
    return (
        f"{name} {kind.below_ideal} {where}. A sound method can do so if {kind.honest_reason}. "
        "Otherwise check that it uses neither the truth nor other replications"
    )
