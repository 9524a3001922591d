"""The registry's methods, as the rivals of a plug-in."""

import ast
import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from ...._runtime.checks import InputError, check_choice
from ....estimators import Interval
from ....estimators.entry import MethodEntry
from ....estimators.estimands import Mean, ShareAbove
from ....estimators.registry import METHODS, PROCEDURES
from ....estimators.runs import Layout
from ..methods import Method, require_parameters
from ..scenario import Scenario
from ..suites import Suite

_SHORTEST_RUN = 128


@dataclass(frozen=True, kw_only=True)
class Baseline(Method):
    """Always vectorised; a sequential one takes recorded runs, and says where they fell short."""

    entry: MethodEntry
    key: str
    """With simcover's source, it determines the answers."""

    def splits(self, scenario: Scenario) -> bool:
        """Whether it gets several shorter runs in place of the scenario's one."""
        return self.entry.takes is Layout.SEVERAL_RUNS and scenario.runs == 1

    def enters(self, scenario: Scenario) -> bool:
        """It sits out what it is not made for, and runs that are too short for it."""
        shortest = self.entry.least_length
        if self.entry.takes is not Layout.REPLICATIONS and scenario.runs == 1:
            shortest = max(shortest, _SHORTEST_RUN)
        return _suits(self.entry, scenario) and min(scenario.lengths) >= shortest


def rivals(
    kind: str, suite: Suite, asked: Sequence[str] | None, taken: Collection[str]
) -> list[Baseline]:
    """The baselines asked for, or else the suite's. `taken` are the plug-ins' names."""
    entries = PROCEDURES if kind == "sequential" else METHODS
    offered = {
        name: entry
        for name, entry in entries.items()
        if any(_suits(entry, scenario) for scenario in suite.scenarios)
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
        partial(_variance_behind, function) if kind == "variance" else function,
        name=f"{text} (baseline)" if clashes else text,
        kind=kind,
        vectorised=True,
        display_name=_display_name(entry, settings),
        entry=entry,
        key=repr((entry.name, kind, sorted(settings.items()))),
    )


def _parse(text: str) -> tuple[str, dict[str, Any]]:
    """From "batch_means(batches=30)" to the name and the settings."""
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


def _suits(entry: MethodEntry, scenario: Scenario) -> bool:
    estimand = scenario.estimand
    share_as_mean = isinstance(estimand, ShareAbove) and entry.answers(Mean())
    if entry.timed != scenario.timed or not (entry.answers(estimand) or share_as_mean):
        return False
    if scenario.layout is Layout.SEVERAL_RUNS:
        return entry.takes is Layout.SEVERAL_RUNS
    return entry.takes is not Layout.SEVERAL_RUNS or estimand == Mean()


def _estimates_variance(entry: MethodEntry) -> bool:
    return entry.takes is not Layout.SEVERAL_RUNS and not entry.removes_warmup


def _variance_behind(interval: Callable[..., Interval], x: Any) -> Any:
    result = interval(x)
    return result.n * result.se**2
