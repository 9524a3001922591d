"""The registry's methods, as the baselines that a plug-in is compared with."""

import ast
import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from ...._runtime.checks import InputError, check_choice
from ....estimators import Interval
from ....estimators.entry import MethodEntry
from ....estimators.estimands import Mean
from ....estimators.registry import METHODS, PROCEDURES
from ....estimators.runs import Layout
from ..methods import Method, require_parameters
from ..scenario import Scenario
from ..suites import MIN_RUN_LENGTH, Suite


@dataclass(frozen=True, kw_only=True)
class Baseline(Method):
    """A vectorised method from the registry. A sequential one is given recorded runs."""

    entry: MethodEntry
    key: str
    """Identifies its stored records, together with the digest of simcover's source."""

    def splits(self, scenario: Scenario) -> bool:
        """Return whether it gets several shorter runs in place of the scenario's one."""
        return self.entry.takes is Layout.SEVERAL_RUNS and scenario.runs == 1

    def applies_to(self, scenario: Scenario) -> bool:
        """Return whether it is made for this kind of scenario, and the runs are long enough."""
        shortest = self.entry.least_length
        if self.entry.takes is not Layout.REPLICATIONS and scenario.runs == 1:
            shortest = max(shortest, MIN_RUN_LENGTH)
        return _is_applicable(self.entry, scenario) and min(scenario.lengths) >= shortest


def registry_for(kind: str) -> Mapping[str, MethodEntry]:
    """Return the entries that plug-ins of this kind are compared with."""
    return PROCEDURES if kind == "sequential" else METHODS


def chosen_baselines(
    kind: str, suite: Suite, asked: Sequence[str] | None, taken: Collection[str]
) -> list[Baseline]:
    """Return the baselines asked for, or else the suite's. `taken` holds the plug-ins' names."""
    offered = {
        name: entry
        for name, entry in registry_for(kind).items()
        if any(_is_applicable(entry, scenario) for scenario in suite.scenarios)
        and (kind != "variance" or _estimates_variance(entry))
    }
    if asked is None:
        asked = [name for name in suite.baselines if name in offered]
    listed = dict.fromkeys([asked] if isinstance(asked, str) else asked)
    return [_baseline(text, kind, offered, text in taken) for text in listed]


def _baseline(text: str, kind: str, offered: dict[str, MethodEntry], clashes: bool) -> Baseline:
    name, settings = _parse(text)
    entry = offered[check_choice("a baseline for this suite", name, offered)]
    require_parameters(name, entry.function, settings)
    function = partial(entry.function, **settings)
    return Baseline(
        partial(_implied_variance, function) if kind == "variance" else function,
        name=f"{text} (baseline)" if clashes else text,
        kind=kind,
        vectorised=True,
        display_name=_display_name(entry, settings),
        entry=entry,
        key=repr((entry.name, kind, sorted(settings.items()))),
    )


def _parse(text: str) -> tuple[str, dict[str, Any]]:
    """Split a text such as "batch_means(batches=30)" into the name and the settings."""
    if not isinstance(text, str) or "(" not in text:
        return text, {}
    name, bracket, rest = text.partition("(")
    try:
        call = ast.parse(f"f{bracket}{rest}", mode="eval").body
        if not isinstance(call, ast.Call) or call.args or not isinstance(call.func, ast.Name):
            raise ValueError
        return name, {str(word.arg): ast.literal_eval(word.value) for word in call.keywords}
    except (SyntaxError, ValueError):
        raise InputError(
            f"cannot read the baseline {text!r}; write it like batch_means(batches=30)"
        ) from None


def _display_name(entry: MethodEntry, settings: dict[str, Any]) -> str:
    if not settings:
        return entry.display_name
    without_default = re.sub(r" \(\d+\)$", "", entry.display_name)
    return ", ".join([without_default, *(f"{key} = {value}" for key, value in settings.items())])


def _is_applicable(entry: MethodEntry, scenario: Scenario) -> bool:
    estimand = scenario.estimand
    as_mean = estimand.is_proportion and entry.answers(Mean())
    if entry.timed != scenario.timed or not (entry.answers(estimand) or as_mean):
        return False
    if scenario.layout is Layout.SEVERAL_RUNS:
        unequal = len(set(scenario.lengths)) > 1
        return entry.takes is Layout.SEVERAL_RUNS and not (entry.equal_runs and unequal)
    return entry.takes is not Layout.SEVERAL_RUNS or estimand.is_plain_mean


def _estimates_variance(entry: MethodEntry) -> bool:
    return entry.takes is not Layout.SEVERAL_RUNS and not entry.removes_warmup


def _implied_variance(interval: Callable[..., Interval], x: Any) -> Any:
    result = interval(x)
    return result.n * result.se**2
