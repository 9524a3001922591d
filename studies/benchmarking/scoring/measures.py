"""Compute a method's performance measures with standard errors (Morris, White and Crowther)."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....estimators.core.inputs import Floats
from ...tally import Estimate
from ..kinds import KINDS, DecisionKind
from ..running.records import ESTIMATE, FLAGS, HIGH, LOW, SIZE, Record
from .ideal import FAILURE_PENALTY, IdealInterval
from .intervals import interval_score, relative_width

_OF_ANY_METHOD = "bias", "mse", "relative_score", "sample_size", "failures"
_OF_ANY_INTERVAL = (
    *("coverage", "miss_below", "miss_above", "bias_eliminated_coverage"),
    *("half_width", "half_width_sd", "interval_score", "unbounded"),
    *("warned", "coverage_when_warned", "coverage_when_not_warned"),
)
MEASURES = {
    "interval": (*_OF_ANY_INTERVAL, "relative_half_width", *_OF_ANY_METHOD),
    "sequential": (*_OF_ANY_INTERVAL, *_OF_ANY_METHOD),
    "variance": ("relative_bias", "variance", "relative_variance", *_OF_ANY_METHOD),
    **{name: kind.recorded for name, kind in KINDS.items() if isinstance(kind, DecisionKind)},
}
"""What `measure` can give for each kind of method."""


class Measured(NamedTuple):
    scores: dict[str, Estimate]
    paired: dict[str, NDArray]
    """The value in each replication, of the measures on which methods are compared."""


def measure(record: Record, kind: str, ideal: IdealInterval) -> Measured:
    """Average widths and errors over the replications that answered, and rates over all."""
    found = Measured({}, {})
    for name, values in replication_values(record, kind, ideal):
        if len(values):
            found.scores[name] = Estimate.of(values)
        if name in KINDS[kind].paired:
            found.paired[name] = values
    if kind == "variance" and record.answered.any():
        found.scores.update(_spread_of_estimates(record, ideal.variance_parameter))
    if mean := found.scores.get("half_width"):
        half_widths = record.half_widths[record.bounded]
        found.scores["half_width_sd"] = _standard_deviation(half_widths, mean)
        if kind == "interval" and ideal.half_width:
            width = relative_width(half_widths, ideal.half_width, average=Estimate.of)
            found.scores["relative_half_width"] = width
    return found


def replication_values(
    record: Record, kind: str, ideal: IdealInterval
) -> Iterator[tuple[str, NDArray]]:
    """Yield each measure that is a mean, with its value in the replications that count for it."""
    if isinstance(described := KINDS[kind], DecisionKind):
        yield from described.values(record, ideal.scenario, ideal.level)
        return
    truth = ideal.variance_parameter if kind == "variance" else ideal.truth
    errors = record.fields[ESTIMATE, record.answered] - truth
    yield "failures", ~record.answered
    yield "bias", errors
    yield "mse", errors**2
    yield "sample_size", record.fields[SIZE]
    if kind == "variance":
        yield "relative_bias", errors / truth
        yield "relative_score", _with_penalties(errors**2, record.answered, truth**2) / truth**2
    else:
        bias = Estimate.of(errors).value if len(errors) else 0
        yield "bias_eliminated_coverage", record.covering(truth + bias)
        yield from _coverage_values(record, truth)
        yield from _width_values(record, kind, ideal)


def _coverage_values(record: Record, truth: float) -> Iterator[tuple[str, NDArray]]:
    covered = record.covering(truth)
    warned = record.fields[FLAGS] > 0
    yield "coverage", covered
    yield "miss_below", record.answered & (record.fields[HIGH] < truth)
    yield "miss_above", record.answered & (record.fields[LOW] > truth)
    yield "warned", warned
    yield "coverage_when_warned", covered[warned]
    yield "coverage_when_not_warned", covered[~warned]


def _width_values(record: Record, kind: str, ideal: IdealInterval) -> Iterator[tuple[str, NDArray]]:
    bounded = record.bounded
    if (unbounded := record.answered & ~bounded).any():
        yield "unbounded", unbounded
    yield "half_width", record.half_widths[bounded]
    if kind == "sequential":
        reference = ideal.normal_score(record.fields[SIZE].mean())
    else:
        reference = ideal.score
    low, high = record.fields[LOW, bounded], record.fields[HIGH, bounded]
    own_scores = interval_score(low, high, ideal.truth, ideal.level)
    scores = _with_penalties(own_scores, bounded, reference)
    yield "interval_score", scores
    yield "relative_score", scores / reference


def _with_penalties(losses: Floats, usable: NDArray[np.bool_], reference: float) -> Floats:
    """Give each unusable replication the failure penalty, or the worst loss if that is larger."""
    penalised = np.full(len(usable), losses.max(initial=FAILURE_PENALTY * reference))
    penalised[usable] = losses
    return penalised


def _spread_of_estimates(record: Record, truth: float) -> dict[str, Estimate]:
    """Estimate the variance of an estimator of σ², itself and over σ⁴."""
    estimates = record.fields[ESTIMATE, record.answered]
    squares = (estimates - Estimate.of(estimates).value) ** 2
    variance = Estimate.of(squares * len(squares) / max(1, len(squares) - 1))
    return {"variance": variance, "relative_variance": variance / truth**2}


def _standard_deviation(half_widths: Floats, mean: Estimate) -> Estimate:
    """Estimate the half-widths' standard deviation, with a delta-method standard error."""
    variance = Estimate.of((half_widths - mean.value) ** 2)
    se = variance.se / (2 * math.sqrt(variance.value)) if variance.value else 0.0
    return Estimate(mean.se * math.sqrt(len(half_widths)), se)
