"""Choose the methods and scenarios of a benchmark, and check them before any work is done."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from ...._runtime import storage
from ...._runtime.arguments import argument
from ...._runtime.checks import InputError
from ...._runtime.fingerprint import fingerprint
from ....processes.streams import Streams
from ..kinds import KINDS
from ..methods import Method, Plugin, named
from ..scenario import Scenario
from ..suites import SUITES, Suite, SuiteLike, as_suite
from .baselines import Baseline, chosen_baselines, kind_of_baselines
from .calling import Caller, kind_of, stating
from .precomputed import PrecomputedIntervals
from .samplers import first_draw
from .tasks import MethodVersion, ScenarioTask


@dataclass(frozen=True)
class BenchmarkDesign:
    kind: str
    suite: Suite
    plugins: Sequence[Method]
    baselines: Sequence[Baseline]

    @classmethod
    def of(
        cls,
        estimators: Sequence[Plugin | Mapping[str, Plugin]],
        suite: SuiteLike | None,
        baselines: Sequence[str] | None,
    ) -> "BenchmarkDesign":
        given = None if suite is None else as_suite(suite)
        expected = (given and given.kind) or kind_of_baselines(baselines)
        plugins = with_kinds(named(estimators), given, expected)
        is_sequential = given and given.scenarios[0].precision
        kind = _common_kind(plugins) or expected or ("sequential" if is_sequential else "interval")
        chosen = given or as_suite(KINDS[kind].suite)
        require_compatible(kind, chosen, plugins)
        chosen = completed(chosen, kind)
        others = chosen_baselines(kind, chosen, baselines, {plugin.name for plugin in plugins})
        if not others and not plugins:
            raise InputError("there is nothing to benchmark")
        return cls(kind, chosen, plugins, others)

    def require_known_rows(self, replications: int, levels: Sequence[float], seed: int) -> None:
        """Refuse a table of intervals that has a row for another benchmark."""
        names = {scenario.name for scenario in self.suite.scenarios}
        for plugin in self.plugins:
            if isinstance(plugin, PrecomputedIntervals):
                plugin.require_keys(names, replications, levels, seed)

    def tasks(self, replications: int, seed: int, level: float) -> list[ScenarioTask]:
        """Return a task for each scenario, in the suite's order."""
        own = [MethodVersion(plugin, fingerprint(plugin)) for plugin in self.plugins]
        made = []
        for scenario in self.suite.scenarios:
            fitting = [
                MethodVersion(one, one.key) for one in self.baselines if one.applies_to(scenario)
            ]
            if not own and not fitting:
                raise InputError(
                    f"the runs of {scenario.name} are too short for every baseline chosen, "
                    "or of another kind"
                )
            digest = self._digest(scenario)
            made.append(ScenarioTask(scenario, digest, own + fitting, replications, seed, level))
        return made

    def _digest(self, scenario: Scenario) -> str:
        if self.suite.name in SUITES:
            return storage.digest(storage.source_digest(), self.suite.name)
        return scenario_digest(scenario)


def scenario_digest(scenario: Scenario) -> str:
    """A digest of all that the paths and the truth of a user's scenario depend on."""
    # Its process may depend on what no fingerprint sees, such as a file of data.
    sample = first_draw(scenario, Streams.of(1, 0, "digest")).values.tobytes()
    return storage.digest(storage.source_digest(), fingerprint(scenario), sample)


def with_kinds(methods: Sequence[Method], suite: Suite | None, expected: str) -> list[Method]:
    """Give each method the kind that it states, or the one `expected`, or that of its arguments."""
    return [replace(method, kind=_kind(method, suite, expected)) for method in methods]


def completed(suite: Suite, kind: str) -> Suite:
    """Add to a suite the scenarios that this kind needs beside it."""
    scenarios = KINDS[kind].completed(suite.scenarios)
    focus = scenarios.index(suite.scenarios[suite.focus])
    return replace(suite, scenarios=scenarios, focus=focus)


def _kind(method: Method, suite: Suite | None, expected: str) -> str:
    if expected and not method.kind:
        first = as_suite(KINDS[expected].suite).scenarios[0]
        if not Caller(replace(method, kind=expected), first, 0.9).misfit():
            return expected
    return kind_of(method, len(_data_names(suite.scenarios[0])) if suite else 1)


def _common_kind(plugins: Sequence[Method]) -> str:
    kinds = {plugin.kind for plugin in plugins}
    if len(kinds) > 1:
        listed = ", ".join(f"{plugin.name} ({plugin.kind})" for plugin in plugins)
        raise InputError(f"estimators of different kinds cannot share a benchmark: {listed}")
    return kinds.pop() if kinds else ""


def require_compatible(kind: str, suite: Suite, plugins: Sequence[Method]) -> None:
    """Refuse plug-ins that cannot be called, or cannot be scored, in every scenario of a suite."""
    first = suite.scenarios[0]
    if suite.kind not in ("", kind):
        raise InputError(_of_another_kind(plugins[0], suite))
    functions = [plugin for plugin in plugins if not isinstance(plugin, PrecomputedIntervals)]
    for scenario in suite.scenarios:
        require_scorable(kind, scenario)
        if functions and _call_signature(scenario) != _call_signature(first):
            raise InputError(
                f"one function cannot take both {first.name}, as {_call_signature(first)}, and "
                f"{scenario.name}, as {_call_signature(scenario)}; benchmark them apart"
            )
    for plugin in functions:
        if misfit := Caller(plugin, first, 0.9).misfit():
            raise InputError(misfit)


def _of_another_kind(plugin: Method, suite: Suite) -> str:
    wanted = KINDS[suite.kind]
    opening = f"this suite is for {wanted.noun}, {wanted.signature}, but {plugin.name}"
    if plugin.kind == "variance":  # the arguments do not tell these kinds apart
        alike = [kind for kind in KINDS.values() if kind.signature == "f(x)" and kind is not wanted]
        choices = ", ".join(f"{kind.suite} for {kind.noun}" for kind in alike)
        return f"{opening} takes only the data; as {argument('suite')} give {choices}"
    return f"{opening} looks like {KINDS[plugin.kind].noun}; {KINDS[plugin.kind].advice()}"


def _data_names(scenario: Scenario) -> list[str]:
    return scenario.estimand.argument_names(scenario.timed)


def _call_signature(scenario: Scenario) -> str:
    runs = "one run" if scenario.runs == 1 else "several runs"
    return f"f({', '.join(_data_names(scenario))}, level) of {runs}"


def require_scorable(kind: str, scenario: Scenario) -> None:
    """Refuse a scenario that is for another kind of method, or whose truth is unknown."""
    if fault := KINDS[kind].fault(scenario):
        raise InputError(
            f"the scenario {scenario.name} {fault}, but the estimator is of the {kind} kind; "
            f"{KINDS[kind].advice()}"
        )
    _ = scenario.truth
    if kind == "variance":
        try:
            _ = scenario.process.variance_parameter
        except InputError as error:
            raise InputError(
                f"{error}, and an estimator of σ² needs it; for a warm-up rule or a bias test, "
                f"give {stating('warmup')} or {stating('bias-test')}"
            ) from None
