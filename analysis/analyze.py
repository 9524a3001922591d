"""`analyze`: an interval for each measurement of a table."""

from dataclasses import replace
from typing import Any

from .._runtime.arguments import argument
from .._runtime.checks import InputError
from ..estimators.auto import sample_size
from ..estimators.auto.choice import named, spelling
from ..estimators.auto.decision import Answer, Question, answer
from ..estimators.entry import MethodEntry
from ..estimators.estimands import Estimand
from ..estimators.runs import Layout
from .options import Names, Note, Numbers, Options
from .report.wording import Analyses
from .results import Analysis, Subject
from .structure.extraction import Extraction
from .structure.measurements import (
    Arranged,
    Measurement,
    arrange,
    choose_layouts,
    settings_in_words,
    short_name,
)

# Further groups without an interval are only counted, which keeps the warnings short.
_MAX_REFUSALS_NAMED = 10
# A smaller shift than this, relative to the estimate, seldom changes a conclusion.
_NOTABLE_SHIFT = 0.15


def analyze(
    data: Any,
    *,
    column: Names = None,
    by: str | None = None,
    system: Names = None,
    assume: str | None = None,
    method: str | None = None,
    warmup: int | None = None,
    level: float = 0.95,
    missing: str = "error",
    note: Note | None = None,
    quantile: Numbers = None,
    above: Numbers = None,
    per: str | None = None,
    weight: str | None = None,
    clock: str | None = None,
    steady_state: bool = False,
    warmup_time: float | None = None,
    precision: float | None = None,
    half_width: float | None = None,
) -> list[Analysis]:
    """A confidence interval for each measurement in a simulation's output.

    It works out what the rows are (replications, one run or several, records or states), splits
    a sweep into its systems, and says what it assumed and what may be wrong.

    Parameters
    ----------
    data : DataFrame, Series, mapping, array_like or list of DataFrame
        A named index counts as columns. A matrix has a series in each row. In a list of tables,
        each is a run.
    column : str or list of str, optional
        The measurements; by default all.
    by : str, optional
        The column that tells stacked runs apart.
    system : str or list of str, optional
        The columns whose groups are analysed separately; by default they are found.
    assume : {"replications", "long-run", "runs"}, optional
        What the rows are.
    method : str, optional
        A method's name, such as "t". A warm-up is then removed only if you ask for that.
    warmup : int, optional
        Remove this many values from the start of each run. Only `steady_state` removes more.
    level : float
        The confidence level of each interval.
    missing : {"error", "drop"}
        What to do with missing values.
    note : callable, optional
        Called with each sentence on what was skipped or split.
    quantile : float or list of float, optional
        Estimate these quantiles in place of the mean.
    above : float or list of float, optional
        Estimate the proportion of values, or of time, strictly above these.
    per : str, optional
        Estimate each measurement's total divided by this column's.
    weight : {"time", "rows"}, optional
        Whether a value holds until the next row, or counts once.
    clock : str, optional
        The column of times.
    steady_state : bool
        For several runs: find their warm-up and remove it. By default they are terminating runs,
        whose start is part of the answer.
    warmup_time : float, optional
        Remove what comes before this time on the clock.
    precision, half_width : float, optional
        Say how much more data this half-width would take; `precision` is relative to the estimate.

    Returns
    -------
    list of Analysis
        One for each system, measurement and estimand. A notebook shows it as a table.

    Examples
    --------
    >>> import simcover
    >>> table = {"nurses": [3, 3, 3, 4, 4, 4], "rep": [1, 2, 3] * 2, "wait": [9, 8, 10, 2, 3, 4]}
    >>> [(result.column, result.estimate) for result in simcover.analyze(table)]
    [('wait [nurses=3]', 9.0), ('wait [nurses=4]', 3.0)]
    """
    options = Options.among(locals())
    entry = None if method is None else named(method)
    notes: dict[str, None] = {}
    results = _answers(Extraction(data, options, notes.setdefault), options, entry)
    if method is not None:  # an alias stays as it was given
        results = [replace(result, method=spelling(method)) for result in results]
    if note:
        for text in notes:
            note(text)
    return Analyses(results)


def _answers(table: Extraction, options: Options, method: MethodEntry | None) -> list[Analysis]:
    """A group that is too small is reported beside the answers for the others."""
    results = []
    refusals = []
    for measurement in table:
        for estimand in options.estimands:
            try:
                results.append(_analyse(measurement, estimand, options, method))
            except InputError as error:
                refusals.append(f"column {measurement.title!r}: {error}")
                if not table.division.keys:
                    raise InputError(refusals[0]) from None
    if not results:
        raise InputError(refusals[0] if refusals else "there are no data")
    left_out = [f"no interval for {refusal}" for refusal in dict.fromkeys(refusals)]
    if unnamed := left_out[_MAX_REFUSALS_NAMED:]:
        left_out[_MAX_REFUSALS_NAMED:] = [f"{len(unnamed):,} more have no interval"]
    return [replace(result, warnings=(*result.warnings, *left_out)) for result in results]


def _analyse(
    measurement: Measurement, estimand: Estimand, options: Options, method: MethodEntry | None
) -> Analysis:
    (choice,) = choose_layouts([measurement], options, method)
    arranged = arrange(measurement, choice, options)
    question = arranged.question(estimand, options, method)
    found = answer(arranged.runs, question)
    interval = found.interval
    stacked = arranged.layout is Layout.SEVERAL_RUNS
    system = settings_in_words(measurement.systems | measurement.labels)
    result = Analysis(
        column=measurement.title,
        n=int(interval.n),
        estimate=float(interval.estimate),
        low=float(interval.low),
        high=float(interval.high),
        level=options.level,
        method=short_name(found.method),
        assumed=arranged.layout.value,
        reason=arranged.reason + (_use_of_runs(question, found.method) if stacked else ""),
        removed=int(arranged.removed + found.removed),
        long_enough=found.long_enough,
        warnings=tuple(warnings_of(measurement, arranged, found, estimand, options)),
        values=arranged.runs.means() if stacked else arranged.whole.values,
        estimand=estimand_in_words(arranged, estimand, options),
        runs=arranged.whole,
        _subject=Subject(measurement.name, system, question.estimand),
    )
    return _with_advice(result, options)


def estimand_in_words(arranged: Arranged, estimand: Estimand, options: Options) -> str:
    """Its name in a table, which also says how the rows were weighted."""
    if options.per is not None:
        return f"{estimand.words} per {options.per}"
    if arranged.runs.times is None or estimand.is_plain_mean:
        return arranged.question(estimand, options).estimand.words
    return f"{estimand.words} in time"


def warnings_of(
    measurement: Measurement,
    arranged: Arranged,
    found: Answer,
    estimand: Estimand,
    options: Options,
) -> list[str]:
    """The sentences on how the table was read, and on the answer's diagnostics."""
    weighting = _other_weighting(measurement, estimand, options, found)
    return [*arranged.remarks, *map(str, found.diagnostics), *weighting]


def _other_weighting(
    measurement: Measurement, estimand: Estimand, options: Options, found: Answer
) -> list[str]:
    """The answer by the other weights, where the file does not settle them and they matter."""
    if measurement.weighting is None or measurement.weighting.settled:
        return []
    half_width = found.interval.half_width
    notable = max(half_width / 2, _NOTABLE_SHIFT * abs(found.interval.estimate))
    try:
        ours, other = (
            arrange(own, choose_layouts([own], options)[0], options)
            for own in (measurement, measurement.reweighted())
        )
        shift = float(estimand.estimate(other.runs) - estimand.estimate(ours.runs))
        if abs(shift) <= min(half_width, notable):
            return []
        theirs = answer(other.runs, other.question(estimand, options)).interval
    except InputError:  # no time passes, or too few rows are left
        return []
    meaning = "is one observation" if measurement.by_time else "holds until the next row"
    weight = "rows" if measurement.by_time else "time"
    return [
        f"if each value {meaning}, the answer is {theirs.estimate:.6g}, from {theirs.low:.6g} to "
        f"{theirs.high:.6g}: give {argument('weight', weight)}"
    ]


def _use_of_runs(question: Question, method: MethodEntry) -> str:
    if method.takes is Layout.ONE_RUN:
        return "; for this method they were laid end to end"
    if method.takes is Layout.SEVERAL_RUNS and question.method and not method.removes_warmup:
        return "; this method does not look for their warm-up"
    if question.steady_state or method.removes_warmup:
        return "; the answer is for the steady state"
    if question.estimand.is_mean and not question.estimand.is_proportion:
        return "; each run's mean counts once"
    return "; they were taken as terminating runs"


def _with_advice(result: Analysis, options: Options) -> Analysis:
    goal = options.goal(result.estimate)
    if goal is None:
        return result
    half_width = (result.high - result.low) / 2
    try:
        # Longer runs serve a steady state best, as they also shrink the bias of the start.
        if result.assumed == Layout.ONE_RUN.value or result.long_enough is not None:
            return replace(result, length_factor=sample_size.length_factor(half_width, goal))
        more = sample_size.more_replications(half_width, goal, result.n)
    except InputError as error:
        return replace(result, warnings=(*result.warnings, str(error)))
    return replace(result, more_replications=more)
