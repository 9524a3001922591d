"""From each replication's record to scores with standard errors (Morris, White and Crowther).

Records are read chunk by chunk, twice: the second pass needs means from the first.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from ..._runtime.checks import InputError
from ..tally import Tally, merge
from .shards import Sheet
from .trials import ESTIMATE, FAILED, FLAGS, HIGH, LOW, SIZE, Trials

Score = tuple[float, float]
PAIRED = "coverage", "relative_score"


@dataclass(frozen=True)
class Scored:
    scores: dict[tuple[int, str], Score]
    """By the method's position and the measure."""
    differences: dict[tuple[int, int, str], Score]
    seconds: list[float]


def truth_of(sheet: Sheet) -> float:
    process = sheet.scenario.process
    return process.variance_parameter if sheet.methods[0].kind == "variance" else process.mean


def interval_score(low: NDArray, high: NDArray, truth: float, level: float) -> NDArray:
    """The width, plus 2/α times any miss: a proper score, so neither width nor daring pays."""
    return high - low + 2 / (1 - level) * ((low - truth).clip(0) + (truth - high).clip(0))


def score(sheet: Sheet, chunks: Callable[[], Iterator[Trials]], featured: Sequence[int]) -> Scored:
    """`featured` methods are compared, replication by replication, with each of the others."""
    truth, kind, level = truth_of(sheet), sheet.methods[0].kind, sheet.level
    first = merge(
        ((index, name), Tally.of(values))
        for trials in chunks()
        for index, record in enumerate(trials.records)
        for name, values in _plain_measures(record, truth, kind).items()
    )
    ideal, references = 0.0, [truth**2] * len(sheet.methods)
    if kind == "interval":
        errors = np.concatenate([np.abs(trials.averages - truth) for trials in chunks()])
        ideal = float(np.quantile(errors, level))
        references = [float(interval_score(errors - ideal, errors + ideal, 0, level).mean())] * len(
            references
        )
    elif kind == "sequential":
        references = [
            _normal_score(sheet, first[i, "sample_size"].mean) for i in range(len(references))
        ]
    if not all(references):
        raise InputError(
            f"{sheet.scenario.name} has no sampling error, so there is nothing to score"
        )

    second, pairs, seconds = {}, {}, np.zeros(len(references))
    for trials in chunks():
        measures = [
            _relative_measures(record, trials.averages, truth, kind, level, references[i], first, i)
            for i, record in enumerate(trials.records)
        ]
        fresh = (
            ((i, name), Tally.of(v))
            for i, found in enumerate(measures)
            for name, v in found.items()
        )
        second = merge([*second.items(), *fresh])
        gaps = (
            ((i, j, name), Tally.of(measures[i][name] * 1.0 - other[name]))
            for i in featured
            for j, other in enumerate(measures)
            for name in PAIRED
            if i != j and name in other
        )
        pairs = merge([*pairs.items(), *gaps])
        seconds += np.divide(trials.seconds, sheet.replications)

    scores = {place: (tally.mean, tally.se) for place, tally in (second | first).items() if tally.n}
    for index in range(len(references)):
        if (index, "half_width") in scores:
            mean, se = scores[index, "half_width"]
            variance, variance_se = scores.pop((index, "half_width_variance"))
            sd = first[index, "half_width"].sd
            scores[index, "half_width_sd"] = (
                sd,
                variance_se / (2 * math.sqrt(variance)) if variance else 0.0,
            )
            if ideal:
                scores[index, "relative_half_width"] = mean / ideal, se / ideal
    return Scored(
        scores, {place: (tally.mean, tally.se) for place, tally in pairs.items()}, seconds.tolist()
    )


def _plain_measures(record: NDArray, truth: float, kind: str) -> dict[str, NDArray]:
    """Sizes and errors are over the replications that gave an answer; rates are over all."""
    answered = record[FLAGS] != FAILED
    errors = record[ESTIMATE, answered] - truth
    measures = {
        "failures": ~answered,
        "bias": errors,
        "mse": errors**2,
        "sample_size": record[SIZE],
    }
    if kind == "variance":
        return measures
    covered, warned = covers(record, truth), record[FLAGS] > 0
    return measures | {
        "miss_below": answered & (record[HIGH] < truth),
        "miss_above": answered & (record[LOW] > truth),
        "half_width": (record[HIGH, answered] - record[LOW, answered]) / 2,
        "warned": warned,
        "coverage_when_warned": covered[warned],
        "coverage_when_not_warned": covered[~warned],
    }


def covers(record: NDArray, value: float) -> NDArray[np.bool_]:
    return (record[FLAGS] != FAILED) & (record[LOW] <= value) & (value <= record[HIGH])


def _relative_measures(
    record: NDArray,
    averages: NDArray,
    truth: float,
    kind: str,
    level: float,
    reference: float,
    first: dict[tuple[int, str], Tally],
    index: int,
) -> dict[str, NDArray]:
    if kind == "variance":  # a failure is scored as an estimate of 0
        return {"relative_score": (record[ESTIMATE] - truth) ** 2 / reference}
    answered, width, bias = (
        record[FLAGS] != FAILED,
        first[index, "half_width"],
        first[index, "bias"],
    )
    # A failure is scored as the plain mean with no width at all.
    low, high = np.where(answered, record[LOW : HIGH + 1], averages)
    scores = interval_score(low, high, truth, level)
    halves = (record[HIGH, answered] - record[LOW, answered]) / 2
    return {
        "coverage": covers(record, truth),
        "bias_eliminated_coverage": covers(record, truth + (bias.mean if bias.n else 0)),
        "interval_score": scores,
        "relative_score": scores / reference,
        "half_width_variance": (halves - (width.mean if width.n else 0)) ** 2,
    }


def _normal_score(sheet: Sheet, size: float) -> float:
    """The score of a known-variance normal interval on as many values as the method took."""
    try:
        sigma = math.sqrt(sheet.scenario.process.variance_parameter)
    except InputError:  # any constant of the scenario ranks the methods alike
        sigma = abs(sheet.scenario.process.mean)
    z = float(ndtri((1 + sheet.level) / 2))
    return (
        4
        * math.exp(-z * z / 2)
        / math.sqrt(2 * math.pi)
        / (1 - sheet.level)
        * sigma
        / math.sqrt(max(size, 1))
    )
