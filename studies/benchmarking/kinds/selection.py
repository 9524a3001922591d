"""Selection procedures: `f(sample, systems, delta, level)` returns the index of the best system."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from ....estimators.core.inputs import Floats
from ....estimators.entry import RegistryEntry
from ....estimators.registry import SELECTION_PROCEDURES
from ....processes.streams import Streams
from ..running.answers import MethodAnswer, Reasons
from ..running.records import ESTIMATE, LOW, SIZE, Record
from ..running.samplers import SystemSampler, shuffled_systems
from ..scenario import Scenario
from ..scoring.rates import Rate
from .kind import (
    Criterion,
    DecisionKind,
    Measure,
    ScenarioRecords,
    Statistics,
    described,
    is_whole_below,
)

_ROUNDING = 1e-9  # of δ; a mean that trails by exactly δ must not become good by rounding


class Selection(DecisionKind):
    """The estimate in its record is how far the chosen mean trails the best, over δ."""

    name = "selection"
    noun = "a selection procedure"
    suite = "selection-v1"
    signature = "f(sample, systems, delta, level)"
    returns = "the index of a system"
    sampler = SystemSampler
    rate = Rate("good_selection", "probability of good selection")
    factor = "systems"

    criterion = Criterion("sample_size", is_cost=True, needs_rate=True, is_traded_for_rate=True)
    measures: ClassVar = {
        "good_selection": Measure("good selection", "Probability of good selection"),
        "sample_size": Measure("sample size", "Mean sample size, of all systems together", ",.0f"),
        "correct_selection": Measure("correct selection", "Probability of correct selection"),
    }
    recorded = "correct_selection", "good_selection", "sample_size", "failures"
    paired = "good_selection", "correct_selection", "sample_size"
    columns = ("correct_selection",)
    panels = (("good_selection", "sample_size"),)
    summary = (
        "A selection is good if its mean is less than δ below the best, and correct if it is the "
        "best. Sample size is the geometric mean over the scenarios."
    )
    definitions: ClassVar = {
        "A good selection": "is a system whose mean is less than δ below the best. A system that "
        "trails by exactly δ is not good. The systems are shuffled in every replication.",
        "Sample size": "counts the values drawn from all systems together. The leaderboard has the "
        "geometric mean of the scenarios' means.",
        "A failure": "is a wrong selection. A procedure that passes the cap is stopped, and fails.",
    }

    def registry(self) -> Mapping[str, RegistryEntry]:
        # Imported late, so that benchmarks of other kinds do not load `explore`.
        from ....exploration.selection import select_as_procedure

        ours = partial(RegistryEntry, citation="simcover", least_length=2, recommended=True)
        paired = partial(select_as_procedure, paired=True)
        return SELECTION_PROCEDURES | {
            "select": ours("select", select_as_procedure, display_name="simcover select"),
            "paired_select": ours("paired_select", paired, display_name="simcover select, paired"),
        }

    def fault(self, scenario: Scenario) -> str:
        return "" if scenario.delta else "has no systems to choose from"

    def _design(self, scenario: Scenario) -> str:
        return str(len(scenario.systems))

    def data_names(self, scenario: Scenario) -> list[str]:
        return ["sample"]

    def settings(self, scenario: Scenario, level: float) -> dict[str, Any]:
        return {"systems": len(scenario.systems), "delta": scenario.delta, "level": level}

    def invalid(self, fields: Floats, scenario: Scenario) -> Reasons:
        count = len(scenario.systems)
        wanted = f"an index from 0 to {count - 1}"
        return described(fields[LOW], is_whole_below(fields[LOW], count), wanted)

    def magnitude(self, low: Any, high: Any) -> Any:
        return 0  # an index and a sample size are exact

    def restored(self, answer: MethodAnswer, shift: float, scale: float) -> Floats:
        """Most choices are right whatever the units, so the sample size shows more."""
        return np.ravel([answer.low, answer.size])

    def follow_up(
        self, fields: Floats, scenario: Scenario, streams: Streams, values: Floats, level: float
    ) -> None:
        assert scenario.delta
        order = shuffled_systems(scenario, streams)
        chosen = order[np.arange(len(order)), fields[LOW].astype(np.int64)]
        fields[ESTIMATE] = (scenario.truth - scenario.systems.means[chosen]) / scenario.delta

    def values(
        self, record: Record, scenario: Scenario, level: float
    ) -> Iterator[tuple[str, NDArray]]:
        shortfalls = np.where(record.answered, record.fields[ESTIMATE], np.inf)
        yield "failures", ~record.answered
        yield "correct_selection", shortfalls <= _ROUNDING
        yield "good_selection", shortfalls < 1 - _ROUNDING
        yield "sample_size", record.fields[SIZE]

    def judge(
        self, here: ScenarioRecords, suite: Sequence[ScenarioRecords]
    ) -> Callable[[str, Record], Statistics]:
        def statistics(name: str, record: Record) -> Statistics:
            # A geometric mean needs more than 0, so a procedure that draws nothing is charged 1.
            return {"sample_size": here.resamples.mean(record.fields[SIZE]).clip(min=1)}

        return statistics
