"""The estimates of several systems, and the half-width of each pair."""

from dataclasses import dataclass, field
from itertools import compress

import numpy as np

from .._runtime.checks import InputError
from ..estimators.auto.decision import without_common_warmup
from ..estimators.auto.question import Answer
from ..estimators.auto.scores import scores
from ..estimators.comparisons import pairwise, skew
from ..estimators.core.inputs import Floats
from ..estimators.core.interval import quietly
from ..estimators.estimands import Estimand
from ..estimators.runs import Layout
from .options import Options
from .pairing import Sample, pair
from .structure.alternatives import Contest
from .structure.measurements import Arranged, Measurement


@dataclass
class Evidence:
    estimates: Floats
    sizes: list[int]
    reach: Floats
    reason: str
    paired_values: Floats | None = None
    long_runs: bool = False
    remarks: list[str] = field(default_factory=list)


def from_intervals(answers: dict[str, Answer], long_runs: bool, paired: bool | None) -> Evidence:
    what = "long runs" if long_runs else "quantiles"
    if paired:
        raise InputError(f"{what} cannot be paired; leave out --paired")
    intervals = [found.interval for found in answers.values()]
    reason = f"{what} are compared by each system's own interval"
    if removed := sum(found.removed for found in answers.values()):
        reason += f"; {removed:,} values were removed as warm-up"
    estimates = np.array([interval.estimate for interval in intervals])
    sizes = [int(interval.n) for interval in intervals]
    return Evidence(
        estimates, sizes, pairwise.combined_reach(intervals), reason, long_runs=long_runs
    )


def from_replications(
    contest: Contest,
    arranged: dict[str, Arranged],
    estimand: Estimand,
    options: Options,
    paired: bool | None,
) -> Evidence:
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
    skewed = [skew.is_skewed(own, len(values)) for own in values]
    reason = pairing.reason
    if any(skewed):
        reach = reach * skew.stretches(values, skewed, paired_values is not None, options.level)
        reason += f"; half-widths allow for the skew of {', '.join(compress(samples, skewed))}"
    if options.steady_state:
        reason += "; each system's warm-up was removed"
    estimates = np.array([own.mean() for own in values])
    sizes = [len(own) for own in values]
    return Evidence(estimates, sizes, reach, reason, paired_values, remarks=list(pairing.remarks))


def _sample(
    measurement: Measurement, arranged: Arranged, estimand: Estimand, options: Options
) -> Sample:
    runs = arranged.runs
    if runs.layout is Layout.SEVERAL_RUNS and options.steady_state:
        with quietly():
            runs, _ = without_common_warmup(runs)
    values = scores(runs, estimand)
    labelled = measurement.rows.count > 1 and len(measurement.run_labels) >= len(values)
    labels = measurement.run_labels
    if len(labels) < len(values):
        labels = np.arange(len(values))
    return Sample(values, labels[-len(values) :], labelled)
