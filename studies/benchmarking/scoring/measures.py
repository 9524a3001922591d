"""From a method's record to measures with standard errors (Morris, White and Crowther)."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....estimators.core.inputs import Floats
from ..running.records import ESTIMATE, FLAGS, HIGH, LOW, SIZE, Record
from .ideal import FORFEIT, Yardstick, interval_score

PAIRED = "coverage", "relative_score"


class Score(NamedTuple):
    value: float
    se: float

    @classmethod
    def of(cls, values: NDArray) -> "Score":
        """The mean. Shifting by one of the values keeps an offset from cancelling the variance."""
        n = len(values)
        origin = float(values[0])
        shifted = values - origin
        total = float(shifted.sum())
        squares = float((shifted * shifted).sum()) - total * total / n
        variance = max(0, squares) / max(1, n - 1)
        return cls((origin * n + total) / n, math.sqrt(variance / n))


class Measured(NamedTuple):
    scores: dict[str, Score]
    paired: dict[str, NDArray]
    """The value in each replication, of the measures on which methods are compared."""


def measure(record: Record, kind: str, yardstick: Yardstick) -> Measured:
    """Sizes and errors are over the replications that gave an answer; rates are over all."""
    found = Measured({}, {})
    for name, values in _values(record, kind, yardstick):
        if len(values):
            found.scores[name] = Score.of(values)
        if name in PAIRED:
            found.paired[name] = values
    if width := found.scores.get("half_width"):
        found.scores["half_width_sd"] = _spread(record.half_widths[record.bounded], width)
        if kind == "interval" and (ideal := yardstick.ideal):
            found.scores["relative_half_width"] = Score(width.value / ideal, width.se / ideal)
    return found


def _values(record: Record, kind: str, yardstick: Yardstick) -> Iterator[tuple[str, NDArray]]:
    truth = yardstick.variance_parameter if kind == "variance" else yardstick.truth
    errors = record.fields[ESTIMATE, record.answered] - truth
    yield "failures", ~record.answered
    yield "bias", errors
    yield "mse", errors**2
    yield "sample_size", record.fields[SIZE]
    if kind == "variance":
        yield "relative_score", _with_forfeits(errors**2, record.answered, truth**2) / truth**2
    else:
        bias = Score.of(errors).value if len(errors) else 0
        yield "bias_eliminated_coverage", record.covers(truth + bias)
        yield from _coverage_values(record, truth)
        yield from _width_values(record, kind, yardstick)


def _coverage_values(record: Record, truth: float) -> Iterator[tuple[str, NDArray]]:
    covered = record.covers(truth)
    warned = record.fields[FLAGS] > 0
    yield "coverage", covered
    yield "miss_below", record.answered & (record.fields[HIGH] < truth)
    yield "miss_above", record.answered & (record.fields[LOW] > truth)
    yield "warned", warned
    yield "coverage_when_warned", covered[warned]
    yield "coverage_when_not_warned", covered[~warned]


def _width_values(record: Record, kind: str, yardstick: Yardstick) -> Iterator[tuple[str, NDArray]]:
    bounded = record.bounded
    if (unbounded := record.answered & ~bounded).any():
        yield "unbounded", unbounded
    yield "half_width", record.half_widths[bounded]
    if kind == "sequential":
        reference = yardstick.normal_score(record.fields[SIZE].mean())
    else:
        reference = yardstick.ideal_score
    low, high = record.fields[LOW, bounded], record.fields[HIGH, bounded]
    earned = interval_score(low, high, yardstick.truth, yardstick.level)
    scores = _with_forfeits(earned, bounded, reference)
    yield "interval_score", scores
    yield "relative_score", scores / reference


def _with_forfeits(losses: Floats, usable: NDArray[np.bool_], reference: float) -> Floats:
    """Each other replication is charged the forfeit, or the worst of `losses` if that is worse."""
    charged = np.full(len(usable), losses.max(initial=FORFEIT * reference))
    charged[usable] = losses
    return charged


def _spread(half_widths: Floats, mean: Score) -> Score:
    """The standard deviation, with the delta method's error."""
    variance = Score.of((half_widths - mean.value) ** 2)
    se = variance.se / (2 * math.sqrt(variance.value)) if variance.value else 0.0
    return Score(mean.se * math.sqrt(len(half_widths)), se)
