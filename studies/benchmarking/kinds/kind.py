"""What the engine, the scorer and the report need to know of a kind of plug-in."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import mode
from typing import Any, ClassVar, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...._runtime.arguments import argument
from ....estimators.core.inputs import Floats
from ....estimators.entry import RegistryEntry
from ....estimators.registry import METHODS
from ....processes.streams import Streams
from ...tally import Estimate
from ..running.answers import BadResult, MethodAnswer, Reasons, failing
from ..running.records import SIZE, Record
from ..running.samplers import Sampler
from ..scenario import Scenario, group_name
from ..scoring.rates import COVERAGE, Rate
from ..scoring.resamples import Resamples

NO_HEIGHT = "–"
_MAX_CHANGE = 0.5  # of an answer; one that changes more with the units is of another kind
_MAX_SHOWN = 100  # characters of a bad result, which is enough for three floats


class Kind:
    """An interval from a sample of fixed size. Every other kind overrides what differs."""

    name = "interval"
    """As `Method` takes it."""
    noun = "an interval"
    suite = "steady-state-v1"
    """The suite that it gets by default."""
    signature = "f(x, level)"
    returns = "(low, high)"
    sampler: Callable[[Scenario, Streams, Floats], Sampler] | None = None
    """Makes the first argument of a method that chooses its own sample."""
    rate: Rate = COVERAGE
    paired: tuple[str, ...] = "coverage", "relative_score"
    """The measures that every replication has, and on which methods are compared."""
    below_ideal = "covers at a width clearly below the ideal"
    """What a method does that is marked as too good to take on trust."""
    honest_reason = "its estimate is better than the plain one, as after removing a warm-up"
    """How a sound method can earn that mark."""
    gain_from_level = "where the truth is 0"
    """How a method that is not shift equivariant may gain."""
    factor = "n"
    """What tells the scenarios of one group apart."""
    reference_size = 0
    """The number of values that `reference` gives for one replication."""

    def registry(self) -> Mapping[str, RegistryEntry]:
        """Return the entries that it is compared with."""
        return METHODS

    def advice(self) -> str:
        """Tell the author of a plug-in of this kind where to benchmark it."""
        return f"for {self.noun}, give {self.suite} as {argument('suite')}"

    def fault(self, scenario: Scenario) -> str:
        """Say why it cannot run in this scenario, in words that follow the scenario's name."""
        if scenario.delta:
            return "is for selection procedures"
        return "is for sequential procedures" if scenario.precision else ""

    def completed(self, scenarios: Sequence[Scenario]) -> Sequence[Scenario]:
        """Add any scenarios that are needed to score these."""
        return scenarios

    def places(self, scenarios: Sequence[Scenario]) -> list[tuple[str, str]]:
        """Return each scenario's group in tables and figures, and its value of the `factor`."""
        return [(group_name(one), self._design(one)) for one in scenarios]

    def _design(self, scenario: Scenario) -> str:
        runs, shortest = len(scenario.lengths), min(scenario.lengths)
        length = f"{scenario.n:,}" if shortest == scenario.n else f"{shortest:,}–{scenario.n:,}"
        return length if runs == 1 else f"{runs} × {length}"

    def data_names(self, scenario: Scenario) -> list[str]:
        """Name the arguments that hold the data."""
        return scenario.estimand.argument_names(scenario.timed)

    def settings(self, scenario: Scenario, level: float) -> dict[str, Any]:
        """Return the arguments that follow the data."""
        return {"level": level}

    def read(self, result: Any, shape: tuple[int, ...]) -> MethodAnswer:
        """Read what a method returned. If it gave no estimate, use the interval's midpoint."""
        try:
            ends = np.array(self._ends(result))
        except (TypeError, ValueError):
            ends = np.array(None)
        if ends.dtype.kind not in "fiu" or ends.shape != (2, *shape):
            wanted = f"{self.returns} for each row" if shape else self.returns
            raise BadResult(f"returned {shortened(result)}, not {wanted}")
        low, high = ends
        if hasattr(result, "estimate") and hasattr(result, "dropped"):
            return MethodAnswer(result.estimate, low, high, result.n + result.dropped, result.flags)
        return MethodAnswer(low / 2 + high / 2, low, high, np.zeros(shape), np.zeros(shape))

    def _ends(self, result: Any) -> Sequence[Any]:
        return (result.low, result.high) if hasattr(result, "low") else tuple(result)

    def invalid(self, fields: Floats, scenario: Scenario) -> Reasons:
        """Find the answers of a block that are finite numbers, and still are failures."""
        return failing(fields[SIZE] == 0, "drew no values")

    def follow_up(
        self, fields: Floats, scenario: Scenario, streams: Streams, values: Floats, level: float
    ) -> None:
        """Turn the answers in a block's `fields`, which are all valid, into what is stored."""

    def reference(self, scenario: Scenario, streams: Streams) -> Floats:
        """Return what all methods are measured against, in a row for each replication."""
        return np.empty((len(streams), 0))

    def magnitude(self, low: Any, high: Any) -> Any:
        """Return the size of an answer, beside which a change in it is large or small."""
        return high - low

    def is_shift_equivariant(self, scenario: Scenario) -> bool:
        """Return whether a shift of the data should leave a sound method's error as it is."""
        return not scenario.estimand.needs_denominators  # a ratio depends on where zero is

    def restored(self, answer: MethodAnswer, shift: float, scale: float) -> Floats:
        """Return two numbers of an answer to `shift + scale * x`, as they should be for x."""
        return (np.ravel([answer.low, answer.high]) - shift) / scale

    def resembles(self, answers: Floats, rescaled: Floats, n: int) -> bool:
        """Judge whether readable answers are typical of this kind.

        They are to a few runs of n values, and to the same runs in other units, as `restored`.
        """
        size = np.abs(self.magnitude(answers[:, :1], answers[:, 1:]))
        return bool((np.abs(rescaled - answers) <= _MAX_CHANGE * size).all())

    def reservations(self, row: Mapping[str, Any], level: float) -> Iterator[str]:
        """Yield sentences on what else could make the rank in a leaderboard's row mislead."""
        yield from ()


class Measure(NamedTuple):
    """How a measure is shown."""

    label: str
    """For an axis or a column."""
    title: str
    """For a caption."""
    form: str = ".3f"
    """The format of an exact value."""
    ideal: float | None = None
    beside: str = ""
    """A measure that is the same for all methods, and gets a column in this one's table."""


class Criterion(NamedTuple):
    """The measure whose mean over the scenarios ranks a kind."""

    measure: str
    is_cost: bool
    """A cost is a ratio: it has a geometric mean, and the lowest is best."""
    needs_rate: bool = False
    """Methods whose rate fails in any scenario come last."""
    is_traded_for_rate: bool = False
    """Giving up the rate improves it, so those methods are ordered by their worst rates."""

    @property
    def sign(self) -> int:
        """The factor that makes the best value the lowest."""
        return 1 if self.is_cost else -1


@dataclass(frozen=True)
class ScenarioRecords:
    """What is stored of one scenario. Nothing is read until it is asked for."""

    scenario: Scenario
    level: float
    read: Callable[[str], Record]
    """Returns a method's record, by its name."""
    references: Callable[[], Iterator[Floats]]
    """Yields the kind's `reference`, in blocks of replications."""
    bootstrap: Callable[[], Resamples]

    @cached_property
    def resamples(self) -> Resamples:
        return self.bootstrap()


Statistics = dict[str, Floats | Estimate]
"""Measures by name. The criterion is a statistic of `Resamples`."""


class DecisionKind(Kind, ABC):
    """A kind whose answer is one decision, and which is ranked by a criterion of its own."""

    gain_from_level = "by knowing the true means"
    criterion: Criterion
    measures: ClassVar[Mapping[str, Measure]]
    """Those that get a table by scenario, in the order of the report."""
    recorded: tuple[str, ...]
    """The measures that `values` can yield."""
    columns: tuple[str, ...]
    """The measures whose means stand in the leaderboard."""
    panels: tuple[tuple[str, str], ...]
    """The pairs of measures that get a figure, with a row for each method."""
    curves: tuple[str, ...] = ()
    """The measures that are drawn against the height of the transient."""
    summary: str
    """The sentences of the leaderboard's caption that define its columns."""
    definitions: ClassVar[Mapping[str, str]]
    """Each term of the report, and the sentences that follow it."""

    def _ends(self, result: Any) -> Sequence[Any]:
        return result, result

    def restored(self, answer: MethodAnswer, shift: float, scale: float) -> Floats:
        return np.ravel([answer.low, answer.high])  # a decision has no units

    @abstractmethod
    def values(
        self, record: Record, scenario: Scenario, level: float
    ) -> Iterator[tuple[str, NDArray]]:
        """Yield each measure that needs only this record, as a series whose mean it is."""

    @abstractmethod
    def judge(
        self, here: ScenarioRecords, suite: Sequence[ScenarioRecords]
    ) -> Callable[[str, Record], Statistics]:
        """Return a function that gives the other measures, from a method's name and record."""


def shortened(result: Any) -> str:
    """Write what a method returned on one short line."""
    whole = " ".join(repr(result).split())
    return whole if len(whole) <= _MAX_SHOWN else whole[:_MAX_SHOWN] + "..."


def one_run_fault(scenario: Scenario) -> str:
    """The `fault` of a kind that is defined only for the mean of one run."""
    is_plain = scenario.estimand.is_plain_mean and scenario.runs == 1
    return Kind().fault(scenario) or ("" if is_plain else "is not about the plain mean of one run")


class TransientKind(DecisionKind):
    """A decision about the start of one run, whose scenarios differ in a transient's height."""

    signature = "f(x)"
    factor = "height"

    def fault(self, scenario: Scenario) -> str:
        return one_run_fault(scenario)

    def settings(self, scenario: Scenario, level: float) -> dict[str, Any]:
        return {}

    def places(self, scenarios: Sequence[Scenario]) -> list[tuple[str, str]]:
        """Captions state the commonest length, so only the others need be named."""
        usual = mode(one.n for one in scenarios)
        return [
            (group if one.n == usual else f"{group}, n = {one.n:,}", height)
            for one, (group, height) in zip(scenarios, super().places(scenarios), strict=True)
        ]

    def _design(self, scenario: Scenario) -> str:
        if scenario.height is None:
            return NO_HEIGHT
        return f"{scenario.height:g}".replace("-", "\N{MINUS SIGN}")


def is_whole_below(values: Floats, stop: int) -> NDArray[np.bool_]:
    """Return whether each value is one of 0, 1, ..., stop − 1."""
    return (values == np.floor(values)) & (values >= 0) & (values < stop)


def described(values: Floats, is_valid: NDArray[np.bool_], wanted: str) -> Reasons:
    """Give each value that is not valid as the reason why its row failed."""
    rows = np.flatnonzero(~is_valid).tolist()
    return {row: f"returned {values[row]:.6g}, not {wanted}" for row in rows}
