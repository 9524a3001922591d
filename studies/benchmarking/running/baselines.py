"""The registry's methods, as the baselines that a plug-in is compared with."""

import ast
import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from ...._runtime.checks import InputError, check_choice
from ....estimators import Interval
from ....estimators.entry import MethodEntry, RegistryEntry
from ....estimators.estimands import Mean
from ....estimators.runs import Layout
from ..kinds import KINDS, DecisionKind
from ..methods import Method, require_parameters
from ..scenario import Scenario
from ..suites import MIN_RUN_LENGTH, Suite


@dataclass(frozen=True, kw_only=True)
class Baseline(Method):
    """A vectorised method from the registry. A sequential one is given recorded runs."""

    entry: RegistryEntry
    key: str
    """Identifies its stored records, together with the digest of simcover's source."""

    def splits(self, scenario: Scenario) -> bool:
        """Return whether it gets several shorter runs in place of the scenario's one."""
        return self._layout is Layout.SEVERAL_RUNS and scenario.runs == 1

    def applies_to(self, scenario: Scenario) -> bool:
        """Return whether it is made for this kind of scenario, and the runs are long enough."""
        shortest = self.entry.least_length
        if self._layout not in (None, Layout.REPLICATIONS) and scenario.runs == 1:
            shortest = max(shortest, MIN_RUN_LENGTH)
        return _is_applicable(self.entry, scenario) and min(scenario.lengths) >= shortest

    @property
    def _layout(self) -> Layout | None:
        """What an interval method takes. The entries of other kinds do not say."""
        return self.entry.takes if isinstance(self.entry, MethodEntry) else None


def kind_of_baselines(asked: Sequence[str] | None) -> str:
    """Name the kind whose registry has all these baselines, if they are not intervals."""
    names = {_parse(text)[0] for text in _listed(asked or ())}
    decisions = (kind for kind in KINDS.values() if isinstance(kind, DecisionKind))
    if not names or names & KINDS["interval"].registry().keys():
        return ""
    return next((kind.name for kind in decisions if names <= kind.registry().keys()), "")


def chosen_baselines(
    kind: str, suite: Suite, asked: Sequence[str] | None, taken: Collection[str]
) -> list[Baseline]:
    """Return the baselines asked for, or else the suite's. `taken` holds the plug-ins' names."""
    offered = {
        name: entry
        for name, entry in KINDS[kind].registry().items()
        if any(_is_applicable(entry, scenario) for scenario in suite.scenarios)
        and (kind != "variance" or _estimates_variance(entry))
    }
    if asked is None and isinstance(KINDS[kind], DecisionKind) and kind != suite.kind:
        asked = [name for name, entry in offered.items() if name == entry.name]
    elif asked is None:
        asked = [name for name in suite.baselines if name in offered]
    return [_baseline(text, kind, offered, text in taken) for text in _listed(asked)]


def _listed(asked: Sequence[str]) -> list[str]:
    return list(dict.fromkeys([asked] if isinstance(asked, str) else asked))


def _baseline(text: str, kind: str, offered: dict[str, RegistryEntry], clashes: bool) -> Baseline:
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


def _display_name(entry: RegistryEntry, settings: dict[str, Any]) -> str:
    if not settings:
        return entry.display_name
    without_default = re.sub(r" \(\d+\)$", "", entry.display_name)
    return ", ".join([without_default, *(f"{key} = {value}" for key, value in settings.items())])


def _is_applicable(entry: RegistryEntry, scenario: Scenario) -> bool:
    if not isinstance(entry, MethodEntry):
        return True  # its kind has already checked the scenario
    estimand = scenario.estimand
    as_mean = estimand.is_proportion and entry.answers(Mean())
    if entry.timed != scenario.timed or not (entry.answers(estimand) or as_mean):
        return False
    if scenario.layout is Layout.SEVERAL_RUNS:
        unequal = len(set(scenario.lengths)) > 1
        return entry.takes is Layout.SEVERAL_RUNS and not (entry.equal_runs and unequal)
    return entry.takes is not Layout.SEVERAL_RUNS or estimand.is_plain_mean


def _estimates_variance(entry: RegistryEntry) -> bool:
    assert isinstance(entry, MethodEntry)
    return entry.takes is not Layout.SEVERAL_RUNS and not entry.removes_warmup


def _implied_variance(interval: Callable[..., Interval], x: Any) -> Any:
    result = interval(x)
    return result.n * result.se**2
