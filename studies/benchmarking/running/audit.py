"""Replay a few replications of a plug-in, alone and out of order, and compare with its records.

A method may use only the data of one replication. One that sees the others, or remembers them, can
come close to the truth in a way that no user's single run would allow.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from ...._runtime.snapshots import snapshot
from ....estimators.core.inputs import Floats
from ....processes.streams import Streams
from ...engine import Store
from ..kinds import KINDS
from ..methods import Method
from .calling import MAX_RELATIVE_CHANGE, Caller
from .precomputed import PrecomputedIntervals
from .records import FAILED, FLAGS, HIGH, LOW, SIZE
from .samplers import first_draw
from .tasks import ScenarioTask
from .trials import Trial

MIN_REPLAYS_PER_SCENARIO = 2
MIN_REPLAYS = 30  # a fault in a tenth of the replications then escapes 4 times in 100
_OTHER_ROWS = 62  # so many that a row is seldom their maximum or median
_ROUNDING = 1e-12


class Outcome(StrEnum):
    """What the audit found, as the leaderboard's column `audit` has it."""

    PASSED = "passed"
    NOT_POSSIBLE = "not possible"
    AXIS = "failed: missing axis"
    STATE = "failed: state between calls"
    RANDOMNESS = "failed: randomness without rng"


_CAUSES = {
    Outcome.AXIS: "Its answer depends on the other rows of the block. The likely cause is a "
    "missing axis, such as m.mean() in place of m.mean(axis=1). Random numbers drawn for "
    "the whole block can do the same",
    Outcome.STATE: "The likely cause is state kept between calls, such as a list or a cache that "
    "remembers earlier replications. A file that it reads, and that has changed since its "
    "replications were stored, can do the same",
    Outcome.RANDOMNESS: "It gives different answers on the same data. The likely cause is "
    "randomness without rng: give it an argument rng, and draw from that. State kept in a file can "
    "do the same",
}
FAILED_OUTCOMES = frozenset(_CAUSES)


class Finding(NamedTuple):
    outcome: Outcome
    warning: str = ""


@dataclass(frozen=True)
class Audit:
    """The audit of one plug-in."""

    plugin: Method
    fresh: Callable[[], Method]
    """Returns a copy of the plug-in that remembers no replication, or else the plug-in itself."""
    consequence: str = "has no rank"
    """What the warning says of a plug-in that fails."""

    @classmethod
    def begin(cls, plugin: Method, task: ScenarioTask) -> "Audit":
        """Call this before the plug-in is first called."""
        if isinstance(plugin, PrecomputedIntervals):
            return cls(plugin, lambda: plugin)
        copy = snapshot(plugin.function)

        def fresh() -> Method:
            return replace(plugin, function=copy())

        # Code that compares objects with `is` can take a copy for something else.
        is_faithful = _agree(_alone(fresh(), task, 0), _alone(plugin, task, 0), task.kind)
        return cls(plugin, fresh if is_faithful else lambda: plugin)

    def conclude(self, tasks: Sequence[ScenarioTask], store: Store) -> Finding:
        """Replay some replications of every task, going backwards, until one differs."""
        if isinstance(self.plugin, PrecomputedIntervals):
            return Finding(Outcome.NOT_POSSIBLE)
        copy, finding = self.fresh(), Finding(Outcome.PASSED)
        count = max(MIN_REPLAYS_PER_SCENARIO, math.ceil(MIN_REPLAYS / len(tasks)))
        for task in reversed(tasks):
            recorded = task.read(self.plugin.name, store).fields
            for number in _chosen_replications(task, count):
                if _agree(_alone(copy, task, number), recorded[:, number], task.kind):
                    continue
                if not _has_one_path(task, number):
                    finding = self._unrepeatable_process(task)
                    break
                return self._failure(task, number)
        return finding

    def _unrepeatable_process(self, task: ScenarioTask) -> Finding:
        warning = (
            f'{self.plugin.name} could not be audited, since the process "{task.scenario.label}" '
            "gives another path each time. Let it draw only from the generator that it is given"
        )
        return Finding(Outcome.NOT_POSSIBLE, warning)

    def _failure(self, task: ScenarioTask, number: int) -> Finding:
        outcome = self._cause(task, number)
        warning = (
            f"{self.plugin.name} {self.consequence}, since its answers do not replay: replication "
            f'{number} of "{task.scenario.name}" has another answer when it is run alone. '
        )
        return Finding(outcome, warning + _CAUSES[outcome])

    def _cause(self, task: ScenarioTask, number: int) -> Outcome:
        """Each call is the first of a fresh copy, so state cannot explain a difference."""
        first, *others = (_alone(self.fresh(), task, number) for _ in range(3))
        if not all(_agree(first, other, task.kind) for other in others):
            return Outcome.RANDOMNESS
        if _takes_blocks(self.plugin, task):
            # Being first and being last exposes sums that run over the rows in either direction.
            block = [number, *range(_OTHER_ROWS), number]
            answers = _answers(self.fresh(), task, block)
            if not all(_agree(first, answers[:, place], task.kind) for place in (0, -1)):
                return Outcome.AXIS
        return Outcome.STATE


def _chosen_replications(task: ScenarioTask, count: int) -> list[int]:
    """Draw replication numbers, the latest first, since it has the most to remember."""
    rng = next(Streams.of(1, task.seed, task.scenario.name).child("audit").generators())
    drawn = rng.choice(task.replications, min(count, task.replications), replace=False)
    return sorted(drawn.tolist(), reverse=True)


def _has_one_path(task: ScenarioTask, number: int) -> bool:
    streams = Streams.of([number], task.seed, task.scenario.name)
    first, *others = (first_draw(task.scenario, streams).values for _ in range(3))
    return all(np.array_equal(first, other) for other in others)


def _takes_blocks(method: Method, task: ScenarioTask) -> bool:
    return Caller(method, task.scenario, task.level).takes_blocks


def _alone(method: Method, task: ScenarioTask, number: int) -> Floats:
    """A block holds the replication twice, since sound code may squeeze a block of one row."""
    return _answers(method, task, [number] * (2 if _takes_blocks(method, task) else 1))[:, 0]


def _answers(method: Method, task: ScenarioTask, numbers: Sequence[int]) -> Floats:
    streams = Streams.of(numbers, task.seed, task.scenario.name)
    return Trial(task.scenario, method, task.level).record(streams).fields


def _agree(one: Floats, other: Floats, kind: str) -> bool:
    """Compare two columns of records. Sums may be rounded otherwise in a block of another size."""
    if (one[FLAGS] == FAILED) != (other[FLAGS] == FAILED) or one[SIZE] != other[SIZE]:
        return False
    size = KINDS[kind].magnitude(one[LOW], one[HIGH])
    if math.isinf(size):
        size = np.ptp(one[:SIZE][np.isfinite(one[:SIZE])])
    return np.allclose(one[:SIZE], other[:SIZE], _ROUNDING, MAX_RELATIVE_CHANGE * size)
