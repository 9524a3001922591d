"""Estimate every response to a stated accuracy (MacNair and Welch, section 2)."""

from collections.abc import Iterator, Mapping

from numpy.typing import NDArray

from .._runtime.checks import InputError, check_choice
from ..estimators.auto.arrays import confidence_interval
from ..estimators.auto.decision import Question, answer
from ..estimators.auto.sample_size import more_replications
from ..estimators.core.interval import Flag, quietly
from ..estimators.estimands import Mean
from ..estimators.runs import Runs
from ..estimators.sequential.long_run import long_enough, look_sizes
from .explorer import Explorer
from .intervals import longer_half_width
from .models import Point, is_long_run
from .snapshot import Goal, Snapshot, SnapshotRow

MAX_REPLICATIONS = 10_000
MAX_RUN_LENGTH = 10_000_000


def estimate(
    explorer: Explorer,
    parameters: Point | None = None,
    *,
    precision: float | None = None,
    half_width: float | None = None,
    response: str | None = None,
    level: float = 0.95,
    initial: int = 10,
    max_replications: int | None = None,
    paper_rules: bool = False,
) -> Iterator[Snapshot]:
    """Sample until each interval meets the relative `precision` or the absolute `half_width`.

    Replications get the interval that `analyze` gives, and are capped at 10,000 by default. Both of
    its half-widths must meet the goal. One long run gets `sequential_mean_interval`'s rule, and is
    capped at ten million values.

    Parameters
    ----------
    explorer : Explorer
        The model, and the data so far.
    parameters : mapping, optional
        Passed to the model.
    precision : float, optional
        The half-width wanted, as a proportion of the estimate.
    half_width : float, optional
        The half-width wanted, in the response's units. With both goals, either suffices.
    response : str, optional
        By default all of them.
    level : float, optional
        The confidence level of each interval.
    initial : int, optional
        The first number of replications at each point; at least 6.
    max_replications : int, optional
        The cap on replications, or on the length of the run.
    paper_rules : bool, optional
        Use MacNair and Welch's own rules, as `reproduce` does. They cover less on skewed output.

    Yields
    ------
    Snapshot
        One for each stage; the last is `done`.

    Examples
    --------
    >>> from simcover.exploration import Explorer, estimate
    >>> *_, last = estimate(Explorer("mm1", seed=1), {"rho": 0.5}, precision=0.1)
    >>> last.reached, last.rows[0].response
    (True, 'delay')
    """
    point = parameters or {}
    long_run = is_long_run(explorer.model)
    if max_replications is None:
        max_replications = MAX_RUN_LENGTH if long_run else MAX_REPLICATIONS
    goal = Goal.of(precision, half_width, level, initial, max_replications, paper_rules)
    sizes = look_sizes()
    n = min(next(sizes), goal.cap) if long_run else goal.initial
    while True:
        outputs = explorer.outputs(point, n)
        names = explorer.responses or ("response",)
        wanted = names if response is None else [check_choice("response", response, names)]
        series = {name: outputs[names.index(name)] for name in wanted}
        if long_run:
            rows = [_run_row(goal, point, name, values) for name, values in series.items()]
        else:
            rows = goal.rows([(point, *response) for response in series.items()], edelman=True)
        reached = all(row.precise for row in rows)
        run_ended = rows[0].n < n
        if reached or n == goal.cap or run_ended:
            break
        yield Snapshot(rows, "Sampling.")
        n = min(next(sizes), goal.cap) if long_run else _next_size(goal, rows)

    message = "Goal reached." if reached else goal.shortfall(rows)
    notes = [] if long_run or paper_rules else _diagnostics(series, goal.level)
    yield Snapshot(rows, message, done=True, reached=reached, notes=notes)


def _next_size(goal: Goal, rows: list[SnapshotRow]) -> int:
    """Grow towards the size that `analyze` advises. Small steps stop at a lucky interval."""
    n = rows[0].n
    if goal.paper_rules:
        return goal.grown(n)
    advised = n + max(_replications_advised(goal, row) for row in rows)
    return goal.grown_towards(n, advised)


def _replications_advised(goal: Goal, row: SnapshotRow) -> int:
    half_width = longer_half_width(row.estimate, row.low, row.high)
    try:
        return more_replications(half_width, goal.half_width(row.estimate), row.n)
    except InputError:  # the goal is out of reach
        return goal.cap


def _diagnostics(series: Mapping[str, NDArray], level: float) -> list[str]:
    """What `analyze` would say of the replications, as when a model seeds itself or keeps state."""
    return [
        f"{name}: {diagnostic}."
        for name, values in series.items()
        for diagnostic in answer(Runs.replications(values), Question(Mean(), level)).diagnostics
        if diagnostic.code is not Flag.NO_VARIATION  # the message reports that
    ]


def _run_row(goal: Goal, point: Point, name: str, values: NDArray) -> SnapshotRow:
    with quietly():
        found = confidence_interval(values, design="long-run", level=goal.level)
    precise = bool(long_enough(found, goal.relative, goal.absolute))
    return SnapshotRow(point, name, found.n, found.estimate, found.low, found.high, precise)
