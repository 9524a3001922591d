"""What `analyze` and `compare` return."""

from dataclasses import dataclass, field
from typing import NamedTuple

import pandas as pd

from ..estimators.core.inputs import Floats
from ..estimators.estimands import Estimand, Mean
from ..estimators.runs import Runs


class Subject(NamedTuple):
    """What an `Analysis` is about, for the figures. Its `column` and `estimand` say it in words."""

    measurement: str = ""
    system: str = ""
    estimand: Estimand = Mean()


@dataclass(frozen=True)
class Analysis:
    """One answer of `analyze`.

    Attributes
    ----------
    column : str
        The measurement, with its system if the table was split: ``wait [scenario=a]``.
    n : int
        How many values the interval rests on; for several runs, how many runs.
    estimate, low, high : float
        An end is infinite, with a warning, where the data cannot bound it.
    level : float
        The nominal confidence level.
    method : str
        The method's name, as ``method=`` takes it.
    assumed : str
        What the rows were taken for: "replications", "long-run" or "runs".
    reason : str
        Why, and how the rows were weighted.
    removed : int
        Values left out from the start, as warm-up or to fill whole batches.
    long_enough : bool or None
        The verdict of a method that judges the length of runs.
    warnings : tuple of str
        Reasons to doubt the answer.
    values : ndarray
        The whole series; for several runs, their means.
    estimand : str
        What was estimated, such as "mean", "time average" or "0.9-quantile".
    more_replications : int or None
        With a goal, how many more replications or whole runs it would take.
    length_factor : float or None
        With a goal, how many times as long steady-state runs would have to be.
    runs : Runs or None
        The data, warm-up included, for plots.
    """

    column: str
    n: int
    estimate: float
    low: float
    high: float
    level: float
    method: str
    assumed: str
    reason: str
    removed: int
    long_enough: bool | None
    warnings: tuple[str, ...]
    values: Floats = field(repr=False, compare=False)
    estimand: str = "mean"
    more_replications: int | None = None
    length_factor: float | None = None
    runs: Runs | None = field(default=None, repr=False, compare=False)
    _subject: Subject = field(default=Subject(), repr=False, compare=False)


@dataclass(frozen=True, eq=False)
class Ranking:
    """One answer of `compare`.

    Attributes
    ----------
    column : str
        The measurement compared; empty if the systems were the table's columns.
    best : str or None
        The best system, if the data settle it.
    candidates : tuple of str
        The systems that may be the best.
    systems : DataFrame
        A row for each: ``system``, ``n``, ``mean`` (the estimate, whatever the estimand), its
        ``difference`` from the best of the others with ``low`` and ``high``, and that pair's
        ``half_width``. A goal adds ``more_replications``, or for long runs ``length_factor``.
    half_width : float
        The largest half-width of any pair.
    level : float
        The confidence level of all the intervals together.
    paired : bool
        Whether replications were compared one by one.
    reason : str
        Why, and what else was assumed.
    more_if_spherical : int or None
        The further replications that `two_stage_spherical` would need. It assumes that all
        differences are equally variable.
    warnings : tuple of str
        Reasons to doubt the answer.
    estimand : str
        What was compared.
    direction : str
        "min" or "max": which is best.
    """

    column: str
    best: str | None
    candidates: tuple[str, ...]
    systems: pd.DataFrame
    half_width: float
    level: float
    paired: bool
    reason: str
    more_if_spherical: int | None
    warnings: tuple[str, ...]
    estimand: str = "mean"
    direction: str = "min"
