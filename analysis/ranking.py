"""From one measurement of several systems to their `Ranking`."""

import math
from collections.abc import Callable
from dataclasses import replace
from itertools import compress
from typing import TypeVar

import numpy as np
import pandas as pd

from .._runtime.checks import InputError, check_int
from ..estimators.auto.dependence import SIGNIFICANCE, correlation
from ..estimators.auto.question import Answer
from ..estimators.auto.sample_size import DEGREES_OF_A_RUN, growth
from ..estimators.comparisons import pairwise
from ..estimators.comparisons.best import pooled_half_width
from ..estimators.core.inputs import Floats
from ..estimators.core.interval import Flag, describe
from ..estimators.estimands import Estimand, Quantile
from ..estimators.sequential.two_stage import stein_size
from .analyze import ask, in_words, on_other_weighting
from .options import Options
from .pairwise_estimates import Evidence, from_intervals, from_replications
from .results import Ranking
from .structure.alternatives import Contest
from .structure.measurements import Arranged, Measurement, arrange

MOST_SYSTEMS = 1000


Given = TypeVar("Given")
Made = TypeVar("Made")


def rank(
    title: str,
    contest: Contest,
    estimand: Estimand,
    options: Options,
    best: str,
    paired: bool | None,
) -> Ranking:
    check_int("the number of systems", len(contest), 2, MOST_SYSTEMS)
    contest, remarks = _with_enough_data(contest)
    options = replace(options, assume=options.assume or _common_kind(contest, options, paired))
    contest = _weighted_alike(contest)
    arranged = _for_each(contest, lambda own: arrange(own, options, None))
    long_runs = any(own.kind == "long-run" for own in arranged.values())
    one_by_one = long_runs or isinstance(estimand, Quantile)
    level = pairwise.level_of_each(options.level, len(contest)) if one_by_one else options.level
    answers = _for_each(arranged, lambda own: ask(own, estimand, options, None, level))
    if one_by_one:
        evidence = from_intervals(answers, long_runs, paired)
    else:
        evidence = from_replications(contest, arranged, estimand, options, paired)
    evidence.remarks[:0] = [*remarks, *_doubts(contest, arranged, answers, estimand, options)]
    evidence.reason += _on_weights(next(iter(contest.values())))
    words = in_words(next(iter(arranged.values())), estimand, options)
    return _ranking(title, list(contest), evidence, words, options, best)


def _ranking(
    title: str, names: list[str], evidence: Evidence, estimand: str, options: Options, best: str
) -> Ranking:
    standing = pairwise.standing(evidence.estimates, evidence.reach, best)
    half_width = float(evidence.reach[~np.eye(len(names), dtype=bool)].max())
    remarks = list(evidence.remarks)
    if half_width == 0:
        remarks += describe(Flag.NO_VARIATION.value)
    systems = {
        "system": names,
        "n": evidence.sizes,
        "mean": evidence.estimates,
        "difference": standing.difference,
        "low": standing.low,
        "high": standing.high,
    }
    leader = evidence.estimates.min() if best == "min" else evidence.estimates.max()
    goal = options.goal(leader)
    systems |= _advice(half_width, goal, evidence)
    candidates = tuple(compress(names, standing.candidates))
    return Ranking(
        column=title,
        best=candidates[0] if len(candidates) == 1 else None,
        candidates=candidates,
        systems=pd.DataFrame(systems | {"half_width": standing.half_width}),
        half_width=half_width,
        level=options.level,
        paired=evidence.paired_values is not None,
        reason=evidence.reason,
        more_if_spherical=_more_if_spherical(evidence.paired_values, goal, options.level),
        warnings=tuple(dict.fromkeys(remarks)),
        estimand=estimand,
        direction=best,
    )


def _for_each(systems: dict[str, Given], step: Callable[[Given], Made]) -> dict[str, Made]:
    """An error names its system."""
    made = {}
    for name, given in systems.items():
        try:
            made[name] = step(given)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
    return made


def _on_weights(measurement: Measurement) -> str:
    if measurement.weighting is None:
        return ""
    weight = "time" if measurement.by_time else "rows"
    return f"; weighted by {weight}, as {measurement.weighting.reason}"


def _with_enough_data(contest: Contest) -> tuple[Contest, list[str]]:
    small = [name for name, measurement in contest.items() if len(measurement.rows.values) < 2]
    if len(contest) - len(small) < 2:
        raise InputError(
            f"a comparison needs at least 2 replications of each system; {small[0]} has 1"
        )
    remarks = [f"{name} was left out, as it has only one value" for name in small]
    return {name: own for name, own in contest.items() if name not in small}, remarks


def _common_kind(contest: Contest, options: Options, paired: bool | None) -> str | None:
    """Bare series are long runs for all the systems or for none; None lets the columns tell."""
    measurements = contest.values()
    if options.by or any(own.rows.count > 1 or own.by_time for own in measurements):
        return None
    if any(own.clock or own.stated == "series" for own in measurements):
        return None
    significance = SIGNIFICANCE / len(contest)
    if not paired and any(correlation(own.rows.values, significance) for own in measurements):
        shortest = min(len(own.rows.values) for own in measurements)
        return "long-run" if shortest >= 20 else "replications"
    return "replications"


def _weighted_alike(contest: Contest) -> Contest:
    """A quiet system's log may show too little to tell, so the surest verdict holds for all."""
    verdicts = [own.weighting for own in contest.values() if own.weighting]
    if not verdicts:
        return contest
    surest = max(verdicts, key=lambda verdict: (verdict.settled, verdict.by_time))
    return {
        name: replace(own, weighting=surest) if own.weighting else own
        for name, own in contest.items()
    }


def _doubts(
    contest: Contest,
    arranged: dict[str, Arranged],
    answers: dict[str, Answer],
    estimand: Estimand,
    options: Options,
) -> list[str]:
    concerned: dict[str, list[str]] = {}
    for name, found in answers.items():
        weights = on_other_weighting(contest[name], estimand, options, found)
        for remark in (*arranged[name].remarks, *found.doubts, *weights):
            concerned.setdefault(remark, []).append(name)
    return [
        remark if len(names) == len(contest) else f"in {', '.join(names)}, {remark}"
        for remark, names in concerned.items()
    ]


def _advice(half_width: float, goal: float | None, evidence: Evidence) -> dict:
    if goal is None:
        return {}
    sizes = evidence.sizes
    if evidence.long_runs:
        return {"length_factor": [growth(half_width, goal, DEGREES_OF_A_RUN)] * len(sizes)}
    return {"more_replications": [_more(half_width, goal, n) for n in sizes]}


def _more_if_spherical(values: Floats | None, goal: float | None, level: float) -> int | None:
    if values is None or goal is None or len(values) < 3:
        return None
    return _more(float(pooled_half_width(values, level)), goal, values.shape[1])


def _more(half_width: float, goal: float, n: int) -> int:
    """Stein's second stage, as in Matejcik's procedure."""
    needed = float(stein_size(np.asarray(half_width), goal, n)) if goal > 0 else math.inf
    if needed > 1e15:
        raise InputError(
            f"a half-width of {goal:g} is out of reach from the present {half_width:g}"
        )
    return int(needed) - int(n)
