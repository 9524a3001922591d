"""`benchmark` runs every method on the same paths of every scenario, and scores them."""

import math
import tempfile
import warnings
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from ..._runtime import storage
from ..._runtime.arguments import argument
from ..._runtime.checks import InputError, check_float, check_int, check_level
from ...presentation.options import DEFAULT_STYLE, FigureStyle
from ..engine import Progress, Store
from .kinds import KINDS, DecisionKind
from .methods import Plugin
from .report.featuring import checked_featured
from .report.verdicts import score_warnings
from .result import BenchmarkResult
from .running.audit import Audit, Finding
from .running.design import BenchmarkDesign
from .running.precomputed import PrecomputedIntervals
from .running.probes import Flaw, PluginWarning, mistaken_kind, probe
from .running.tasks import ScenarioTask, complete_tasks
from .scoring.ranking import checked_ranking
from .scoring.result_tables import frame, method_frame
from .scoring.scorer import CURVE_REPLICATIONS, coverage_function, first_intervals, score
from .suites import SuiteLike

DEFAULT_REPLICATIONS = 1000
MAX_REPLICATIONS = 10**7  # scoring holds a few records in memory, at 50 bytes a replication
TOP_FILES = "scores.csv", "report.html", "README.md", "paper.tex"
_CURVE_LEVELS = 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99


def benchmark(
    *estimators: Plugin | Mapping[str, Plugin],
    suite: SuiteLike | None = None,
    replications: int | None = None,
    target_se: float | None = None,
    level: float | Sequence[float] = 0.9,
    baselines: Sequence[str] | None = None,
    seed: int = 1,
    cores: int | None = None,
    out: str | Path | None = None,
    progress: Progress | None = None,
    rank: str = "penalised",
    featured: Sequence[str] | None = None,
    figure_style: FigureStyle = DEFAULT_STYLE,
) -> BenchmarkResult:
    """Score estimators and the baselines on the same paths, of processes whose truth is known.

    Parameters
    ----------
    *estimators : callable, Method, or a mapping from names to these
        Plug-ins such as ``f(x, level)``, which returns ``(low, high)``. `Method` lists the kinds.
    suite : str, Process, Scenario or list of Scenario, optional
        By default that of the plug-ins' kind, such as "steady-state" or "sequential". A function
        of the data alone is a warm-up rule in "warmup", and a bias test in "bias-tests".
    replications : int, optional
        The number for each scenario; 1,000 by default.
    target_se : float, optional
        In place of `replications`: the largest standard error that a coverage may have.
    level : float or sequence of float, optional
        The nominal confidence level, or several. See `BenchmarkResult.at`.
    baselines : sequence of str, optional
        Names from the registry, perhaps with parameters: ``"batch_means(batches=30)"``.
        By default the suite's.
    seed : int, optional
        With a scenario's name and a replication's number, it fixes the path.
    cores : int, optional
        The number of workers; by default joblib's setting, or all cores.
    out : path, optional
        The results are written there. Finished work is kept there too, and a later call reuses
        whatever it can.
    progress : callable, optional
        Called as ``progress(done, total)`` when shards finish.
    rank : {"penalised", "calibrated", "score"}, optional
        Order the leaderboard by penalised width, by calibrated width, or by the interval score.
        Warm-up rules, bias tests and selection procedures each have one order of their own.
    featured : sequence of str, optional
        The baselines that stand beside the plug-ins in the detailed tables and figures. By default
        they are the leading ones, and batch means. The leaderboard has all.
    figure_style : FigureStyle, optional
        The width, typeface and formats of the figures in `out`.

    Returns
    -------
    BenchmarkResult

    Notes
    -----
    In one scenario, let w be a method's mean half-width over the ideal, and k the factor by which
    its intervals must grow about their midpoints to cover at the nominal level. The scenario costs
    w·max(1, k)², at most 100. The penalised width is the geometric mean of these costs.

    Each plug-in is audited: a few of its replications are run again, alone and out of order. If
    its answers change, it keeps its scores but gets no rank, and a warning names the likely cause.

    Examples
    --------
    >>> import simcover
    >>> from simcover.processes import Normal
    >>> from simcover.studies.benchmarking import Scenario
    >>> def extremes(x, level):
    ...     return x.min(), x.max()
    >>> suite = Scenario(Normal(), 20)
    >>> result = simcover.benchmark(extremes, suite=suite, baselines=["t"], cores=1)
    >>> result.leaderboard["estimator"].tolist()
    ['t', 'extremes']
    """
    design = BenchmarkDesign.of(estimators, suite, baselines)
    size = replications_for(replications, target_se)
    levels = checked_levels(level)
    seed = check_int("seed", seed, 0)
    cores = None if cores is None else check_int("cores", cores)
    choices: dict[str, Any] = {"rank": _ranking(rank, design.kind)}
    if featured is not None:
        choices["featured"] = checked_featured(featured, [one.name for one in design.baselines])
    design.require_known_rows(size, levels, seed)

    first = design.tasks(size, seed, levels[0])
    audits = [Audit.begin(plugin, first[design.suite.focus]) for plugin in design.plugins]
    mistaken = [mistaken_kind(one, design.suite, levels[0]) for one in design.plugins]
    notes = _warned(filter(None, mistaken))
    flaws = {one.name: probe(one, design.suite, levels[0]) for one in design.plugins}
    notes += _warned(f"{name} {flaw}" for name, found in flaws.items() for flaw in found)
    by_level = [[replace(task, level=one) for task in first] for one in levels]
    curve = _curve(first[design.suite.focus], levels) if design.kind == "interval" else []
    asked = [task for tasks in by_level for task in tasks]
    work = asked + [task for task in curve if task.level not in levels]
    with _store(out) as store:
        reuse = complete_tasks(work, store, cores, progress)
        findings = {one.plugin.name: one.conclude(asked, store) for one in audits}
        audit = _audit_table(design, findings, flaws)
        main, *others = _results(design, by_level, curve, store, audit, choices)
        late = [finding.warning for finding in findings.values() if finding.warning]
        late += score_warnings([main, *others])
        reused = _reuse_message(reuse)
        result = replace(main, warnings=notes + late, reused=reused, _other_levels=others)
        if out is not None:
            result._publish(Path(out), figure_style, cores)
    _warned(late)  # only now, since a caller's filter may turn a warning into an error
    return result


def _ranking(asked: str, kind: str) -> str:
    """A kind with a criterion of its own has that in place of the default ranking."""
    described = KINDS[kind]
    if isinstance(described, DecisionKind) and asked == "penalised":
        return described.criterion.measure
    return checked_ranking(asked, described)


def _warned(notes: Iterable[str]) -> list[str]:
    listed = list(notes)
    for note in listed:
        warnings.warn(note, PluginWarning, stacklevel=3)
    return listed


def replications_for(given: int | None, target_se: float | None) -> int:
    """Return the number of replications: as given, or enough for the target standard error."""
    if target_se is None:
        wanted = DEFAULT_REPLICATIONS if given is None else given
        return check_int("replications", wanted, 2, MAX_REPLICATIONS)
    if given is not None:
        raise InputError(f"give {argument('replications')} or {argument('target_se')}, not both")
    # The variance of a coverage is at most 0.25.
    smallest = 0.5 / math.sqrt(MAX_REPLICATIONS - 1)
    target = check_float("the target standard error", target_se, above=smallest)
    return math.ceil(0.25 / target**2) + 1


def checked_levels(level: float | Sequence[float]) -> list[float]:
    listed = list(level) if isinstance(level, Iterable) and not isinstance(level, str) else [level]
    if not listed:
        raise InputError("give at least one level")
    return list(dict.fromkeys(check_level(one) for one in listed))


def _audit_table(
    design: BenchmarkDesign, findings: Mapping[str, Finding], flaws: Mapping[str, Sequence[Flaw]]
) -> pd.DataFrame:
    rows = [
        (name, str(finding.outcome), Flaw.SHIFT in flaws[name])
        for name, finding in findings.items()
    ]
    return frame("audit", [*rows, *((one.name, "", False) for one in design.baselines)])


def _curve(focus: ScenarioTask, levels: Sequence[float]) -> list[ScenarioTask]:
    """List the tasks of the coverage function. Precomputed intervals have no extra levels."""
    functions = [one for one in focus.methods if not isinstance(one.method, PrecomputedIntervals)]
    return [
        replace(
            focus,
            level=level,
            methods=focus.methods if level in levels else functions,
            replications=min(focus.replications, CURVE_REPLICATIONS),
        )
        for level in sorted({*levels, *_CURVE_LEVELS})
    ]


@contextmanager
def _store(out: str | Path | None) -> Iterator[Store]:
    if out is None:
        with tempfile.TemporaryDirectory() as folder:
            yield Store(Path(folder))
    else:
        storage.require_room(Path(out), "benchmark", TOP_FILES)
        with storage.locked(Path(out)):
            yield Store(Path(out) / storage.WORK / "shards")


def _results(
    design: BenchmarkDesign,
    by_level: Sequence[Sequence[ScenarioTask]],
    curve: Sequence[ScenarioTask],
    store: Store,
    audit: pd.DataFrame,
    choices: Mapping[str, Any],
) -> Iterator[BenchmarkResult]:
    levels = [tasks[0].level for tasks in by_level]
    curve_points, left_out = coverage_function(curve, store, levels)
    outcomes = {name: outcome for name, outcome, _ in audit.itertuples(index=False) if outcome}
    is_decision = isinstance(KINDS[design.kind], DecisionKind)
    for tasks in by_level:
        focus = tasks[design.suite.focus]
        settings = {
            "suite": design.suite.name,
            "estimator_kind": design.kind,
            "estimators": [plugin.name for plugin in design.plugins],
            "replications": focus.replications,
            "level": focus.level,
            "seed": focus.seed,
            **choices,
        }
        if left_out:
            settings["levels_left_out"] = left_out
        tables: dict[str, Any] = score(tasks, store, outcomes)
        yield BenchmarkResult(
            **tables,
            audit=audit,
            coverage_function=curve_points,
            intervals=frame("intervals") if is_decision else first_intervals(focus, store),
            methods=method_frame([*design.plugins, *design.baselines]),
            warnings=[],
            settings=settings,
            _suite=design.suite,
        )


def _reuse_message(reuse: Mapping[str, float]) -> str:
    by_proportion: dict[str, list[str]] = defaultdict(list)
    for name, found in reuse.items():
        if found:
            proportion = "all" if found == 1 else f"{min(max(found, 0.01), 0.99):.0%}"
            by_proportion[proportion].append(name)
    parts = []
    for proportion, names in by_proportion.items():
        whose = ", ".join(names) if len(names) < 4 else f"{len(names)} methods"
        parts.append(f"{proportion} for {whose}")
    return f"Stored replications reused: {'; '.join(parts)}." if parts else ""
