"""Run the cases through the engine, score them, and name the goals that they miss."""

import json
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..._runtime import storage
from ..._runtime.checks import check_int
from ...presentation.report import Report, Section
from ...presentation.tables import Entry, Table
from ...processes.streams import Streams
from ..benchmarking.scoring.intervals import ideal_half_width, relative_width
from ..benchmarking.scoring.resamples import RESAMPLES
from ..engine import Experiment, Store, complete
from ..tally import Estimate
from .cases import LEVEL, Case
from .explore_cases import POINT, ExploreCase
from .suites import HALVES

# At each nominal level, these goals allow about 1.3 times its misses, as a benchmark does.
MIN_COVERAGE = {0.90: 0.87, 0.95: 0.93}
MAX_SILENT_MISSES = {0.90: 0.13, 0.95: 0.07}
MAX_NEEDLESS_WARNINGS = 0.10  # users learn to ignore a warning that is often wrong
_PROPORTIONS = "enough", "right_choice", "wrong_choice", "refused", "smooth"
_MEANS = "share_of_goal", "runs", "steady_state_coverage"
_KIND = "pipeline"
_SHARD_SIZE = 200
_SLOW_DIVISOR = 4  # the slow cases average over a grid, so their standard errors are still small
_SHOWN = {
    "analyze": ("coverage", "width", "silent_misses", "warned"),
    "compare": ("coverage", "silent_misses", "warned", "right_choice", "wrong_choice"),
    "advice": ("enough", "share_of_goal", "coverage", "silent_misses", "refused"),
    "estimate": ("coverage", "width", "warned", "runs"),
    "fit": ("coverage", "worst_point", "smooth", "runs"),
    "select": ("coverage", "right_choice", "wrong_choice", "runs"),
}


def measures(records: pd.DataFrame) -> dict[str, Estimate]:
    """Estimate each measure. A refusal counts as a miss with a warning."""
    events = {
        "coverage": records["covered"],
        "silent_misses": (1 - records["covered"]) * (records["warned"] == 0),
        "warned": records["warned"],
        **{name: records[name].fillna(0) for name in _PROPORTIONS if name in records},
    }
    found = {name: Estimate.of(each.to_numpy(), ddof=0) for name, each in events.items()}
    if "half_width" in records:
        found["width"] = _median_width(records[["half_width", "error"]].dropna().to_numpy())
    for name in _MEANS:
        if name in records:
            found[name] = Estimate.of(records[name].dropna().to_numpy())
    if points := [name for name in records if str(name).startswith(POINT)]:
        found["worst_point"] = min(Estimate.of(records[name].to_numpy(), ddof=0) for name in points)
    return found


def shortfalls(case: Case | ExploreCase, found: dict[str, Estimate]) -> list[str]:
    missed = []
    if case.expect != "warning" and found["coverage"].value < MIN_COVERAGE[case.level]:
        missed.append("coverage")
    if found["silent_misses"].value > MAX_SILENT_MISSES[case.level]:
        missed.append("silent misses")
    if case.expect == "healthy" and found["warned"].value > MAX_NEEDLESS_WARNINGS:
        missed.append("needless warnings")
    return missed


def _median_width(pairs: np.ndarray) -> Estimate:
    """Bootstrap the relative width. It is a median, since some intervals are unbounded."""

    def width(sample: np.ndarray) -> float:
        half_widths, errors = sample.T
        return relative_width(half_widths, ideal_half_width(errors, LEVEL), average=np.median)

    rng = np.random.default_rng(0)
    resampled = [width(rng.choice(pairs, len(pairs))) for _ in range(RESAMPLES)]
    return Estimate(width(pairs), float(np.std(resampled, ddof=1)))


class ScoredCase(NamedTuple):
    half: str
    case: Case | ExploreCase
    found: dict[str, Estimate]


def run(
    out: Path,
    *,
    replications: int = 400,
    seed: int = 1,
    cores: int | None = None,
    halves: Sequence[str] = tuple(HALVES),
) -> list[Table]:
    """Score the cases, and write scores.csv and table.md to `out`. Stored shards are reused."""
    check_int("replications", replications, 10, 10**6)
    storage.require_room(out, _KIND, ["scores.csv", "table.md"])
    cases = [(half, case) for half in halves for case in HALVES[half]()]
    experiments = [_experiment(half, case, replications, seed) for half, case in cases]
    with storage.locked(out):
        store = Store(out / storage.WORK / "shards")
        complete([shard for each in experiments for shard in each.shards()], store, cores)
        scored = [
            ScoredCase(half, case, _measured(experiment, store))
            for (half, case), experiment in zip(cases, experiments, strict=True)
        ]
        groups = [
            [each for each in scored if (each.half, each.case.command) == (half, command)]
            for half in halves
            for command in _SHOWN
        ]
        tables = [_table(group) for group in groups if group]
        report = Report("The pipeline study", [Section("", tables)])
        files = {"scores.csv": _csv(scored), "table.md": report.markdown()}
        settings = {"seed": seed, "replications": replications, "level": LEVEL}
        storage.publish(out, _KIND, files, settings)
    return tables


def _experiment(half: str, case: Case | ExploreCase, replications: int, seed: int) -> Experiment:
    return Experiment(
        f"pipeline, {half}, {case.command}: {case.name}",
        partial(_record, case),
        depends_on=storage.source_digest(),
        seed=seed,
        replications=replications // _SLOW_DIVISOR if case.slow else replications,
        shard_size=_SHARD_SIZE,
    )


def _record(case: Case | ExploreCase, streams: Streams) -> bytes:
    records = [{key: float(value) for key, value in r.items()} for r in case.records(streams)]
    return json.dumps(records).encode()


def _measured(experiment: Experiment, store: Store) -> dict[str, Estimate]:
    records = [record for shard in experiment.shards() for record in json.loads(store.read(shard))]
    return measures(pd.DataFrame(records))


def _csv(scored: list[ScoredCase]) -> str:
    rows = [
        {"half": half, "command": case.command, "case": case.name, "expect": case.expect}
        | {"measure": measure, "estimate": value, "se": se}
        for half, case, found in scored
        for measure, (value, se) in found.items()
    ]
    return pd.DataFrame(rows).to_csv(index=False, float_format="%.4f", lineterminator="\n")


def _table(group: list[ScoredCase]) -> Table:
    """Tabulate the cases of one half and one command."""
    half, first, _ = group[0]
    shown = _SHOWN[first.command]
    if any("steady_state_coverage" in found for *_, found in group):
        shown = (*shown, "steady_state_coverage")
    rows = [
        [
            case.name,
            case.expect,
            *(_entry(name, found.get(name)) for name in shown),
            ", ".join(shortfalls(case, found)),
        ]
        for _, case, found in group
    ]
    columns = ["input", "expected", *(name.replace("_", " ") for name in shown), "falls short in"]
    nominal = f"at nominal {first.level:.2f} (standard errors in brackets)"
    return Table(f"{first.command}, {half} half, {nominal}", columns, rows)


def _entry(measure: str, found: Estimate | None) -> Entry:
    if found is None:
        return Entry("0" if measure in _PROPORTIONS else "")
    decimals = 1 if measure == "runs" else 3
    return Entry(f"{found.value:.{decimals}f}", f"{found.se:.{decimals}f}")
