"""`reproduce` runs a paper in this process, with the workflow's shards, verdicts and files."""

import io
import os
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from ..._runtime import storage
from ..._runtime.checks import InputError, check_int
from ..._runtime.terminal import terminal
from ...presentation.options import DEFAULT_STYLE, FigureStyle
from ..any_paper.paper import Paper
from ..any_paper.prepared import PreparedPaper
from ..engine import Progress, Store
from ..papers.claims import Conclusion
from . import bundle, folder, report, sources, wording
from .plan import DEFAULT_SEED, SHARDS, Plan
from .summary import Summary

_TEXT_COLUMNS = "paper", "table", "cell", "statistic", "verdict"


@dataclass(frozen=True, eq=False, repr=False)
class Reproduction:
    """What `reproduce` found. Printing it shows the verdicts.

    Attributes
    ----------
    cells : DataFrame
        A row for each number, with the columns of ``cells.csv``.
    conclusions : DataFrame
        Each ``claim``, with its ``verdict`` and its ``evidence``.
    differences : str
        Where the numbers that differ lie, or why they differ.
    remarks : list of str
        What may make the verdicts mislead, such as a method's failures.
    """

    cells: pd.DataFrame
    conclusions: pd.DataFrame
    differences: str
    remarks: Sequence[str]
    _lines: Sequence[str]

    def __repr__(self) -> str:
        return "\n".join(map(terminal, self._lines))


def reproduce(
    paper: Paper | str | os.PathLike[str],
    *,
    size: str = "paper",
    scale: int = 1,
    seed: int = DEFAULT_SEED,
    out: str | Path | None = None,
    cores: int | None = None,
    progress: Progress | None = None,
    figure_style: FigureStyle = DEFAULT_STYLE,
) -> Reproduction:
    """Simulate a paper's study, and give a verdict on each of its published numbers.

    Parameters
    ----------
    paper : Paper, str or path
        Your own, the name of a built-in one such as ``"law"``, or a Python file that defines one.
    size : {"paper", "quick", "precise"}, optional
        The paper's own replications, too few for any verdict, or at least ten times as many.
    scale : int, optional
        Multiplies the size's replications.
    seed : int, optional
        With a scenario's name and a replication's number, it fixes the path.
    out : path, optional
        The tables, figures and report are written there, beside any other papers'. Finished work
        is kept there too, and a later call reuses whatever it can.
    cores : int, optional
        The number of workers; by default joblib's setting, or all cores.
    progress : callable, optional
        Called as ``progress(done, total)`` when shards finish.
    figure_style : FigureStyle, optional
        The width, typeface and formats of the figures in `out`.

    Returns
    -------
    Reproduction
        Its ``cells`` has a row for each number, with the columns of ``cells.csv``. It also has the
        ``conclusions``, a sentence or two on the ``differences``, and any ``remarks``.

    Notes
    -----
    A number differs if its distance from the published one, beyond the printed rounding, is too
    large for the Monte Carlo error of both, at a false discovery rate of 1% per paper.

    Examples
    --------
    >>> import simcover
    >>> cells = simcover.reproduce("law", cores=1).cells
    >>> cells.dropna(subset="published")["verdict"].value_counts().to_dict()
    {'agrees': 201}
    """
    plan = Plan.of(Plan(size, seed, scale, figure_style).config)
    cores = None if cores is None else check_int("cores", cores)
    own = _own(paper)
    runnable = own[0] if own else sources.built_in(sources.built_in_name(str(paper)))
    plan = sources.including(plan, own)
    if out is None:
        with tempfile.TemporaryDirectory() as scratch:
            findings = runnable.run(plan, Store(Path(scratch)), cores, progress)
        summary = bundle.summary_alone(findings, plan)
        return _result(summary, wording.verdict_lines(summary))
    out, names = Path(out), [runnable.name]
    with folder.claimed(out, plan, names):
        sources.warn_if_replacing(own, out)
        if not folder.is_published(out, plan, names):
            run_here([runnable], plan, out, cores, progress)
        return _result(folder.stored_summary(out, runnable.name), folder.verdicts(out, names))


def run_here(
    papers: Sequence[sources.RunnablePaper],
    plan: Plan,
    out: Path,
    cores: int | None,
    progress: Progress | None = None,
) -> None:
    """Do what the workflow does, in a folder that has been claimed."""
    work = out / storage.WORK
    for paper in papers:
        findings = paper.run(plan, Store(work / SHARDS), cores, progress)
        bundle.write(findings, plan, work)
    folder.publish(out, plan, [paper.name for paper in papers])


def _own(paper: object) -> list[PreparedPaper]:
    """The user's paper, unless a built-in one is named."""
    if isinstance(paper, Paper):
        return [sources.from_paper(paper)]
    if not isinstance(paper, str | os.PathLike):
        raise InputError(f"reproduce takes a Paper, a paper's name or a .py file, not {paper!r}")
    word = os.fsdecode(paper)
    return [sources.from_file(word)] if sources.is_file(word) else []


def _result(summary: Summary, lines: Sequence[str]) -> Reproduction:
    cells = pd.read_csv(
        io.StringIO(report.cells_csv([summary])),
        dtype=dict.fromkeys(_TEXT_COLUMNS, str) | {"value": float, "published": float},
        keep_default_na=False,
        na_values=[""],
    )
    return Reproduction(
        cells,
        pd.DataFrame(summary["conclusions"], columns=list(Conclusion._fields)),
        wording.differences(summary),
        wording.remarks(summary),
        lines,
    )
