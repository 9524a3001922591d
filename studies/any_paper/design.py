"""Which method runs in which scenario, as which kind, and what is measured of it."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

from ..._runtime import storage
from ..._runtime.checks import InputError
from ..._runtime.fingerprint import fingerprint
from ..._runtime.snapshots import snapshot
from ...processes.streams import Streams
from ..benchmarking.kinds import KINDS
from ..benchmarking.methods import Method, Plugin, named
from ..benchmarking.running.baselines import Baseline, chosen_baselines, kind_of_baselines
from ..benchmarking.running.design import (
    require_compatible,
    require_scorable,
    scenario_digest,
    with_kinds,
)
from ..benchmarking.running.probes import mistaken_kind
from ..benchmarking.running.records import Record
from ..benchmarking.running.tasks import MethodVersion, ScenarioTask
from ..benchmarking.running.trials import Trial
from ..benchmarking.scenario import Scenario
from ..benchmarking.scoring.measures import MEASURES
from ..benchmarking.suites import as_suite
from .paper import Paper
from .reading.names import Place

ALL_MEASURES = tuple(dict.fromkeys(name for names in MEASURES.values() for name in names))
_ONLY_OF_VARIANCES = frozenset(MEASURES["variance"]).difference(MEASURES["interval"])
_ONLY_OF_INTERVALS = frozenset(MEASURES["interval"]).difference(MEASURES["variance"])
_TRIED_REPLICATIONS = 8  # a method that fails on some data seldom fails on all of these
_USUAL_MEASURES = {
    "interval": ("coverage", "half_width"),
    "sequential": ("coverage", "half_width", "sample_size"),
    "variance": ("relative_bias", "relative_variance"),
    "warmup": ("cut", "bias", "rmse"),
    "bias-test": ("rejection_rate",),
    "selection": ("correct_selection", "good_selection", "sample_size"),
}


class PaperDesign:
    """A paper's methods as a benchmark takes them. `measures` are all that the paper asks for."""

    def __init__(self, paper: Paper, measures: Collection[str]) -> None:
        self._paper = paper
        self._scenarios = _with_own_streams(paper.scenarios)
        for scenario in self._scenarios.values():
            _ = scenario.truth  # if it is unknown, that is the fault to report
        self._methods: dict[tuple[str, str, bool], Method | InputError] = {}
        self._is_about_variances = False  # the next line looks up methods, which reads this
        self._is_about_variances = self._asks_only_for_variances(measures)
        for name in paper.methods:
            self._require_any([(scenario, name) for scenario in paper.scenarios])
        for name in paper.scenarios:
            self._require_any([(name, method) for method in paper.methods])

    def method(self, place: Place) -> Method:
        """The method that gives a number. Raise an error if it cannot."""
        found = self._method(place)
        if isinstance(found, InputError):
            raise InputError(f"{place.method!r} cannot run in {place.scenario!r}: {found}")
        if place.measure not in MEASURES[found.kind]:
            raise InputError(
                f"{place.method!r} is {KINDS[found.kind].noun}, which has no {place.measure}; its "
                f"measures are {', '.join(MEASURES[found.kind])}"
            )
        return found

    def places(self, measure: str) -> Iterator[Place]:
        """Yield the measure for every scenario and method that has it."""
        for scenario in self._scenarios:
            for method in self._paper.methods:
                found = self._method(place := Place(scenario, method, measure))
                if isinstance(found, Method) and measure in MEASURES[found.kind]:
                    yield place

    def usual_places(self) -> list[Place]:
        """What is reported of each kind of method, if the paper asks for nothing."""
        measures = dict.fromkeys(name for names in _USUAL_MEASURES.values() for name in names)
        return [
            place
            for measure in measures
            for place in self.places(measure)
            if measure in _USUAL_MEASURES[self._usual_kind(place)]
        ]

    def tasks(
        self, places: Sequence[Place], replications: int, is_users: bool
    ) -> dict[tuple[str, str], ScenarioTask]:
        """A task for each scenario and kind of method that the places need, at seed 0."""
        needed: dict[tuple[str, str], dict[str, Method]] = defaultdict(dict)
        for place in places:
            method = self.method(place)
            needed[place.scenario, method.kind][method.name] = method
        digests = {name: scenario_digest(one) for name, one in self._scenarios.items()}
        versions: dict[tuple[str, str], MethodVersion] = {}
        tasks = {}
        for (name, kind), methods in needed.items():
            for method in methods.values():
                if (method.name, kind) not in versions:
                    digest = self._digest(method, self._scenarios[name], is_users)
                    versions[method.name, kind] = MethodVersion(method, digest)
            own = [versions[method, kind] for method in methods]
            scenario, level = self._scenarios[name], self._paper.level
            tasks[name, kind] = ScenarioTask(scenario, digests[name], own, replications, 0, level)
        return tasks

    def _digest(self, method: Method, scenario: Scenario, is_users: bool) -> str:
        if isinstance(method, Baseline):
            return method.key
        code = fingerprint(method)
        if not is_users:
            return code
        # One of its answers shows an edit of any file that it reads, which no fingerprint sees.
        copy = replace(method, function=snapshot(method.function)())
        return storage.digest(code, _tried(copy, scenario, 1, self._paper.level).fields.tobytes())

    def _usual_kind(self, place: Place) -> str:
        found = self._method(place._replace(measure="failures"))
        return found.kind if isinstance(found, Method) else "interval"

    def _asks_only_for_variances(self, measures: Collection[str]) -> bool:
        """Decide whether the `bias` of a registry's method is that of its estimate of σ²."""
        if _ONLY_OF_INTERVALS.intersection(measures):
            return False
        kinds = {self.method(place).kind for place in self.places("failures")}
        return "variance" in kinds or bool(_ONLY_OF_VARIANCES.intersection(measures))

    def _require_any(self, pairs: Sequence[tuple[str, str]]) -> None:
        places = [Place(*pair, "failures") for pair in pairs]
        if not any(isinstance(self._method(place), Method) for place in places):
            self.method(places[0])

    def _method(self, place: Place) -> Method | InputError:
        given = self._paper.methods[place.method]
        as_variance = place.measure in _ONLY_OF_VARIANCES or self._is_about_variances
        key = place.scenario, place.method, as_variance and isinstance(given, str)
        if key not in self._methods:
            try:
                found = _suited(given, self._scenarios[place.scenario], as_variance, place.method)
            except InputError as error:
                found = error
            self._methods[key] = found
        return self._methods[key]


def _suited(given: Plugin | str, scenario: Scenario, as_variance: bool, name: str) -> Method:
    """Check a method as a benchmark of this one scenario would."""
    suite = as_suite(scenario)
    if not isinstance(given, str):
        [method] = named([{name: given}])
        [plugin] = with_kinds([method], suite, suite.kind)
        require_compatible(plugin.kind, suite, [plugin])
        if plugin.kind == "variance" and not method.kind:  # which is only a guess
            copy = replace(plugin, function=snapshot(plugin.function)())
            if note := mistaken_kind(copy, suite, 0.9):
                raise InputError(note)
        return plugin
    kind = "variance" if as_variance else "sequential" if scenario.precision else "interval"
    kind = suite.kind or kind_of_baselines(given) or kind
    require_scorable(kind, scenario)
    [baseline] = chosen_baselines(kind, suite, [given], taken=())
    if not KINDS[kind].sampler:  # which may reach its cap every time, and still be what is asked
        _require_an_answer(baseline, scenario)
    return replace(baseline, name=name)


def _require_an_answer(baseline: Baseline, scenario: Scenario) -> None:
    """Refuse arguments that the method rejects, such as a batch that is longer than the run."""
    record = _tried(baseline, scenario, _TRIED_REPLICATIONS)
    if not record.answered.any():
        raise InputError(f"it {record.failures[0][1]}")


def _tried(method: Method, scenario: Scenario, replications: int, level: float = 0.9) -> Record:
    return Trial(scenario, method, level).record(Streams.of(replications, 0, "probe"))


def _with_own_streams(scenarios: Mapping[str, Scenario]) -> dict[str, Scenario]:
    """Keep a scenario's paths as a benchmark has them, unless another has the same name there."""
    streams = [scenario.name for scenario in scenarios.values()]
    return {
        name: replace(one, label=f"{one.label} {name}") if streams.count(one.name) > 1 else one
        for name, one in scenarios.items()
    }
