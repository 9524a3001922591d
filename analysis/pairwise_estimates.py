"""The estimates of several systems, and the half-width of each pair's difference."""

from dataclasses import dataclass
from itertools import compress

import numpy as np

from .._runtime.arguments import argument
from .._runtime.checks import InputError
from ..estimators.auto.decision import Answer
from ..estimators.comparisons import pairwise, skew
from ..estimators.core.inputs import Floats
from ..estimators.estimands import Estimand
from ..estimators.runs import Layout
from ..estimators.warmup.detection import find_warmup
from .options import Options
from .pairing import LabelledSample, pair
from .structure.measurements import Arranged, Measurement


@dataclass(frozen=True)
class PairwiseEstimates:
    estimates: Floats
    sizes: list[int]
    half_widths: Floats
    """``[i, j]`` is how far the true difference i - j may lie above its estimate."""
    reason: str
    paired_values: Floats | None = None
    long_runs: bool = False
    remarks: tuple[str, ...] = ()


def from_intervals(
    answers: list[Answer], run_evidence: str | None, paired: bool | None
) -> PairwiseEstimates:
    """Compare quantiles; or long runs, if `run_evidence` says why the rows were taken for those."""
    long_runs = run_evidence is not None
    what = "long runs" if long_runs else "quantiles"
    if paired:
        raise InputError(f"{what} cannot be paired; leave out {argument('paired', True)}")
    intervals = [found.interval for found in answers]
    reason = f"{what} are compared by each system's own interval"
    if long_runs:
        reason += f"; each system is taken as one long run: {run_evidence}"
    if removed := sum(found.removed for found in answers):
        reason += f"; {removed:,} values were removed as warm-up"
    estimates = np.array([interval.estimate for interval in intervals])
    sizes = [int(interval.n) for interval in intervals]
    half_widths = pairwise.combined_half_widths(intervals)
    return PairwiseEstimates(estimates, sizes, half_widths, reason, long_runs=long_runs)


def from_replications(
    samples: dict[str, LabelledSample], options: Options, paired: bool | None
) -> PairwiseEstimates:
    """Compare means of independent replications, which are paired if their labels match."""
    pairing = pair(samples, paired)
    values = [sample.values for sample in samples.values()]
    paired_values = None
    if pairing.positions is None:
        half_widths = pairwise.welch_half_widths(values, options.level)
    else:
        values = [own[shared] for own, shared in zip(values, pairing.positions, strict=True)]
        paired_values = np.array(values)
        half_widths = pairwise.paired_half_widths(paired_values, options.level)
    skewed = [skew.is_skewed(own, len(values)) for own in values]
    reason = pairing.reason
    if any(skewed):
        half_widths *= skew.inflation_factors(
            values, skewed, paired_values is not None, options.level
        )
        reason += f"; half-widths allow for the skew of {', '.join(compress(samples, skewed))}"
    if options.steady_state:
        reason += "; each system's warm-up was removed"
    estimates = np.array([own.mean() for own in values])
    sizes = [len(own) for own in values]
    return PairwiseEstimates(
        estimates, sizes, half_widths, reason, paired_values, remarks=pairing.remarks
    )


def replications_of(
    measurement: Measurement, arranged: Arranged, estimand: Estimand, options: Options
) -> LabelledSample:
    """One value for each run of a system, such that the values' mean is the estimate."""
    runs = arranged.runs
    if runs.layout is Layout.SEVERAL_RUNS and options.steady_state:
        runs = runs.after(find_warmup(runs, estimand).length)
    estimand, replications = estimand.summarised(runs)
    values = estimand.linearised(replications).values
    labelled = measurement.rows.count > 1 and len(measurement.run_labels) >= len(values)
    labels = measurement.run_labels
    if len(labels) < len(values):
        labels = np.arange(len(values))
    return LabelledSample(values, labels[-len(values) :], labelled)
