"""What `benchmark` and `load` return."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ..._runtime import storage
from ..._runtime.checks import InputError, check_choice
from ...presentation.options import DEFAULT_STYLE, FigureStyle
from ...processes.streams import Streams
from .findings import Findings, suite_of
from .layout import leaderboard_table
from .ranking import RANKINGS
from .report import files
from .wording import notices


@dataclass(frozen=True, eq=False, repr=False)
class BenchmarkResult(Findings):
    """The scores of a benchmark, at its first level. Printing it shows the leaderboard.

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
        Seconds a replication. Apart from the scores, since they differ from run to run. A table
        of intervals has none.
    coverage_function : DataFrame
        In the focus scenario: estimator, level, coverage, se.
    intervals : DataFrame
        Its first 200 replications, less the failures: estimator, replication, estimate, low, high.
    warnings : sequence of str
        What a first look at the plug-ins found.
    settings : mapping
        The suite, level, seed and so on.
    calibration : DataFrame
        What the ranking rests on: scenario, estimator, measure, value, se.
    calibrated : DataFrame
        Each method's calibrated width and stretch, with standard errors.
    calibrated_differences : DataFrame
        Paired differences of calibrated width: estimator, baseline, difference, se.
    scenarios, methods : DataFrame
        Their names in figures and tables; each scenario's truth, and each sweep's values.
    absent : sequence of str
        The tables that a loaded folder did not store. They are empty.
    reused : str
        In words, the work that was found stored.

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
        by : {"calibrated", "score"}
            Calibrated width, or the interval score.

        Returns
        -------
        BenchmarkResult
            Its leaderboard, tables and figures follow that order.
        """
        if check_choice("rank", by, RANKINGS) == "calibrated" and self.calibrated.empty:
            raise InputError("calibrated widths are absent from this result; run it again")
        others = [one.ranked(by) for one in self._other_levels]
        return replace(self, settings={**self.settings, "rank": by}, _other_levels=others)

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
            ``(x, p)`` or ``(x, times)``, a tuple of those arguments.
        """
        by_name = {one.name: one for one in suite_of(self).scenarios}
        found = by_name[check_choice("scenario", scenario, by_name)]
        runs = found.draw(Streams.of([replication], self.settings["seed"], scenario))
        data = found.estimand.arguments(runs.experiment((0,)))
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
            parts += [leaderboard_table(one, terminal=True).plain(), *notices(one)]
        return "\n".join(filter(None, [*parts, self.reused]))
