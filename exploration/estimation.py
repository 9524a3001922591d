"""Estimate every response to a stated accuracy (MacNair and Welch, section 2)."""

import warnings
from collections.abc import Iterator

from numpy.typing import NDArray

from .._runtime.checks import choice
from ..estimators import IntervalWarning, mean_interval
from ..estimators.sequential.long_run import long_enough, look_sizes
from .explorer import Explorer
from .models import Point, is_long_run
from .snapshot import Goal, Row, Snapshot

MAX_REPLICATIONS, MAX_RUN_LENGTH = 10_000, 10_000_000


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
) -> Iterator[Snapshot]:
    """Sample until each interval meets the relative `precision` or the absolute `half_width`.

    Replications get the modified Edelman multiplier, and are capped at 10,000 by default. One long
    run gets `sequential_mean_interval`'s rule, and is capped at ten million values.
    """
    point, long_run = parameters or {}, is_long_run(explorer.model)
    default_cap = MAX_RUN_LENGTH if long_run else MAX_REPLICATIONS
    goal = Goal.of(
        precision,
        half_width,
        level,
        initial,
        default_cap if max_replications is None else max_replications,
    )
    sizes, n = look_sizes(), 0
    while True:
        n = min(next(sizes), goal.cap) if long_run else max(goal.initial, goal.grown(n))
        outputs = explorer.outputs(point, n)
        names = explorer.responses or ("response",)
        wanted = names if response is None else [choice("response", response, names)]
        series = {name: outputs[names.index(name)] for name in wanted}
        if long_run:
            rows = [_run_row(goal, point, name, values) for name, values in series.items()]
        else:
            rows = [goal.row(point, name, values, edelman=True) for name, values in series.items()]
        if all(row.precise for row in rows):
            yield Snapshot(rows, "Goal reached.", done=True, reached=True)
            return
        if n == goal.cap or rows[0].n < n:
            yield Snapshot(rows, goal.shortfall(rows), done=True)
            return
        yield Snapshot(rows, "Sampling.")


def _run_row(goal: Goal, point: Point, name: str, values: NDArray) -> Row:
    with warnings.catch_warnings(action="ignore", category=IntervalWarning):
        found = mean_interval(values, level=goal.level)
    precise = bool(long_enough(found, goal.relative, goal.absolute))
    return Row(point, name, found.n, found.estimate, found.low, found.high, precise)
