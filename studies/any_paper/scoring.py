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


class Reported(NamedTuple):
    """A number of the report, and the kind of method that gives it."""

    place: Place
    kind: str


@dataclass
class _Failures:
    failed: int = 0
    calls: int = 0
    first: list[tuple[str, int, str]] = field(default_factory=list)


def score(
    tasks: Mapping[tuple[str, str], ScenarioTask],
    reported: Mapping[Key, Reported],
    claims: Sequence[Claim],
    store: Store,
) -> tuple[dict[Key, Tally], list[str]]:
    """Return the tallies of the cells and of the claims' parts, and a notice of any failures."""
    keys = defaultdict(lambda: defaultdict(list))
    for key, (place, kind) in reported.items():
        keys[place.scenario][place.method, kind].append(key)
    contrasts = [contrast for claim in claims for contrast in claim.contrasts]
    compared = {key for contrast in contrasts for key in contrast.weights}
    tallies: dict[Key, Tally] = {}
    failures: dict[str, _Failures] = defaultdict(_Failures)
    for scenario, by_method in keys.items():
        own: dict[Key, Tally] = {}
        series: dict[Key, NDArray] = {}
        for (method, kind), wanted in by_method.items():
            task = tasks[scenario, kind]
            record = task.read(method, store)
            _count(failures[method], scenario, record)
            for key, tally, values in _measured(record, task, wanted):
                own[key] = tally
                if key in compared and len(values) == len(record):
                    series[key] = values
        tallies |= own | dict(_parts(contrasts, scenario, own, series))
    notices = [
        failure_notice(method, each.failed, each.calls, *each.first[0])
        for method, each in failures.items()
        if each.first
    ]
    return tallies, notices


def _count(failures: _Failures, scenario: str, record: Record) -> None:
    failures.failed += int((~record.answered).sum())
    failures.calls += len(record)
    failures.first += [(scenario, *first) for first in record.failures[:1]]


def _measured(
    record: Record, task: ScenarioTask, wanted: Iterable[Key]
) -> Iterator[tuple[Key, Tally, NDArray]]:
    """Yield each measure that has a value, and the series whose mean it is, if there is one."""
    ideal = IdealInterval(task.scenario, task.level, record.fields[PLAIN])
    scores = measure(record, task.kind, ideal).scores
    values = {"unbounded": np.zeros(len(record))} | dict(
        replication_values(record, task.kind, ideal)
    )
    for key in wanted:
        name = key.statistic
        series = values.get(name, np.empty(0))
        if name in _LINEARISED and name in scores and task.kind != "variance":
            series = _LINEARISED[name](record, ideal, values, scores[name].value)
        if len(series):
            yield key, Tally.of(series), series
        elif name in scores:
            yield key, Tally.having(int(record.answered.sum()), scores[name]), series


# The ideal interval is estimated from the same replications, and a paper's from others. Its error
# can be many times that of the mean which it divides. So these measures are linearised: each
# function returns a series with the measure's mean, and with its whole variance.


def _linearised_half_width(
    record: Record, ideal: IdealInterval, values: Mapping[str, NDArray], mean: float
) -> NDArray:
    level, bounded = ideal.level, record.bounded
    own = np.zeros(len(record))
    own[bounded] = (values["half_width"] / ideal.half_width - mean) / bounded.mean()
    step = min(level, 1 - level) / 2
    sparsity = np.ptp(np.quantile(ideal.errors, [level - step, level + step])) / (2 * step)
    beyond = ideal.errors > ideal.half_width
    return mean + own - mean * (beyond - beyond.mean()) * sparsity / ideal.half_width


def _linearised_score(
    record: Record, ideal: IdealInterval, values: Mapping[str, NDArray], mean: float
) -> NDArray:
    if ideal.scenario.precision:  # the ideal score falls with the root of the mean size
        sizes = record.fields[SIZE]
        change = -(sizes - sizes.mean()) / (2 * max(sizes.mean(), 1))
    else:
        change = (ideal.scores - ideal.scores.mean()) / ideal.score
    return values["relative_score"] - mean * change


_LINEARISED = {"relative_half_width": _linearised_half_width, "relative_score": _linearised_score}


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
            yield Key(PARTS, contrast.name, scenario), Tally.having(2, Estimate(0, se))
