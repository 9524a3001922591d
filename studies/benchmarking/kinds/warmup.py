"""Warm-up rules: `f(x)` says how many values to delete, and is judged by the mean of the rest."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from ....estimators.core.inputs import Floats
from ....estimators.entry import RegistryEntry
from ....estimators.one_run.batches.batch_means import BATCHES, batch_means
from ....estimators.registry import WARMUP_RULES
from ....processes.streams import Streams
from ...tally import Estimate
from ..running.answers import Reasons
from ..running.records import ESTIMATE, HIGH, LOW, SIZE, Record
from ..scenario import Scenario
from ..scoring.ideal import require_sampling_error
from .kind import (
    Criterion,
    Measure,
    ScenarioRecords,
    Statistics,
    TransientKind,
    described,
    is_whole_below,
)

FIXED_CUTS = 100  # the best fixed cut is a whole percentage of the run
_DECIMALS = 12  # so that the best fixed cut scores exactly 1, in whatever order its sums are taken


class WarmupRule(TransientKind):
    """Its record holds the mean of what is kept, an interval for it, and the number kept."""

    name = "warmup"
    noun = "a warm-up rule"
    suite = "warmup-v1"
    returns = "a number of values to delete"
    below_ideal = "has an RMSE clearly below that of the best fixed cut"
    honest_reason = "the transient differs from run to run, as when a queue drains"
    reference_size = FIXED_CUTS

    criterion = Criterion("relative_rmse", is_cost=True)
    measures: ClassVar = {
        "relative_rmse": Measure(
            "relative RMSE", "RMSE of the remaining mean, over that of the best fixed cut", ideal=1
        ),
        "cut_proportion": Measure(
            "proportion cut", "Mean proportion of the run deleted", beside="best_fixed_cut"
        ),
        "bias_ratio": Measure(
            "bias ratio", "Absolute bias, over the RMSE of the best fixed cut", ".2f", ideal=0
        ),
        "coverage": Measure("coverage", f"Coverage of {BATCHES} batch means after the cut"),
        "bias": Measure("bias", "Bias of the remaining mean", ".3g", ideal=0),
    }
    recorded = "cut", "bias", "rmse", "mse", "coverage", "cut_proportion", "failures"
    paired = ("coverage",)
    columns = "cut_proportion", "bias_ratio"
    panels = ("relative_rmse", "cut_proportion"), ("bias_ratio", "coverage")
    summary = (
        "Relative RMSE is that of the remaining mean, over that of the best fixed cut. The bias "
        f"ratio is the absolute bias in the same unit. Coverage is that of {BATCHES} batch means "
        "after the cut, and does not affect the rank."
    )
    definitions: ClassVar = {
        "Relative RMSE": "is the root mean squared error of the mean of the values that are kept, "
        "over that of the best fixed cut. The leaderboard has its geometric mean over the "
        "scenarios. A failure gets the largest error that any fixed cut has on its run.",
        "The best fixed cut": "is the whole percentage of the run whose deletion gives the lowest "
        "RMSE in a scenario, on the same runs. It is chosen with knowledge of the truth. A rule "
        "can beat it by suiting its cut to each run.",
    }

    def registry(self) -> Mapping[str, RegistryEntry]:
        return WARMUP_RULES

    def _ends(self, result: Any) -> Sequence[Any]:
        return super()._ends(getattr(result, "cut", result))

    def invalid(self, fields: Floats, scenario: Scenario) -> Reasons:
        wanted = f"a whole number from 0 to {scenario.n - 1:,}"
        return described(fields[LOW], is_whole_below(fields[LOW], scenario.n), wanted)

    def magnitude(self, low: Any, high: Any) -> Any:
        return 0  # a cut is exact, and all else follows from it

    def resembles(self, answers: Floats, rescaled: Floats, n: int) -> bool:
        return bool(is_whole_below(np.append(answers, rescaled), n).all())

    def follow_up(
        self, fields: Floats, scenario: Scenario, streams: Streams, values: Floats, level: float
    ) -> None:
        cuts = fields[LOW].astype(np.int64)
        for cut in np.unique(cuts):
            same = cuts == cut
            kept = values[same, cut:]
            fields[ESTIMATE:SIZE, same] = kept.mean(axis=1)
            if kept.shape[1] >= BATCHES:  # fewer values give an interval of no width
                interval = batch_means(kept, level=level)
                fields[LOW, same], fields[HIGH, same] = interval.low, interval.high
        fields[SIZE] = scenario.n - cuts

    def reference(self, scenario: Scenario, streams: Streams) -> Floats:
        """Return the squared error after each fixed cut."""
        cuts = _fixed_cuts(scenario.n)
        errors = scenario.draw(streams).values - scenario.truth
        sums_to_the_end = errors[:, ::-1].cumsum(axis=1)[:, ::-1]
        return (sums_to_the_end[:, cuts] / (scenario.n - cuts)) ** 2

    def values(
        self, record: Record, scenario: Scenario, level: float
    ) -> Iterator[tuple[str, NDArray]]:
        errors = record.fields[ESTIMATE, record.answered] - scenario.truth
        cuts = scenario.n - record.fields[SIZE, record.answered]
        yield "failures", ~record.answered
        yield "coverage", record.covering(scenario.truth)
        yield "cut", cuts
        yield "cut_proportion", cuts / scenario.n
        yield "bias", errors
        yield "mse", errors**2
        yield "rmse", _linearised_root(errors**2)

    def judge(
        self, here: ScenarioRecords, suite: Sequence[ScenarioRecords]
    ) -> Callable[[str, Record], Statistics]:
        scenario, resamples = here.scenario, here.resamples
        fixed_mses = resamples.column_means(here.references())
        best_rmse = np.sqrt(fixed_mses.min(axis=0))
        require_sampling_error(scenario, best_rmse.min())
        best_cut = _fixed_cuts(scenario.n)[fixed_mses.argmin(axis=0)] / scenario.n
        penalties = np.concatenate([block.max(axis=1) for block in here.references()])

        def statistics(name: str, record: Record) -> Statistics:
            errors = record.fields[ESTIMATE] - scenario.truth
            rmse = np.sqrt(resamples.mean(np.where(record.answered, errors**2, penalties)))
            relative = np.round(rmse / best_rmse, _DECIMALS)
            found: Statistics = {"relative_rmse": relative, "best_fixed_cut": best_cut}
            if record.answered.any():
                bias, se = Estimate.of(errors[record.answered]) / float(best_rmse[0])
                found["bias_ratio"] = Estimate(abs(bias), se)
            return found

        return statistics


def _fixed_cuts(n: int) -> NDArray[np.int64]:
    return np.arange(FIXED_CUTS) * n // FIXED_CUTS


def _linearised_root(squares: Floats) -> Floats:
    """Return a series whose mean is the root of these values' mean, with its delta-method error."""
    if not squares.any():
        return squares
    root = math.sqrt(squares.mean())
    return root + (squares - root**2) / (2 * root)
