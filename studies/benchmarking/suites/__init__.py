"""The named suites. A released suite's scenarios never change; it gets a successor."""

from collections.abc import Sequence

from ...._runtime.checks import InputError, suggestion
from ....estimators.registry import ENTRIES
from ....estimators.runs import Layout
from ....processes import Process
from ..scenario import Scenario
from . import classic, halves, means, selection, transients
from .suite import Suite

__all__ = ["SUITES", "Scenario", "Suite", "SuiteLike", "as_suite"]

SUITES = {
    suite.name: suite
    for module in (means, halves, classic, transients, selection)
    for suite in module.SUITES
}

SuiteLike = str | Process | Scenario | Sequence[Scenario]

MIN_RUN_LENGTH = 128  # a shorter run cannot fill the batches of the methods for one long run


def as_suite(suite: SuiteLike) -> Suite:
    """Make a suite from a name, a process or scenarios. A name without a version means v1."""
    if isinstance(suite, str):
        return _named(suite)
    if isinstance(suite, Process):
        suite = [Scenario(suite, n) for n in means.LENGTHS]
    scenarios = list(suite) if isinstance(suite, Sequence) else [suite]
    if not scenarios or not all(isinstance(scenario, Scenario) for scenario in scenarios):
        raise InputError("a suite must be a name, a Process, or a list of Scenario objects")
    if len({scenario.name for scenario in scenarios}) < len(scenarios):
        raise InputError("two scenarios have the same name; give each its own label")
    if scenarios[0].delta:
        return Suite("custom", scenarios, selection.BASELINES, kind="selection")
    return Suite("custom", scenarios, _baselines_for(scenarios))


def _named(name: str) -> Suite:
    found = SUITES.get(name) or SUITES.get(f"{name}-v1")
    if found is None:
        hint = suggestion(name, SUITES)
        raise InputError(f"there is no suite {name!r}{hint}; choose from {', '.join(SUITES)}")
    return found


def _baselines_for(scenarios: Sequence[Scenario]) -> Sequence[str]:
    first = scenarios[0]
    if first.precision:
        return means.STOPPING_RULES if first.independent else means.LONG_RUN
    if first.estimand.is_plain_mean and first.layout is not Layout.SEVERAL_RUNS:
        short = max(scenario.n for scenario in scenarios) < MIN_RUN_LENGTH
        return means.INDEPENDENT if short or first.independent else means.STEADY_STATE
    return [
        entry.name
        for entry in ENTRIES
        if entry.takes is first.layout
        and entry.timed == first.timed
        and entry.answers(first.estimand)
        and (entry.takes is Layout.SEVERAL_RUNS or not entry.removes_warmup)
    ]
