"""The benchmark's measures, as the tallies on which a paper's verdicts rest."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..benchmarking.report.wording import failure_notice
from ..benchmarking.running.records import PLAIN, SIZE, Record
from ..benchmarking.running.tasks import ScenarioTask
from ..benchmarking.scoring.ideal import IdealInterval
from ..benchmarking.scoring.measures import measure, replication_values
from ..engine import Store
from ..papers.claims import PARTS, Claim, Contrast
from ..papers.keys import Key
from ..tally import Estimate, Tally
from .reading.names import Place

_SPREADS = {"half_width_sd": "half_width", "variance": "bias", "relative_variance": "bias"}
"""The measures that are the spread of another."""
_ROUNDING_NOISE = 1e-9  # relative; far below any Monte Carlo error


class Reported(NamedTuple):
    """A number of the report, and the kind of method that gives it."""

    place: Place
    kind: str


@dataclass
class _Failures:
    failed: int = 0
    calls: int = 0
    first: list[tuple[str, int, str]] = field(default_factory=list)


class Scores(NamedTuple):
    tallies: dict[Key, Tally]
    """Of the cells, and of the claims' parts."""
    degrees_of_freedom: dict[Key, float]
    """Of each cell's standard error."""
    failures: list[str]
    """A notice for each method that failed."""


def score(
    tasks: Mapping[tuple[str, str], ScenarioTask],
    reported: Mapping[Key, Reported],
    claims: Sequence[Claim],
    store: Store,
) -> Scores:
    """Read the stored records one at a time."""
    keys = defaultdict(lambda: defaultdict(list))
    for key, (place, kind) in reported.items():
        keys[place.scenario][place.method, kind].append(key)
    contrasts = [contrast for claim in claims for contrast in claim.contrasts]
    compared = {key for contrast in contrasts for key in contrast.weights}
    found: dict[Key, Tally] = {}
    dfs: dict[Key, float] = {}
    failures: dict[str, _Failures] = defaultdict(_Failures)
    for scenario, by_method in keys.items():
        tallies: dict[Key, Tally] = {}
        paired: dict[Key, NDArray] = {}
        for (method, kind), wanted in by_method.items():
            task = tasks[scenario, kind]
            record = task.read(method, store)
            _count(failures[method], scenario, record)
            for key, values in _series(record, task, wanted):
                tallies[key] = Tally.of(values)
                dfs[key] = _degrees_of_freedom(values)
                if key in compared and len(values) == len(record):
                    paired[key] = values
        found |= tallies | dict(_parts(contrasts, scenario, tallies, paired))
    notices = [
        failure_notice(method, each.failed, each.calls, *each.first[0])
        for method, each in failures.items()
        if each.first
    ]
    in_order = {key: found[key] for key in reported if key in found}
    return Scores(in_order | found, dfs, notices)


def _count(failures: _Failures, scenario: str, record: Record) -> None:
    failures.failed += int((~record.answered).sum())
    failures.calls += len(record)
    failures.first += [(scenario, *first) for first in record.failures[:1]]


def _series(
    record: Record, task: ScenarioTask, wanted: Iterable[Key]
) -> Iterator[tuple[Key, NDArray]]:
    """For each measure that has a value, yield a series with its mean and its standard error."""
    ideal = IdealInterval(task.scenario, task.level, record.fields[PLAIN])
    scores = measure(record, task.kind, ideal).scores
    listed = replication_values(record, task.kind, ideal)
    values = {name: _without_rounding_noise(series) for name, series in listed}
    for key in wanted:
        name = key.statistic
        if name == "unbounded":  # the benchmark leaves it out where it is 0
            yield key, values.get(name, np.zeros(len(record)))
        elif name not in scores:
            continue
        elif name == "relative_half_width":
            yield key, _relative_half_widths(record, ideal, scores[name].value)
        elif name == "relative_score" and task.kind != "variance":
            yield key, _relative_scores(record, ideal, values[name])
        elif name in _SPREADS:
            yield key, _spread(values[_SPREADS[name]], scores[name])
        else:
            yield key, values[name]


def _without_rounding_noise(values: NDArray) -> NDArray:
    """Make a fixed half-width constant, although its two ends were rounded."""
    if values.dtype.kind != "f" or not len(values):
        return values
    is_constant = np.ptp(values) <= _ROUNDING_NOISE * abs(values[0])
    return np.full(len(values), values[0]) if is_constant else values


def _spread(values: NDArray, estimate: Estimate) -> NDArray:
    """Scale the squared deviations, so that they have the spread's value and standard error."""
    if not np.ptp(values):
        return np.zeros(len(values))
    squares = (values - values.mean()) ** 2
    mean, se = Estimate.of(squares)
    return estimate.value + (squares - mean) * (estimate.se / se if se else 0)


def _degrees_of_freedom(values: NDArray) -> float:
    """Satterthwaite's, for the variance of these values. They are few if the tails are heavy."""
    deviations = values - values.mean()
    if not deviations.any():
        return math.inf
    squares = Estimate.of((deviations / np.abs(deviations).max()) ** 2)
    return min(2 * (squares.value / squares.se) ** 2 if squares.se else math.inf, len(values))


# The ideal interval is estimated from the same replications, and a paper's from others. Its error
# can be many times that of the mean which it divides, so the next two linearise the ratio.


def _relative_half_widths(record: Record, ideal: IdealInterval, mean: float) -> NDArray:
    level, bounded = ideal.level, record.bounded
    own = np.where(bounded, record.half_widths / ideal.half_width - mean, 0) / bounded.mean()
    step = min(level, 1 - level) / 2
    sparsity = np.ptp(np.quantile(ideal.errors, [level - step, level + step])) / (2 * step)
    beyond = ideal.errors > ideal.half_width
    return mean + own - mean * (beyond - beyond.mean()) * sparsity / ideal.half_width


def _relative_scores(record: Record, ideal: IdealInterval, relative: NDArray) -> NDArray:
    if ideal.scenario.precision:  # the ideal score falls with the root of the mean size
        sizes = record.fields[SIZE]
        change = -(sizes - sizes.mean()) / (2 * max(sizes.mean(), 1))
    else:
        change = (ideal.scores - ideal.scores.mean()) / ideal.score
    return relative - relative.mean() * change


def _parts(
    contrasts: Iterable[Contrast],
    scenario: str,
    tallies: Mapping[Key, Tally],
    series: Mapping[Key, NDArray],
) -> Iterator[tuple[Key, Tally]]:
    """Yield one scenario's part of each contrast, which gives the contrast its standard error."""
    for contrast in contrasts:
        terms = {key: weight for key, weight in contrast.weights.items() if key in tallies}
        if terms.keys() <= series.keys():
            yield from ((key, Tally.of(part)) for key, part in contrast.part(scenario, series))
        else:  # the terms cannot be paired, so take the largest error that they could have
            se = math.fsum(abs(weight) * tallies[key].se for key, weight in terms.items())
            yield Key(PARTS, contrast.name, scenario), Tally.of([-se, se])
