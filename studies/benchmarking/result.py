"""The result of a benchmark, and how a stored one is loaded."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import pandas as pd

from ..._runtime import storage
from ..._runtime.checks import InputError, check_choice
from ...presentation.options import DEFAULT_STYLE, FigureStyle
from ...presentation.text import from_spreadsheet
from ...processes.streams import Streams
from .kinds import KINDS
from .report.featuring import baselines_of, checked_featured
from .report.files import files
from .report.terminal import for_terminal
from .running.design import completed
from .running.samplers import SystemSampler, first_draw
from .scoring.ranking import RANKINGS, checked_ranking
from .scoring.result_tables import (
    TEXT_COLUMNS,
    ResultTables,
    file_of,
    folder_of,
    frame,
    kind_of_result,
    suite_of,
    table_names,
)
from .suites import SUITES, Suite, SuiteLike, as_suite


@dataclass(frozen=True, eq=False, repr=False)
class BenchmarkResult(ResultTables):
    """The scores of a benchmark, at its first level. Printing it shows the verdict.

    Attributes
    ----------
    scores : DataFrame
        scenario, process, n, precision, estimator, measure, value, se.
    paired : DataFrame
        Each plug-in minus each other method: scenario, estimator, baseline, measure,
        difference, se.
    failures : DataFrame
        The first few of each method in each scenario: estimator, scenario, replication, reason.
    timings : DataFrame
        Seconds per replication, kept apart from the scores since they differ from run to run.
        Precomputed intervals have none.
    coverage_function : DataFrame
        In the focus scenario: estimator, level, coverage, se.
    intervals : DataFrame
        That scenario's first 200, less the failures: estimator, replication, estimate, low, high.
    warnings : sequence of str
        What the checks of the plug-ins found, such as a failed audit or a lack of equivariance.
    settings : mapping
        The suite, level, seed and so on.
    calibration : DataFrame
        What the ranking rests on: scenario, estimator, measure, value, se.
    calibrated : DataFrame
        Each method's calibrated width and inflation factor (``stretch``), with standard errors.
    calibrated_differences : DataFrame
        Paired differences of calibrated width: estimator, baseline, difference, se.
    penalised : DataFrame
        Each method's penalised width with its standard error, and the range of its rank.
    penalised_differences : DataFrame
        Paired differences of penalised width: estimator, baseline, difference, se, and the range
        from ``low`` to ``high`` when the processes are resampled too.
    ranking, ranking_differences : DataFrame
        The same two tables for warm-up rules, bias tests and selection procedures, whose criterion
        is the column ``value``. For these kinds the tables of intervals and widths are empty.
    audit : DataFrame
        Whether each plug-in's answers replay (``audit``), and whether a shift of the data changed
        them (``shift_warning``).
    scenarios, methods : DataFrame
        Their names in figures and tables; each scenario's truth, and each sweep's values.
    absent : sequence of str
        The tables that a loaded folder did not store. They are empty.
    reused : str
        A sentence that says which stored replications were reused.

    Examples
    --------
    >>> import simcover
    >>> from simcover.processes import Normal
    >>> from simcover.studies.benchmarking import Scenario
    >>> suite = Scenario(Normal(), 20)
    >>> result = simcover.benchmark(suite=suite, baselines=["t"], replications=50, cores=1)
    >>> result.leaderboard[["rank", "estimator", "scenarios"]]
       rank estimator  scenarios
    0     1         t          1
    """

    reused: str = field(default="", kw_only=True)
    _other_levels: Sequence["BenchmarkResult"] = field(default=(), kw_only=True)

    @property
    def levels(self) -> list[float]:
        """The confidence levels that were run, this result's own first."""
        return [one.settings["level"] for one in (self, *self._other_levels)]

    def at(self, level: float) -> "BenchmarkResult":
        """The result at one of the levels that were run.

        Parameters
        ----------
        level : float
            One of `levels`.

        Returns
        -------
        BenchmarkResult
            For that level alone.
        """
        for one in (self, *self._other_levels):
            if one.settings["level"] == level:
                return replace(one, _other_levels=())
        raise InputError(f"the levels that were run are {self.levels}, not {level!r}")

    def ranked(self, by: str) -> "BenchmarkResult":
        """The same result in another order.

        Parameters
        ----------
        by : {"penalised", "calibrated", "score"}
            Penalised width, calibrated width, or the interval score.

        Returns
        -------
        BenchmarkResult
            Its leaderboard, tables and figures follow that order.
        """
        if RANKINGS[checked_ranking(by, kind_of_result(self))] not in self.leaderboard:
            raise InputError(f"{by} widths are absent from this result; run it again")
        return self._with_settings(rank=by)

    def featuring(self, baselines: Sequence[str]) -> "BenchmarkResult":
        """The same result, with other baselines in its detailed tables and figures.

        Parameters
        ----------
        baselines : sequence of str
            Their names, as in `scores`.

        Returns
        -------
        BenchmarkResult
            Print it or `save` it.
        """
        return self._with_settings(featured=checked_featured(baselines, baselines_of(self)))

    def _with_settings(self, **settings: Any) -> "BenchmarkResult":
        others = [one._with_settings(**settings) for one in self._other_levels]
        return replace(self, settings={**self.settings, **settings}, _other_levels=others)

    def replay(self, scenario: str, replication: int) -> Any:
        """The data of one replication, to give to your estimator again.

        Parameters
        ----------
        scenario : str
            Its name, as in `scores`.
        replication : int
            Counted from 0.

        Returns
        -------
        ndarray, list or tuple
            The path or the runs. Where the estimator takes more before the level, such as
            ``(x, p)`` or ``(x, times)``, a tuple of those arguments. For a selection procedure,
            ``(sample, systems, delta)``.
        """
        by_name = {one.name: one for one in suite_of(self).scenarios}
        found = by_name[check_choice("scenario", scenario, by_name)]
        streams = Streams.of([replication], self.settings["seed"], scenario)
        if found.delta:
            [begun] = first_draw(found, streams).values
            return SystemSampler(found, streams, begun), len(found.systems), found.delta
        data = found.estimand.arguments(found.draw(streams).experiment((0,)))
        return data[0] if len(data) == 1 else data

    def save(self, folder: str | Path, *, figure_style: FigureStyle = DEFAULT_STYLE) -> None:
        """Write the scores, LaTeX tables, figures, paper.tex and report.html.

        Parameters
        ----------
        folder : path
            An earlier benchmark's results there are replaced.
        figure_style : FigureStyle, optional
            The figures' width, typeface and formats.
        """
        there = storage.read_manifest(Path(folder)).get("files", ())
        if "intervals" in self.absent and "figures/zip.pdf" in there:
            raise InputError(
                f"{folder} holds figures that this result cannot redraw; choose another folder"
            )
        with storage.locked(Path(folder)):
            self._publish(Path(folder), figure_style, cores=1)

    def _publish(self, folder: Path, style: FigureStyle, cores: int | None) -> None:
        noted = {"levels": self.levels, "warnings": list(self.warnings)}
        made = files([self, *self._other_levels], style, cores)
        storage.publish(folder, "benchmark", made, {**self.settings, **noted})

    def __repr__(self) -> str:
        parts = []
        for one in (self, *self._other_levels):
            parts += for_terminal(one)
        return "\n\n".join(filter(None, [*parts, self.reused]))


_NOT_SETTINGS = "format_version", "kind", "versions", "files", "levels", "warnings"


def load(folder: str | Path, *, suite: SuiteLike | None = None) -> BenchmarkResult:
    """Read a stored benchmark, to look at it or redraw it without running it again.

    Parameters
    ----------
    folder : path
        What `simcover.benchmark` wrote, in this release or an earlier one. It is only read.
    suite : Process, Scenario or list of Scenario, optional
        Your own suite, which a folder cannot store. Only ``replay`` and ``focus`` need it.

    Returns
    -------
    BenchmarkResult
        Numbers have the ten digits that were stored. Its ``absent`` names the tables that an
        earlier release did not store. The order is the one that was stored.

    Examples
    --------
    >>> import tempfile
    >>> import simcover
    >>> from simcover.processes import Normal
    >>> from simcover.studies.benchmarking import Scenario
    >>> with tempfile.TemporaryDirectory() as out:
    ...     _ = simcover.benchmark(suite=Scenario(Normal(), 20), replications=8, cores=1, out=out)
    ...     simcover.load(out).settings["replications"]
    8
    """
    folder = Path(folder)
    manifest = storage.read_manifest(folder)
    if manifest.get("kind") != "benchmark":
        raise InputError(f"{folder} holds no finished benchmark: its manifest.json does not say so")
    given = SUITES.get(manifest["suite"]) if suite is None else as_suite(suite)
    known = given and completed(given, manifest["estimator_kind"])
    main, *others = [
        _at_level(folder, manifest, level, known)
        for level in manifest.get("levels", [manifest["level"]])
    ]
    return replace(main, warnings=manifest.get("warnings", []), _other_levels=others)


def _at_level(
    folder: Path, manifest: dict[str, Any], level: float, suite: Suite | None
) -> BenchmarkResult:
    prefix = "" if level == manifest["level"] else folder_of(level)
    names = table_names(KINDS[manifest["estimator_kind"]])
    files = {name: prefix + file_of(name) for name in names}
    stored = {
        name: _read(folder / file, manifest["files"][file])
        for name, file in files.items()
        if file in manifest["files"]
    }
    scores = stored["scores"]
    if suite and [one.name for one in suite.scenarios] != scores["scenario"].unique().tolist():
        raise InputError(f"the scenarios of that suite are not those stored in {folder}")
    settings = {key: value for key, value in manifest.items() if key not in _NOT_SETTINGS}
    settings.setdefault("computed_with", manifest["versions"])
    empty = {name: frame(name) for name in ("coverage_function", "intervals", *names)}
    tables: dict[str, Any] = empty | stored
    absent = [name for name in names if name not in (*stored, "scenarios", "methods")]
    return BenchmarkResult(
        **tables, warnings=[], settings=settings | {"level": level}, _suite=suite, absent=absent
    )


def _read(file: Path, digest: str) -> pd.DataFrame:
    try:
        contents = file.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {file}: {error.strerror}") from None
    # Git may have changed the line endings.
    if digest not in (storage.digest(contents), storage.digest(contents.replace(b"\r\n", b"\n"))):
        raise InputError(f"{file} has been changed or damaged since the benchmark wrote it")
    header = contents.splitlines()[0].decode().split(",")
    converters = {name: from_spreadsheet for name in header if name in TEXT_COLUMNS}
    empty_numbers = {name: [""] for name in header if name not in converters}
    return pd.read_csv(file, converters=converters, keep_default_na=False, na_values=empty_numbers)
