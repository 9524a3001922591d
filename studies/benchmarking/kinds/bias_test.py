"""Tests for initialization bias: `f(x)` returns a p-value, and is judged by its size and power."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from ...._runtime.checks import InputError
from ....estimators.core.inputs import Floats
from ....estimators.entry import RegistryEntry
from ....estimators.registry import BIAS_TESTS
from ....processes import Process
from ....processes.base import stationary_version
from ...tally import Estimate
from ..running.answers import Reasons
from ..running.records import LOW, Record
from ..scenario import Scenario
from ..scoring.rates import Rate
from .kind import (
    Criterion,
    DecisionKind,
    Measure,
    ScenarioRecords,
    Statistics,
    described,
    one_run_fault,
    place_by_height,
)

# A failure counts against a test, so it stands beyond every p-value on the side that is wrong.
_ALWAYS_REJECTED, _NEVER_REJECTED = -1.0, 2.0
# Any test keeps its size if its p-values are raised, and loses no adjusted power. A reader is told
# if its plain power is under this proportion of the adjusted one.
_MIN_POWER_IN_USE = 0.8
_CLEAR_ERRORS, _ROUNDING = 3, 1e-9  # by which a power must exceed the size to be real


class BiasTest(DecisionKind):
    name = "bias-test"
    noun = "a bias test"
    suite = "bias-tests-v1"
    signature = "f(x)"
    returns = "a p-value"
    rate = Rate("size", "size", counts_errors=True)
    factor = "height"

    criterion = Criterion("adjusted_power", is_cost=False, needs_rate=True)
    measures: ClassVar = {
        "size": Measure("size", "Size: the rejection rate without a transient"),
        "power": Measure("power", "Power: the rejection rate with a transient"),
        "adjusted_power": Measure("size-adjusted power", "Size-adjusted power"),
    }
    recorded = "rejection_rate", "failures"
    paired = ("rejection_rate",)
    columns = "size", "power"
    panels = (("size", "adjusted_power"),)
    curves = "power", "adjusted_power"
    summary = (
        "Size and power are the mean rejection rates at 1 − level, without a transient and with "
        "one. Size-adjusted power is the power at the critical value that gives exactly that size."
    )
    definitions: ClassVar = {
        "Size-adjusted power": "takes the critical p-value from the same test on the same model "
        "without its transient, so a test gains nothing by rejecting too often. Ties are broken at "
        "random, so a test that ignores the data scores 1 − level. The leaderboard has the mean "
        "over the scenarios with a transient. A user has no such critical value, and gets the "
        "plain power.",
        "A failure": "counts against a test: as a rejection without a transient, and as an "
        "acceptance with one.",
    }

    def registry(self) -> Mapping[str, RegistryEntry]:
        return BIAS_TESTS

    def fault(self, scenario: Scenario) -> str:
        return one_run_fault(scenario)

    def completed(self, scenarios: Sequence[Scenario]) -> Sequence[Scenario]:
        """Put first each stationary scenario that is needed for a critical value, and missing."""
        if not any(map(has_transient, scenarios)):
            raise InputError(
                "a bias test is ranked by its power, but no scenario has a transient; add one, "
                "with stationary= if it is a CustomProcess"
            )
        added: list[Scenario] = []
        for scenario in scenarios:
            if not any(_is_null_of(scenario, other) for other in [*added, *scenarios]):
                label = f"{scenario.label} without its transient"
                process = _stationary(scenario)
                added.append(Scenario(process, scenario.n, label=label, stationary=process))
        return [*added, *scenarios]

    def place(self, scenario: Scenario) -> tuple[str, str]:
        return place_by_height(scenario)

    def settings(self, scenario: Scenario, level: float) -> dict[str, Any]:
        return {}

    def _ends(self, result: Any) -> Sequence[Any]:
        return super()._ends(getattr(result, "pvalue", result))

    def invalid(self, fields: Floats, scenario: Scenario) -> Reasons:
        return described(fields[LOW], _is_probability(fields[LOW]), "a p-value from 0 to 1")

    def magnitude(self, low: Any, high: Any) -> Any:
        return abs(high)

    def resembles(self, answers: Floats, rescaled: Floats, n: int) -> bool:
        return bool(_is_probability(np.append(answers, rescaled)).all())

    def reservations(self, row: Mapping[str, Any], level: float) -> Iterator[str]:
        adjusted, plain = row["adjusted_power"], row["power"]
        if adjusted - _CLEAR_ERRORS * row["adjusted_power_se"] <= _alpha(level) + _ROUNDING:
            yield "Its power is not clearly above that of a test that ignores the data."
        elif plain < _MIN_POWER_IN_USE * adjusted:
            yield f"It is conservative: without the adjustment its power is only {plain:.3f}."

    def values(
        self, record: Record, scenario: Scenario, level: float
    ) -> Iterator[tuple[str, NDArray]]:
        yield "failures", ~record.answered
        yield "rejection_rate", _p_values(record, _NEVER_REJECTED) <= _alpha(level)

    def judge(
        self, here: ScenarioRecords, suite: Sequence[ScenarioRecords]
    ) -> Callable[[str, Record], Statistics]:
        alpha = _alpha(here.level)
        null = next(one for one in suite if _is_null_of(here.scenario, one.scenario))

        def size(name: str, record: Record) -> Statistics:
            return {"size": Estimate.of(_p_values(record, _ALWAYS_REJECTED) <= alpha)}

        def power(name: str, record: Record) -> Statistics:
            p_values = _p_values(record, _NEVER_REJECTED)
            null_p_values = _p_values(null.read(name), _ALWAYS_REJECTED)
            critical = null.resamples.quantile(null_p_values, alpha)
            size_below, size_at = _rates(null, null_p_values, critical)
            power_below, power_at = _rates(here, p_values, critical)
            # This proportion of the p-values that equal the critical one makes the size exact.
            rejected = (alpha - size_below) / size_at
            return {
                "power": Estimate.of(p_values <= alpha),
                "adjusted_power": power_below + rejected.clip(0, 1) * power_at,
            }

        return power if has_transient(here.scenario) else size


def has_transient(scenario: Scenario) -> bool:
    return _stationary(scenario) != scenario.process


def _stationary(scenario: Scenario) -> Process:
    known = scenario.stationary or stationary_version(scenario.process)
    if known is None:
        raise InputError(
            f"a bias test needs {scenario.label} without its initial transient; give that process "
            "to the scenario as stationary=, or the same process if it has no transient"
        )
    return known


def _is_null_of(scenario: Scenario, other: Scenario) -> bool:
    """Return whether `other` is the same model and length as `scenario`, without a transient."""
    is_same = other.n == scenario.n and other.process == _stationary(scenario)
    return is_same and not has_transient(other)


def _alpha(level: float) -> float:
    """Rounding lets a p-value of 0.1 be rejected at the level 0.9."""
    return float(f"{1 - level:.12g}")


def _is_probability(values: Floats) -> NDArray[np.bool_]:
    return (values >= 0) & (values <= 1)


def _p_values(record: Record, for_failure: float) -> Floats:
    return np.where(record.answered, record.fields[LOW], for_failure)


def _rates(records: ScenarioRecords, p_values: Floats, critical: Floats) -> tuple[Floats, Floats]:
    """Return the proportions of the p-values that are below the critical one, and equal to it."""
    below = records.resamples.proportion(p_values, critical, inclusive=False)
    return below, records.resamples.proportion(p_values, critical, inclusive=True) - below
