"""`analyze`: an interval for each measurement of a table."""

import math
from dataclasses import replace
from typing import Any

from .._runtime.checks import InputError, check_choice
from ..estimators.auto.cutting import summaries
from ..estimators.auto.decision import answer
from ..estimators.auto.question import Answer, Question
from ..estimators.auto.sample_size import DEGREES_OF_A_RUN, growth
from ..estimators.entry import MethodEntry
from ..estimators.estimands import Estimand, Mean, Ratio
from ..estimators.registry import METHODS
from ..estimators.runs import Layout
from .options import Names, Note, Numbers, Options, listed
from .report.wording import Analyses
from .results import Analysis
from .structure.extraction import Extraction
from .structure.measurements import Arranged, Measurement, arrange, short_name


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
    a sweep into its systems, and says what it assumed and what it doubts.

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
        A method's name, such as "t". No warm-up is then removed unasked.
    warmup : int, optional
        Remove this many values from the start of each run. Only `steady_state` removes more.
    level : float
        The confidence level of each interval.
    missing : {"error", "drop"}
        What to do with gaps.
    note : callable, optional
        Called with each sentence on what was skipped or split.
    quantile : float or list of float, optional
        Estimate these quantiles in place of the mean.
    above : float or list of float, optional
        Estimate the share of values, or of time, strictly above these.
    per : str, optional
        Estimate each measurement's total divided by this column's.
    weight : {"time", "rows"}, optional
        Whether a value holds until the next row, or counts once.
    clock : str, optional
        The column of times.
    steady_state : bool
        For several runs: find their warm-up and remove it, in place of taking them whole.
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
    options = Options(
        column=listed(column),
        by=by,
        system=listed(system),
        assume=assume,
        warmup=warmup,
        level=level,
        missing=missing,
        quantile=listed(quantile),
        above=listed(above),
        per=per,
        weight=weight,
        clock=clock,
        steady_state=steady_state,
        warmup_time=warmup_time,
        precision=precision,
        half_width=half_width,
    )
    if method is not None:
        method = check_choice("method", str(method).lower().replace("-", "_"), METHODS)
    notes: dict[str, None] = {}
    results = _answers(Extraction(data, options, notes.setdefault), options, method)
    if note:
        for text in notes:
            note(text)
    return Analyses(results)


def _answers(table: Extraction, options: Options, method: str | None) -> list[Analysis]:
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
    if len(left_out) > 10:
        left_out[10:] = [f"{len(left_out) - 10:,} more have no interval"]
    return [replace(result, warnings=(*result.warnings, *left_out)) for result in results]


def _analyse(
    measurement: Measurement, estimand: Estimand, options: Options, method: str | None
) -> Analysis:
    entry = METHODS[method] if method else None
    arranged = arrange(measurement, options, entry)
    found = ask(arranged, estimand, options, entry, options.level)
    interval = found.interval
    remarks = [*arranged.remarks, *found.doubts]
    remarks += on_other_weighting(measurement, estimand, options, found)
    several = arranged.kind == "runs"
    result = Analysis(
        column=measurement.title,
        n=int(interval.n),
        estimate=float(interval.estimate),
        low=float(interval.low),
        high=float(interval.high),
        level=options.level,
        method=method or short_name(found.method),
        assumed=arranged.kind,
        reason=arranged.reason + _on_runs(arranged, estimand, options, found.method),
        removed=int(arranged.removed + found.removed),
        long_enough=found.long_enough,
        warnings=tuple(remarks),
        values=summaries(arranged.runs, Mean()).values if several else arranged.whole.values,
        estimand=in_words(arranged, estimand, options),
        runs=arranged.whole,
    )
    return _with_advice(result, options)


def ask(
    arranged: Arranged,
    estimand: Estimand,
    options: Options,
    method: MethodEntry | None,
    level: float,
) -> Answer:
    seek = not options.warmup_is_given
    question = Question(arranged.weighted(estimand), level, method, seek, options.steady_state)
    return answer(arranged.runs, question)


def in_words(arranged: Arranged, estimand: Estimand, options: Options) -> str:
    if isinstance(estimand, Ratio):
        return f"ratio per {options.per}"
    if arranged.runs.times is None or isinstance(estimand, Mean):
        return arranged.weighted(estimand).words
    return f"{estimand.words} in time"


def on_other_weighting(
    measurement: Measurement, estimand: Estimand, options: Options, found: Answer
) -> list[str]:
    """The answer by the other weights, where the file does not settle them and they matter."""
    if measurement.weighting is None or measurement.weighting.settled:
        return []
    try:
        other = arrange(measurement.reweighted(), options, None)
        rows = arrange(measurement, options, None)
        shift = float(estimand.estimate(other.runs) - estimand.estimate(rows.runs))
        interval = found.interval
        if abs(shift) <= min(
            interval.half_width, max(interval.half_width / 2, 0.15 * abs(interval.estimate))
        ):
            return []
        theirs = ask(other, estimand, options, None, options.level).interval
    except InputError:  # no time passes, or too few rows are left
        return []
    meaning = "is one observation" if measurement.by_time else "holds until the next row"
    flag = "rows" if measurement.by_time else "time"
    return [
        f"if each value {meaning}, the answer is {theirs.estimate:.6g}, from {theirs.low:.6g} to "
        f"{theirs.high:.6g}: give --weight {flag}"
    ]


def _on_runs(arranged: Arranged, estimand: Estimand, options: Options, method: MethodEntry) -> str:
    if arranged.kind != "runs":
        return ""
    if method.takes is Layout.ONE_RUN:
        return "; for this method they were laid end to end"
    if method.removes_warmup or options.steady_state:
        return "; the answer is for the steady state"
    if isinstance(estimand, Mean) and method.takes is Layout.REPLICATIONS:
        return "; each run's mean counts once"
    return "; they were taken whole"


def _with_advice(result: Analysis, options: Options) -> Analysis:
    goal = options.goal(result.estimate)
    if goal is None:
        return result
    # Longer runs serve a steady state best, as they also shrink the bias of the start.
    longer = result.assumed == "long-run" or result.long_enough is not None
    half_width = (result.high - result.low) / 2
    try:
        factor = growth(half_width, goal, DEGREES_OF_A_RUN if longer else result.n - 1)
    except InputError as error:
        return replace(result, warnings=(*result.warnings, str(error)))
    if longer:
        return replace(result, length_factor=factor)
    return replace(result, more_replications=math.ceil(result.n * factor) - result.n)
