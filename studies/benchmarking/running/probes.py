"""Check a plug-in on a few paths, before the benchmark runs."""

import copy
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import replace
from enum import StrEnum
from typing import Any

import numpy as np

from ....estimators.core.inputs import Floats
from ....processes.streams import Streams
from ..methods import Method
from ..scenario import Scenario
from ..suites import Suite
from .calling import MAX_RELATIVE_CHANGE, Caller
from .precomputed import PrecomputedIntervals
from .trials import Block

_PATHS = 3
_OTHER_UNITS = 1 / 1024, 1024  # powers of 2, so that rescaling adds no rounding error


class PluginWarning(UserWarning):
    """A plug-in failed a check, or its scores need a second look."""


class Flaw(StrEnum):
    """What `probe` can find, as the words that follow the method's name."""

    SHIFT = "is not shift equivariant: adding a constant to the data changes its answer"
    SCALE = "is not scale equivariant: a change of units changes its answer"
    ALTERS_INPUT = "alters its input; it was given a copy each time"


def probe(method: Method, suite: Suite, level: float) -> list[Flaw]:
    """Check the focus scenario, and one whose truth is nearest 0, where shrinking would pay."""
    if isinstance(method, PrecomputedIntervals):
        return []
    nearest_zero = min(suite.scenarios, key=lambda scenario: abs(scenario.truth))
    scenarios = {one.name: one for one in (suite.scenarios[suite.focus], nearest_zero)}
    found = {flaw for one in scenarios.values() for flaw in _flaws(method, one, level)}
    return [flaw for flaw in Flaw if flaw in found]


def _flaws(method: Method, scenario: Scenario, level: float) -> Iterator[Flaw]:
    trial = _Probe(method, scenario, level)
    is_repeatable = not trial.changes(shift=0, scale=1)  # if not, the audit will say why
    if is_repeatable and not scenario.estimand.is_proportion:
        # A relative goal and a ratio depend on where zero is.
        may_shift = method.kind != "sequential" and not scenario.estimand.needs_denominators
        if may_shift and trial.changes(shift=100 * trial.spread, scale=1):
            yield Flaw.SHIFT
        if any(trial.changes(shift=0, scale=scale) for scale in _OTHER_UNITS):
            yield Flaw.SCALE
    if trial.altered_input:
        yield Flaw.ALTERS_INPUT


class _Probe:
    def __init__(self, method: Method, scenario: Scenario, level: float) -> None:
        self._method = method
        self._call = Caller(method, level, scenario.precision)
        self._block = Block.drawn(scenario, Streams.of(_PATHS, 0, "probe"))
        self.spread = float(self._block.runs.values.std()) or 1.0
        self.altered_input = False
        self._plain = self._ends(shift=0, scale=1)

    def changes(self, shift: float, scale: float) -> bool:
        """Return whether its answers to `shift + scale * x`, transformed back, differ from x's."""
        with np.errstate(invalid="ignore"):
            is_variance = self._method.kind == "variance"
            size = np.abs(self._plain[:, 1:] if is_variance else np.diff(self._plain))
            change = np.abs(self._ends(shift, scale) - self._plain)
            return bool((change > MAX_RELATIVE_CHANGE * size + 1e-9 * self.spread).any())

    def _ends(self, shift: float, scale: float) -> Floats:
        ends = np.array([self._answer(row, shift, scale) for row in range(_PATHS)])
        return ends / scale**2 if self._method.kind == "variance" else (ends - shift) / scale

    def _answer(self, row: int, shift: float, scale: float) -> Floats:
        method, block = self._method, self._block
        if method.kind == "sequential":
            [draws] = block.data(method, row)
            data = [lambda k=1: scale * draws(k)]
        else:
            moved = block.runs.with_values(shift + scale * block.runs.values)
            data = replace(block, runs=moved).data(method, row)
        before = copy.deepcopy(data)
        try:
            with warnings.catch_warnings(action="ignore"):
                answer = self._call.one_answer(data, block.streams[row : row + 1])
        except (Exception, SystemExit):  # the study itself counts and reports failures
            return np.full(2, np.nan)
        if not _same(data, before):
            self.altered_input = True
        return np.ravel([answer.low, answer.high])


def _same(data: Any, other: Any) -> bool:
    if isinstance(data, Sequence):
        return len(data) == len(other) and all(map(_same, data, other))
    return np.array_equal(data, other)
