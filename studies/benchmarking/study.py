"""`benchmark`: every method on the same paths of every scenario."""

import math
import shutil
import tempfile
import warnings
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from itertools import islice
from pathlib import Path

import numpy as np
import pandas as pd

from ..._runtime import storage
from ..._runtime.checks import InputError, choice, confidence_level, count, number
from . import baselines as known
from .methods import Baseline, Method, Plugin, as_methods
from .probes import probe, require_fit
from .result import BenchmarkResult
from .scoring import covers, score, truth_of
from .shards import Progress, Sheet, complete, sheets
from .suites import Suite, SuiteLike, as_suite
from .trials import FAILED, FLAGS, SIZE

DEFAULT_REPLICATIONS, MOST_REPLICATIONS = 1000, 10**7
TOP_FILES = "scores.csv", "report.html", "README.md"
_OTHER_LEVELS, _CURVE_REPLICATIONS, _ZIP_REPLICATIONS, _FAILURES_SHOWN = (
    (0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99),
    1000,
    200,
    5,
)


def benchmark(
    *estimators: Plugin | Mapping[str, Plugin],
    suite: SuiteLike | None = None,
    replications: int | None = None,
    target_se: float | None = None,
    level: float = 0.9,
    baselines: Sequence[str] | None = None,
    seed: int = 1,
    cores: int | None = None,
    out: str | Path | None = None,
    progress: Progress | None = None,
) -> BenchmarkResult:
    """Score `estimators` (see `Method`) and the baselines on a suite, "steady-state" by default.

    Give the `replications` (1,000 by default), or the `target_se` that no coverage's standard error
    may exceed. With `out`, the results are written there, and an interrupted call carries on when
    it is repeated. `progress(done, total)` is told of each shard.
    """
    plugins = as_methods(estimators)
    kind, chosen = kind_and_suite(plugins, suite)
    rivals = _rivals(kind, chosen, baselines, plugins)
    size, level = _replications(replications, target_se), confidence_level(level)
    seed, cores = count("seed", seed, 0), None if cores is None else count("cores", cores)
    notes = [
        note for plugin in plugins for note in probe(plugin, chosen.scenarios[chosen.focus], level)
    ]
    for note in notes:
        warnings.warn(note, stacklevel=2)

    study = sheets(chosen.scenarios, plugins, rivals, size, seed, level)
    levels = sorted({level, *_OTHER_LEVELS}) if kind == "interval" else []
    curve = [
        replace(study[chosen.focus], level=at, replications=min(size, _CURVE_REPLICATIONS))
        for at in levels
    ]
    settings = {
        "suite": chosen.name,
        "estimator_kind": kind,
        "estimators": [plugin.name for plugin in plugins],
        "replications": size,
        "level": level,
        "seed": seed,
    }
    with ExitStack() as stack:
        if out is None:
            folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        else:
            storage.require_room(Path(out), "benchmark", TOP_FILES)
            stack.enter_context(storage.locked(Path(out)))
            folder = Path(out) / storage.WORK / "shards"
            folder.mkdir(exist_ok=True)
        _require_disk(study, folder)
        used = complete([*study, *curve], folder, cores, progress or (lambda done, total: None))
        frames = _score_frames(study, folder, len(plugins)) | _focus_frames(
            study[chosen.focus], curve, folder
        )
        result = BenchmarkResult(**frames, warnings=notes, settings=settings, _suite=chosen)
        if out is not None:
            result._publish(Path(out))
            for file in folder.iterdir():
                if file.name not in used:
                    file.unlink()
    return result


def kind_and_suite(plugins: Sequence[Method], suite: SuiteLike | None) -> tuple[str, Suite]:
    kinds = {plugin.kind for plugin in plugins}
    if len(kinds) > 1:
        listed = ", ".join(f"{plugin.name} ({plugin.kind})" for plugin in plugins)
        raise InputError(f"estimators of different kinds cannot share a benchmark: {listed}")
    chosen = as_suite(
        ("sequential" if "sequential" in kinds else "steady-state") if suite is None else suite
    )
    kind = kinds.pop() if kinds else "sequential" if chosen.scenarios[0].precision else "interval"
    for scenario in chosen.scenarios:
        require_fit(kind, scenario)
        # Asked for now, so that an unknown truth is reported before the work and not after.
        _ = scenario.process.variance_parameter if kind == "variance" else scenario.process.mean
    return kind, chosen


def _rivals(
    kind: str, suite: Suite, names: Sequence[str] | None, plugins: Sequence[Method]
) -> list[Baseline]:
    offered, taken = known.baselines(kind), {plugin.name for plugin in plugins}
    if names is None:
        names = [name for name in suite.baselines if name in offered]
    listed = dict.fromkeys([names] if isinstance(names, str) else names)
    rivals = [offered[choice("a baseline", name, offered)] for name in listed]
    if not rivals and not plugins:
        raise InputError("there is nothing to benchmark")
    return [replace(b, name=f"{b.name} (baseline)") if b.name in taken else b for b in rivals]


def _replications(given: int | None, target_se: float | None) -> int:
    if target_se is None:
        return count(
            "replications", DEFAULT_REPLICATIONS if given is None else given, 2, MOST_REPLICATIONS
        )
    if given is not None:
        raise InputError("give the replications or the target standard error, not both")
    target = number(
        "the target standard error", target_se, above=0.5 / math.sqrt(MOST_REPLICATIONS - 1)
    )
    return math.ceil(0.25 / target**2) + 1


def _require_disk(study: Sequence[Sheet], folder: Path) -> None:
    needed = sum(
        sheet.replications * 8 * (5 * len(sheet.methods) + len(sheet.groups)) for sheet in study
    )
    room = shutil.disk_usage(folder).free + sum(file.stat().st_size for file in folder.iterdir())
    if needed > room:
        raise InputError(
            f"the study needs {needed / 1e6:,.1f} MB of disk for its records, and "
            f"{room / 1e6:,.1f} MB are free; choose fewer baselines or replications"
        )


def _score_frames(study: Sequence[Sheet], folder: Path, plugins: int) -> dict[str, pd.DataFrame]:
    scores, paired, failures, timings = [], [], [], []
    for sheet in study:
        names, where = [method.name for method in sheet.methods], sheet.scenario
        scored = score(sheet, partial(sheet.read, folder), range(max(1, plugins)))
        design = where.name, where.label, where.n, where.precision
        scores += [
            (*design, names[i], measure, *value)
            for (i, measure), value in sorted(scored.scores.items())
        ]
        paired += [
            (where.name, names[i], names[j], measure, *value)
            for (i, j, measure), value in scored.differences.items()
        ]
        timings += [(where.name, *pair) for pair in zip(names, scored.seconds, strict=True)]
        for index, name in enumerate(names):
            if scored.scores[index, "failures"][0]:
                own = (
                    rest
                    for trials in sheet.read(folder)
                    for i, *rest in trials.failures
                    if i == index
                )
                failures += [(name, where.name, *rest) for rest in islice(own, _FAILURES_SHOWN)]
    return {
        "scores": _frame(scores, "scenario process n precision estimator measure value se"),
        "paired": _frame(paired, "scenario estimator baseline measure difference se"),
        "failures": _frame(failures, "estimator scenario replication reason"),
        "timings": _frame(timings, "scenario estimator seconds"),
    }


def _focus_frames(focus: Sheet, curve: Sequence[Sheet], folder: Path) -> dict[str, pd.DataFrame]:
    names, points = [method.name for method in focus.methods], []
    for sheet in curve:
        records = np.concatenate([trials.records for trials in sheet.read(folder)], axis=2)
        for name, record in zip(names, records, strict=True):
            covered = covers(record, truth_of(sheet))
            points.append(
                (name, sheet.level, covered.mean(), covered.std(ddof=1) / math.sqrt(len(covered)))
            )
    records = next(focus.read(folder)).records[..., :_ZIP_REPLICATIONS]
    intervals = [
        (name, replication, *fields[:SIZE])
        for name, record in zip(names, records, strict=True)
        for replication, fields in enumerate(record.T)
        if fields[FLAGS] != FAILED
    ]
    return {
        "coverage_function": _frame(points, "estimator level coverage se"),
        "intervals": _frame(intervals, "estimator replication estimate low high"),
    }


def _frame(rows: list, columns: str) -> pd.DataFrame:
    return pd.DataFrame(rows, columns=columns.split())
