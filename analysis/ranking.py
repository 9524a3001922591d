"""From one measurement of several systems to their `Ranking`."""

import math
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from .._runtime.checks import InputError, count
from ..estimators.answering.advice import DEGREES_OF_A_RUN, growth
from ..estimators.answering.decision import without_common_warmup
from ..estimators.answering.question import Answer
from ..estimators.answering.scores import scores
from ..estimators.comparisons import pairwise
from ..estimators.comparisons.best import pooled_half_width
from ..estimators.dependence import SIGNIFICANCE, correlation
from ..estimators.estimands import Estimand, Quantile
from ..estimators.inputs import Floats
from ..estimators.interval import Flag, describe, quietly
from ..estimators.runs import Layout
from ..estimators.sequential.two_stage import stein_size
from .contenders import Contest
from .intervals import ask, in_words, on_other_weighting
from .measurements import Arranged, Measurement, arrange
from .options import Options
from .pairing import Sample, pair
from .results import Ranking

MOST_SYSTEMS = 1000


@dataclass
class _Evidence:
    estimates: Floats
    sizes: list[int]
    reach: Floats
    reason: str
    paired_values: Floats | None = None
    remarks: list[str] = field(default_factory=list)


def rank(
    title: str,
    contest: Contest,
    estimand: Estimand,
    options: Options,
    best: str,
    paired: bool | None,
) -> Ranking:
    count("the number of systems", len(contest), 2, MOST_SYSTEMS)
    contest, remarks = _with_enough_data(contest)
    options = replace(options, assume=options.assume or _common_kind(contest, options, paired))
    contest = _weighted_alike(contest)
    level = pairwise.level_of_each(options.level, len(contest))
    arranged = {}
    answers = {}
    for name, measurement in contest.items():
        try:
            arranged[name] = arrange(measurement, options, None)
            answers[name] = ask(arranged[name], estimand, options, None, level)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
    remarks += _doubts(contest, arranged, answers, estimand, options)
    long_runs = any(own.kind == "long-run" for own in arranged.values())
    if long_runs or isinstance(estimand, Quantile):
        evidence = _from_intervals(answers, long_runs, paired)
    else:
        evidence = _from_replications(contest, arranged, estimand, options, paired)
    first = next(iter(arranged.values()))
    weighting = next(iter(contest.values())).weighting
    if weighting and first.kind != "replications":
        evidence.reason += (
            f"; weighted by {'time' if weighting.by_time else 'rows'}, as {weighting.reason}"
        )
    with np.errstate(invalid="ignore"):
        standing = pairwise.standing(evidence.estimates, evidence.reach, best)
    half_width = float(evidence.reach[~np.eye(len(contest), dtype=bool)].max())
    if half_width == 0:
        remarks += describe(Flag.NO_VARIATION.value)
    systems = {
        "system": list(contest),
        "n": evidence.sizes,
        "mean": evidence.estimates,
        "difference": standing.difference,
        "low": standing.low,
        "high": standing.high,
    }
    leader = evidence.estimates.min() if best == "min" else evidence.estimates.max()
    goal = options.goal(leader)
    systems |= _advice(half_width, goal, evidence.sizes, long_runs)
    candidates = tuple(np.array(list(contest), object)[standing.candidates])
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
        warnings=(*remarks, *evidence.remarks),
        estimand=in_words(first, estimand, options),
        direction=best,
    )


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
        remark if len(names) == len(contest) else f"{', '.join(names)}: {remark}"
        for remark, names in concerned.items()
    ]


def _from_intervals(answers: dict[str, Answer], long_runs: bool, paired: bool | None) -> _Evidence:
    what = "long runs" if long_runs else "quantiles"
    if paired:
        raise InputError(f"{what} cannot be paired; leave out --paired")
    intervals = [found.interval for found in answers.values()]
    reason = f"{what} are compared by each system's own interval"
    if removed := sum(found.removed for found in answers.values()):
        reason += f"; {removed:,} values were removed as warm-up"
    estimates = np.array([interval.estimate for interval in intervals])
    sizes = [int(interval.n) for interval in intervals]
    return _Evidence(estimates, sizes, pairwise.combined_reach(intervals), reason)


def _from_replications(
    contest: Contest,
    arranged: dict[str, Arranged],
    estimand: Estimand,
    options: Options,
    paired: bool | None,
) -> _Evidence:
    samples = {name: _sample(contest[name], arranged[name], estimand, options) for name in contest}
    pairing = pair(samples, paired)
    values = [sample.values for sample in samples.values()]
    paired_values = None
    if pairing.positions is None:
        reach = pairwise.welch_reach(values, options.level)
    else:
        values = [own[shared] for own, shared in zip(values, pairing.positions, strict=True)]
        paired_values = np.array(values)
        reach = pairwise.paired_reach(paired_values, options.level)
    reason = pairing.reason
    if options.steady_state and not options.warmup_is_given:
        reason += "; each system's warm-up was removed"
    estimates = np.array([own.mean() for own in values])
    sizes = [len(own) for own in values]
    return _Evidence(estimates, sizes, reach, reason, paired_values, list(pairing.remarks))


def _sample(
    measurement: Measurement, arranged: Arranged, estimand: Estimand, options: Options
) -> Sample:
    runs = arranged.runs
    if runs.layout is Layout.SEVERAL_RUNS and options.steady_state and not options.warmup_is_given:
        with quietly():
            runs, _ = without_common_warmup(runs)
    values = scores(runs, estimand)
    labelled = measurement.rows.count > 1 and len(measurement.run_labels) >= len(values)
    labels = measurement.run_labels
    if len(labels) < len(values):
        labels = np.arange(len(values))
    return Sample(values, labels[-len(values) :], labelled)


def _advice(half_width: float, goal: float | None, sizes: list[int], long_runs: bool) -> dict:
    if goal is None:
        return {}
    if long_runs:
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
