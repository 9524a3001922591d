"""Check a plug-in on a few paths, before the benchmark runs."""

import copy
import warnings
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from enum import StrEnum
from functools import cached_property
from typing import Any

import numpy as np

from ...._runtime.checks import InputError
from ....estimators.core.inputs import Floats
from ....processes.streams import Streams
from ..kinds import KINDS, Kind
from ..kinds.kind import one_run_fault, shortened
from ..methods import Method
from ..scenario import Scenario
from ..suites import Suite
from .answers import BadResult
from .calling import MAX_RELATIVE_CHANGE, METHOD_ERRORS, Caller, stating
from .precomputed import PrecomputedIntervals
from .trials import Block

_PATHS = 3
_OTHER_UNITS = 1 / 1024, 1024  # powers of 2, so that rescaling adds no rounding error
_START_HEIGHT = 10  # standard deviations; any warm-up rule cuts it, and so shows its kind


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


def mistaken_kind(method: Method, suite: Suite, level: float) -> str:
    """Return a warning if a method's answers are those of another kind, and not of its own.

    A suite that decides the kind refuses such a method, since all its answers would be failures.
    """
    own, scenario = KINDS[method.kind], suite.scenarios[suite.focus]
    if isinstance(method, PrecomputedIntervals) or own.sampler or one_run_fault(scenario):
        return ""
    alike, result = _Probe(method, scenario, level).resembled_kinds()
    if own in alike or len(alike) != 1:
        return ""
    [kind] = alike
    note = (
        f"{method.name} is taken for {own.noun}, which returns {own.returns}. But it returned "
        f"{shortened(result)}, as {kind.noun} does; {kind.advice()}"
    )
    if suite.kind:
        raise InputError(note)
    if suite.name == "custom":
        note += f", or keep your scenarios and give {stating(kind.name)}"
    return note


def _flaws(method: Method, scenario: Scenario, level: float) -> Iterator[Flaw]:
    trial = _Probe(method, scenario, level)
    is_repeatable = not trial.changes(shift=0, scale=1)  # if not, the audit will say why
    if is_repeatable and not scenario.estimand.is_proportion:
        may_shift = KINDS[method.kind].is_shift_equivariant(scenario)
        if may_shift and trial.changes(shift=100 * trial.spread, scale=1):
            yield Flaw.SHIFT
        if any(trial.changes(shift=0, scale=scale) for scale in _OTHER_UNITS):
            yield Flaw.SCALE
    if trial.altered_input:
        yield Flaw.ALTERS_INPUT


class _Probe:
    def __init__(self, method: Method, scenario: Scenario, level: float) -> None:
        self._method = method
        self._kind = KINDS[method.kind]
        self._level = level
        self._block = Block.drawn(scenario, Streams.of(_PATHS, 0, "probe"))
        self.spread = float(self._block.runs.values.std()) or 1.0
        self.altered_input = False

    def changes(self, shift: float, scale: float) -> bool:
        """Return whether its answers to `shift + scale * x`, transformed back, differ from x's."""
        plain = self._plain
        with np.errstate(invalid="ignore"):
            size = np.abs(self._kind.magnitude(plain[:, :1], plain[:, 1:]))
            change = np.abs(self._ends(shift, scale) - plain)
            return bool((change > MAX_RELATIVE_CHANGE * size + 1e-9 * self.spread).any())

    def resembled_kinds(self) -> tuple[list[Kind], Any]:
        """Find the kinds whose answers to one run are like the method's; return its first too."""
        values, scale = self._block.runs.values.copy(), max(_OTHER_UNITS)
        n = values.shape[1]
        values[0, : n // 10] += _START_HEIGHT * self.spread
        call, streams = self._caller(scale=1), self._block.streams
        try:
            with warnings.catch_warnings(action="ignore"):
                results = [
                    (units, call(self._data(units * values, row), streams[row : row + 1]))
                    for units in (1, scale)
                    for row in range(_PATHS)
                ]
        except METHOD_ERRORS:  # the study itself counts and reports failures
            return [], None
        alike = []
        for kind in (kind for kind in KINDS.values() if not kind.sampler):
            with suppress(BadResult), np.errstate(all="ignore"):
                shape = call.shape_of_one
                ends = [kind.restored(kind.read(one, shape), 0, units) for units, one in results]
                if kind.resembles(np.array(ends[:_PATHS]), np.array(ends[_PATHS:]), n):
                    alike.append(kind)
        first = results[0][1]
        return alike, first.item() if isinstance(first, np.generic) else first

    @cached_property
    def _plain(self) -> Floats:
        return self._ends(shift=0, scale=1)

    def _ends(self, shift: float, scale: float) -> Floats:
        return np.array([self._answer(row, shift, scale) for row in range(_PATHS)])

    def _caller(self, scale: float) -> Caller:
        scenario = self._block.scenario
        if scenario.delta:
            scenario = replace(scenario, delta=scale * scenario.delta)
        return Caller(self._method, scenario, self._level)

    def _data(self, values: Floats, row: int) -> Sequence[Any]:
        block = replace(self._block, runs=self._block.runs.with_values(values))
        return block.data(self._method, row)

    def _answer(self, row: int, shift: float, scale: float) -> Floats:
        block, sampler = self._block, None
        if self._kind.sampler:
            [sampler] = block.data(self._method, row)
            data = [lambda *args, **kwargs: shift + scale * sampler(*args, **kwargs)]
        else:
            data = self._data(shift + scale * block.runs.values, row)
        before = copy.deepcopy(data)
        try:
            with warnings.catch_warnings(action="ignore"):
                answer = self._caller(scale).one_answer(data, block.streams[row : row + 1])
        except METHOD_ERRORS:  # the study itself counts and reports failures
            return np.full(2, np.nan)
        if not _same(data, before):
            self.altered_input = True
        if sampler:
            answer = answer._replace(size=sampler.used)
        return self._kind.restored(answer, shift, scale)


def _same(data: Any, other: Any) -> bool:
    if isinstance(data, Sequence):
        return len(data) == len(other) and all(map(_same, data, other))
    return np.array_equal(data, other)
