"""`benchmark`: every method on the same paths of every scenario."""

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
from ..._runtime.checks import InputError, check_choice, check_float, check_int, check_level
from ...presentation.options import DEFAULT_STYLE, FigureStyle
from ..engine import Progress, Store
from .methods import Plugin
from .result import BenchmarkResult
from .running.design import Design
from .running.precomputed import Tabled
from .running.probes import probe
from .running.tasks import Reuse, Sheet, complete_sheets
from .scoring.ranking import RANKINGS
from .scoring.result_tables import method_frame
from .scoring.scorer import CURVE_REPLICATIONS, coverage_function, first_intervals, score
from .suites import SuiteLike

DEFAULT_REPLICATIONS = 1000
MOST_REPLICATIONS = 10**7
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
        Such as ``f(x, level)``, which returns ``(low, high)``. `Method` lists the kinds.
    suite : str, Process, Scenario or list of Scenario, optional
        "steady-state" by default, or "sequential" for a sequential procedure.
    replications : int, optional
        Of each scenario; 1,000 by default.
    target_se : float, optional
        In place of `replications`: the standard error that no coverage's may exceed.
    level : float or sequence of float, optional
        The nominal confidence level, or several. See `BenchmarkResult.at`.
    baselines : sequence of str, optional
        Names from the registry, perhaps with parameters: ``"batch_means(batches=30)"``.
        By default the suite's.
    seed : int, optional
        With a scenario's name and a replication's number, it fixes the path.
    cores : int, optional
        By default joblib's setting, or all.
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
    A method's stretch is the least factor, at least 1, by which all its intervals must grow about
    their estimates for every scenario to reach the nominal level. Its calibrated width is the
    stretch times its mean half-width over the ideal. Of methods whose calibrated widths cannot be
    told apart, the one that needs least stretch goes first.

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
    design = Design.of(estimators, suite, baselines)
    size = replications_for(replications, target_se)
    levels = checked_levels(level)
    seed = check_int("seed", seed, 0)
    cores = None if cores is None else check_int("cores", cores)
    rank = check_choice("rank", rank, RANKINGS)
    notes = list(_first_look(design, size, levels, seed))
    for note in notes:
        warnings.warn(note, stacklevel=2)

    first = design.sheets(size, seed, levels[0])
    by_level = [[replace(sheet, level=one) for sheet in first] for one in levels]
    curve = _curve(first[design.suite.focus], levels) if design.kind == "interval" else []
    work = [sheet for sheets in by_level for sheet in sheets]
    work += [sheet for sheet in curve if sheet.level not in levels]
    with _store(out) as store:
        reuse = complete_sheets(work, store, cores, progress)
        main, *others = _results(design, by_level, curve, store, rank)
        result = replace(main, warnings=notes, reused=_in_words(reuse), _other_levels=others)
        if out is not None:
            result._publish(Path(out), figure_style, cores)
    return result


def replications_for(given: int | None, target_se: float | None) -> int:
    if target_se is None:
        wanted = DEFAULT_REPLICATIONS if given is None else given
        return check_int("replications", wanted, 2, MOST_REPLICATIONS)
    if given is not None:
        raise InputError("give the replications or the target standard error, not both")
    least = 0.5 / math.sqrt(MOST_REPLICATIONS - 1)
    target = check_float("the target standard error", target_se, above=least)
    return math.ceil(0.25 / target**2) + 1


def checked_levels(level: float | Sequence[float]) -> list[float]:
    listed = list(level) if isinstance(level, Iterable) and not isinstance(level, str) else [level]
    if not listed:
        raise InputError("give at least one level")
    return list(dict.fromkeys(check_level(one) for one in listed))


def _first_look(design: Design, size: int, levels: Sequence[float], seed: int) -> Iterator[str]:
    scenarios = design.suite.scenarios
    for plugin in design.plugins:
        if isinstance(plugin, Tabled):
            plugin.require_keys({scenario.name for scenario in scenarios}, size, levels, seed)
        else:
            yield from probe(plugin, scenarios[design.suite.focus], levels[0])


def _curve(focus: Sheet, levels: Sequence[float]) -> list[Sheet]:
    """The sheets of the coverage function. A table has only the levels that were asked for."""
    functions = [one for one in focus.entrants if not isinstance(one.method, Tabled)]
    return [
        replace(
            focus,
            level=level,
            entrants=focus.entrants if level in levels else functions,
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
    design: Design,
    by_level: Sequence[Sequence[Sheet]],
    curve: Sequence[Sheet],
    store: Store,
    rank: str,
) -> Iterator[BenchmarkResult]:
    curve_points = coverage_function(curve, store)
    for sheets in by_level:
        focus = sheets[design.suite.focus]
        settings = {
            "suite": design.suite.name,
            "estimator_kind": design.kind,
            "estimators": [plugin.name for plugin in design.plugins],
            "replications": focus.replications,
            "level": focus.level,
            "seed": focus.seed,
            "rank": rank,
        }
        tables: dict[str, Any] = score(sheets, store, len(design.plugins))
        yield BenchmarkResult(
            **tables,
            coverage_function=curve_points,
            intervals=first_intervals(focus, store),
            methods=method_frame([*design.plugins, *design.baselines]),
            warnings=[],
            settings=settings,
            _suite=design.suite,
        )


def _in_words(reuse: Mapping[str, Reuse]) -> str:
    by_share: dict[str, list[str]] = defaultdict(list)
    for name, (found, of) in reuse.items():
        if found:
            share = "all" if found == of else f"{min(max(found / of, 0.01), 0.99):.0%}"
            by_share[share].append(name)
    parts = []
    for share, names in by_share.items():
        whose = ", ".join(names) if len(names) < 4 else f"{len(names)} methods"
        parts.append(f"{share} for {whose}")
    return f"Stored replications reused: {'; '.join(parts)}." if parts else ""
