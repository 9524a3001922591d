"""Estimators of σ², and sequential procedures. Both are ranked by the intervals that they give."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ....estimators.core.inputs import Floats
from ....estimators.entry import RegistryEntry
from ....estimators.registry import PROCEDURES
from ..running.answers import MethodAnswer
from ..running.samplers import SequentialSampler
from ..scenario import Scenario
from .kind import Kind, one_run_fault


class Variance(Kind):
    name = "variance"
    noun = "an estimator of σ²"
    signature = "f(x)"
    returns = "one number"

    def fault(self, scenario: Scenario) -> str:
        return one_run_fault(scenario)

    def settings(self, scenario: Scenario, level: float) -> dict[str, Any]:
        return {}

    def _ends(self, result: Any) -> Sequence[Any]:
        return result, result

    def magnitude(self, low: Any, high: Any) -> Any:
        return abs(high)

    def restored(self, answer: MethodAnswer, shift: float, scale: float) -> Floats:
        return np.ravel([answer.low, answer.high]) / scale**2


class Sequential(Kind):
    name = "sequential"
    noun = "a sequential procedure"
    suite = "sequential-v1"
    signature = "f(draw, level, precision)"
    sampler = SequentialSampler
    factor = "precision"

    def registry(self) -> Mapping[str, RegistryEntry]:
        return PROCEDURES

    def fault(self, scenario: Scenario) -> str:
        return "" if scenario.precision else "has no precision goal"

    def _design(self, scenario: Scenario) -> str:
        return f"{scenario.precision:g}"

    def data_names(self, scenario: Scenario) -> list[str]:
        return ["draw"]

    def settings(self, scenario: Scenario, level: float) -> dict[str, Any]:
        return {"level": level, "precision": scenario.precision}

    def is_shift_equivariant(self, scenario: Scenario) -> bool:
        return False  # a relative goal depends on where zero is
