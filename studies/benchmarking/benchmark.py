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

from ..._runtime import storage
from ..._runtime.arguments import argument
from ..._runtime.checks import InputError, check_choice, check_float, check_int, check_level
from ...presentation.options import DEFAULT_STYLE, FigureStyle
from ..engine import Progress, Store
from .methods import Plugin
from .result import BenchmarkResult
from .running.design import BenchmarkDesign
from .running.precomputed import PrecomputedIntervals
from .running.probes import PluginWarning, probe
from .running.tasks import ScenarioTask, complete_tasks
from .scoring.ranking import RANKINGS
from .scoring.result_tables import method_frame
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
    rank: str = "calibrated",
    figure_style: FigureStyle = DEFAULT_STYLE,
) -> BenchmarkResult:
    """Score estimators and the baselines on the same paths, of processes whose truth is known.

    Parameters
    ----------
    *estimators : callable, Method, or a mapping from names to these
        Plug-ins such as ``f(x, level)``, which returns ``(low, high)``. `Method` lists the kinds.
    suite : str, Process, Scenario or list of Scenario, optional
        "steady-state" by default, or "sequential" for a sequential procedure.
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
    rank : {"calibrated", "score"}, optional
        Order the leaderboard by calibrated width, or by the interval score.
    figure_style : FigureStyle, optional
        The width, typeface and formats of the figures in `out`.

    Returns
    -------
    BenchmarkResult

    Notes
    -----
    A method's inflation factor, the column ``stretch``, is the smallest factor, at least 1, by
    which its intervals must grow about their estimates for every scenario to reach the nominal
    level. Its calibrated width is that factor times its mean half-width over the ideal. Of methods
    whose calibrated widths cannot be told apart, the one with the smaller factor goes first.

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
    rank = check_choice("rank", rank, RANKINGS)
    notes = list(_check_plugins(design, size, levels, seed))
    for note in notes:
        warnings.warn(note, PluginWarning, stacklevel=2)

    first = design.tasks(size, seed, levels[0])
    by_level = [[replace(task, level=one) for task in first] for one in levels]
    curve = _curve(first[design.suite.focus], levels) if design.kind == "interval" else []
    work = [task for tasks in by_level for task in tasks]
    work += [task for task in curve if task.level not in levels]
    with _store(out) as store:
        reuse = complete_tasks(work, store, cores, progress)
        main, *others = _results(design, by_level, curve, store, rank)
        result = replace(main, warnings=notes, reused=_reuse_message(reuse), _other_levels=others)
        if out is not None:
            result._publish(Path(out), figure_style, cores)
    return result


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


def _check_plugins(
    design: BenchmarkDesign, size: int, levels: Sequence[float], seed: int
) -> Iterator[str]:
    scenarios = design.suite.scenarios
    for plugin in design.plugins:
        if isinstance(plugin, PrecomputedIntervals):
            plugin.require_keys({scenario.name for scenario in scenarios}, size, levels, seed)
        else:
            yield from probe(plugin, scenarios[design.suite.focus], levels[0])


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
    rank: str,
) -> Iterator[BenchmarkResult]:
    curve_points = coverage_function(curve, store)
    for tasks in by_level:
        focus = tasks[design.suite.focus]
        settings = {
            "suite": design.suite.name,
            "estimator_kind": design.kind,
            "estimators": [plugin.name for plugin in design.plugins],
            "replications": focus.replications,
            "level": focus.level,
            "seed": focus.seed,
            "rank": rank,
        }
        tables: dict[str, Any] = score(tasks, store, len(design.plugins))
        yield BenchmarkResult(
            **tables,
            coverage_function=curve_points,
            intervals=first_intervals(focus, store),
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
