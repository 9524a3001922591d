"""A few sentences on each plug-in, and warnings about its scores."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ..running.audit import FAILED_OUTCOMES, Outcome
from ..scoring.comparisons import Differences, differences
from ..scoring.ranking import RANKINGS, is_below_ideal, is_short
from ..scoring.result_tables import ResultTables, by_scenario, ranked_by
from .featuring import baselines_of, plugins_of
from .tables import formatted
from .wording import display_names, few_replications, in_words, left_out_points, scenario_names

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
        sentences = [self._standing(row), *_reservations(row)]
        if "lowest_coverage" in row and row["failures"] < 1:
            sentences += self._coverage(plugin)
        return name, " ".join([*sentences, *self._against_baselines(plugin)])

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
        ranking, ranked = ranked_by(self.result), self.result.leaderboard["rank"].count()
        column = RANKINGS[ranking]
        measure = f"a {in_words(column)} of {formatted(row[column], '.2f')}"
        if ranked == 1:
            return f"has {measure}."
        standing = f"ranks {row['rank']} of {ranked}"
        if ranking == "penalised" and row["rank_low"] < row["rank_high"]:
            standing += f" (range {row['rank_low']} to {row['rank_high']})"
        return f"{standing}, with {measure}."

    def _coverage(self, plugin: str) -> Iterator[str]:
        found = by_scenario(self.result, "coverage").query("estimator == @plugin")
        found = found[["scenario", "value", "se"]].merge(self.result.scenarios, on="scenario")
        short = found.loc[is_short(found["value"], found["se"], self.result.settings["level"])]
        names = scenario_names(self.result, as_typed=self.terminal)
        row = self._rows[plugin]
        lowest = row["lowest_coverage"]
        is_variance = self.result.settings["estimator_kind"] == "variance"
        subject = "The coverage of its normal interval" if is_variance else "Its coverage"
        if short.empty:
            yield (
                f"{subject} holds in every scenario; the lowest is {lowest:.3f}, in "
                f"{names[row['lowest_scenario']]}."
            )
            return
        yield f"{subject} holds in {len(found) - len(short)} of {len(found)} scenarios."
        column = "process" if self.terminal else "group"
        if whole := found.loc[~found[column].isin(short[column]), column].unique().tolist():
            yield f"It holds in every scenario of {self._listed(whole, 'others', MAX_LISTED)}."
        failing = [names[scenario] for scenario in short.sort_values("value")["scenario"]]
        yield f"Coverage fails in {self._listed(failing, 'other scenarios', MAX_LISTED)}."
        yield f"It is as low as {lowest:.3f}."

    def _against_baselines(self, plugin: str) -> Iterator[str]:
        column = RANKINGS[ranked_by(self.result)]
        beaten, better, unclear = [], [], []
        for baseline in baselines_of(self.result):
            if found := self._differences.get((plugin, baseline), {}).get(column):
                side = unclear if not found.is_clear else beaten if found.value < 0 else better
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


def _reservations(row: dict[str, Any]) -> Iterator[str]:
    """Yield what could make a rank mislead. The warnings below the verdicts say more."""
    if row["failures"]:
        yield f"It gave no usable answer in {100 * row['failures']:.3g}% of the replications."
    if row.get("audit") == Outcome.NOT_POSSIBLE:
        yield "It could not be audited."
    if row.get("below_ideal"):
        yield "It covers at a width clearly below the ideal, which needs a reason."
    if row.get("shift_warning"):
        yield "It is not shift equivariant, so it may gain where the truth is 0."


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
            if board["below_ideal"][name] and board["audit"][name] not in FAILED_OUTCOMES:
                too_narrow.setdefault(name, _too_narrow(result, name))
    left_out = left_out_points(levels[0], levels[0].methods["estimator"], as_typed=True)
    return [*too_narrow.values(), *left_out]


def _too_narrow(result: ResultTables, name: str) -> str:
    costs = by_scenario(result, "cost").query("estimator == @name")
    clear = costs.loc[is_below_ideal(costs["value"], costs["se"])]
    if clear.empty:
        where = "over the scenarios together"
    else:
        lowest = clear.loc[clear["value"].idxmin()]
        where = f'in {len(clear)} of {len(costs)} scenarios, most in "{lowest["scenario"]}"'
    return (
        f"{name} covers at a width clearly below the ideal {where}. A sound method can do so if "
        "its estimate is better than the plain one, as after removing a warm-up. Otherwise check "
        "that it uses neither the truth nor other replications"
    )
