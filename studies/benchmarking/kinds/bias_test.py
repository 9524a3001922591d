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
from ..methods import unused
from ..running.answers import Reasons
from ..running.records import LOW, Record
from ..scenario import Scenario
from ..scoring.rates import Rate, nominal_size
from .kind import (
    Criterion,
    Measure,
    ScenarioRecords,
    Statistics,
    TransientKind,
    described,
)

# A failure counts against a test, so it stands beyond every p-value on the side that is wrong.
_ALWAYS_REJECTED, _NEVER_REJECTED = -1.0, 2.0
_CLEAR_ERRORS, _ROUNDING = 3, 1e-9  # by which a power must exceed the size to be real


class BiasTest(TransientKind):
    name = "bias-test"
    noun = "a bias test"
    suite = "bias-tests-v1"
    returns = "a p-value"
    rate = Rate("size", "size", counts_errors=True)

    criterion = Criterion("adjusted_power", is_cost=False, needs_rate=True)
    measures: ClassVar = {
        "size": Measure("size", "Rejection rate without a transient, or size"),
        "power": Measure("power", "Rejection rate with a transient, or power"),
        "adjusted_power": Measure("size-adjusted power", "Size-adjusted power"),
    }
    recorded = "rejection_rate", "failures"
    paired = ("rejection_rate",)
    columns = ("power",)
    panels = (("size", "adjusted_power"),)
    curves = "power", "adjusted_power"
    summary = (
        "Size and power are rejection rates, without a transient and with one. Size-adjusted power "
        "takes away what a test gains by rejecting too often."
    )
    definitions: ClassVar = {
        "Size-adjusted power": "looks at the same test on the same model without its transient. If "
        "the test rejects too often there, its critical p-value is lowered until its size is "
        "nominal. The critical value is never raised, so a conservative test gets only its plain "
        "power. The leaderboard has the mean over the scenarios with a transient.",
        "A failure": "counts against a test: as a rejection without a transient, and as an "
        "acceptance with one.",
    }

    def registry(self) -> Mapping[str, RegistryEntry]:
        return BIAS_TESTS

    def completed(self, scenarios: Sequence[Scenario]) -> Sequence[Scenario]:
        """Put first each stationary scenario that is needed for a critical value, and missing."""
        if not any(map(has_transient, scenarios)):
            raise InputError(
                "a bias test is ranked by its power, but no scenario has a transient; add one, "
                "with stationary= if it is a CustomProcess"
            )
        added: list[Scenario] = []
        for scenario in scenarios:
            listed = [*added, *scenarios]
            if not any(_is_null_of(scenario, other) for other in listed):
                label = unused(
                    f"{scenario.label} without its transient", {one.label for one in listed}
                )
                process = _stationary(scenario)
                added.append(Scenario(process, scenario.n, label=label, stationary=process))
        return [*added, *scenarios]

    def _ends(self, result: Any) -> Sequence[Any]:
        return super()._ends(getattr(result, "pvalue", result))

    def invalid(self, fields: Floats, scenario: Scenario) -> Reasons:
        return described(fields[LOW], _is_probability(fields[LOW]), "a p-value from 0 to 1")

    def magnitude(self, low: Any, high: Any) -> Any:
        return abs(high)

    def resembles(self, answers: Floats, rescaled: Floats, n: int) -> bool:
        return bool(_is_probability(np.append(answers, rescaled)).all())

    def reservations(self, row: Mapping[str, Any], level: float) -> Iterator[str]:
        lower_bound = row["adjusted_power"] - _CLEAR_ERRORS * row["adjusted_power_se"]
        if lower_bound <= nominal_size(level) + _ROUNDING:
            yield "Its power is not clearly above that of a test that ignores the data."

    def values(
        self, record: Record, scenario: Scenario, level: float
    ) -> Iterator[tuple[str, NDArray]]:
        yield "failures", ~record.answered
        yield "rejection_rate", _p_values(record, _NEVER_REJECTED) <= nominal_size(level)

    def judge(
        self, here: ScenarioRecords, suite: Sequence[ScenarioRecords]
    ) -> Callable[[str, Record], Statistics]:
        alpha = nominal_size(here.level)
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
            at_exact_size = power_below + rejected.clip(0, 1) * power_at
            plain = here.resamples.mean((p_values <= alpha).astype(float))
            return {
                "power": Estimate.of(p_values <= alpha),
                "power_at_exact_size": at_exact_size,
                # If the critical value could rise, a statistic that never rejects could come first.
                "adjusted_power": np.minimum(at_exact_size, plain),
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


def _is_probability(values: Floats) -> NDArray[np.bool_]:
    return (values >= 0) & (values <= 1)


def _p_values(record: Record, for_failure: float) -> Floats:
    return np.where(record.answered, record.fields[LOW], for_failure)


def _rates(records: ScenarioRecords, p_values: Floats, critical: Floats) -> tuple[Floats, Floats]:
    """Return the proportions of the p-values that are below the critical one, and equal to it."""
    below = records.resamples.proportion(p_values, critical, inclusive=False)
    return below, records.resamples.proportion(p_values, critical, inclusive=True) - below
