"""Choose the methods and scenarios of a benchmark, and check them before any work is done."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from ...._runtime import storage
from ...._runtime.checks import InputError
from ...._runtime.fingerprint import fingerprint
from ....processes.streams import Streams
from ..methods import Method, Plugin, named
from ..scenario import Scenario
from ..suites import SUITES, Suite, SuiteLike, as_suite
from .baselines import Baseline, chosen_baselines
from .calling import Caller, kind_of
from .precomputed import PrecomputedIntervals
from .sequential import first_draw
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
        arguments = len(_data_names(given.scenarios[0])) if given else 1
        plugins = [replace(one, kind=kind_of(one, arguments)) for one in named(estimators)]
        kind = _common_kind(plugins, given)
        chosen = given or as_suite("sequential" if kind == "sequential" else "steady-state")
        _require_compatible(kind, chosen, plugins)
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


def _common_kind(plugins: Sequence[Method], suite: Suite | None) -> str:
    kinds = {plugin.kind for plugin in plugins}
    if len(kinds) > 1:
        listed = ", ".join(f"{plugin.name} ({plugin.kind})" for plugin in plugins)
        raise InputError(f"estimators of different kinds cannot share a benchmark: {listed}")
    if kinds:
        return kinds.pop()
    return "sequential" if suite and suite.scenarios[0].precision else "interval"


def _require_compatible(kind: str, suite: Suite, plugins: Sequence[Method]) -> None:
    first = suite.scenarios[0]
    functions = [plugin for plugin in plugins if not isinstance(plugin, PrecomputedIntervals)]
    for scenario in suite.scenarios:
        require_scorable(kind, scenario)
        if functions and _call_signature(scenario) != _call_signature(first):
            raise InputError(
                f"one function cannot take both {first.name}, as {_call_signature(first)}, and "
                f"{scenario.name}, as {_call_signature(scenario)}; benchmark them apart"
            )
    for plugin in functions:
        data = ["draw"] if kind == "sequential" else _data_names(first)
        Caller(plugin, 0.9, first.precision).require_arguments(data)


def _data_names(scenario: Scenario) -> list[str]:
    return scenario.estimand.argument_names(scenario.timed)


def _call_signature(scenario: Scenario) -> str:
    runs = "one run" if scenario.runs == 1 else "several runs"
    return f"f({', '.join(_data_names(scenario))}, level) of {runs}"


def require_scorable(kind: str, scenario: Scenario) -> None:
    """Refuse a scenario that is for another kind of method, or whose truth is unknown."""
    _require_kind(kind, scenario)
    _ = scenario.truth
    if kind == "variance":
        _ = scenario.process.variance_parameter


def _require_kind(kind: str, scenario: Scenario) -> None:
    if kind == "sequential" and not scenario.precision:
        fault = "has no precision goal"
    elif kind != "sequential" and scenario.precision:
        fault = "is for sequential procedures"
    elif kind == "variance" and (not scenario.estimand.is_plain_mean or scenario.runs != 1):
        fault = "is not about the plain mean of one run"
    else:
        return
    raise InputError(
        f"the scenario {scenario.name} {fault}, but the estimator is of the {kind} kind"
    )
