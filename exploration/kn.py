"""Kim and Nelson's fully sequential selection of the best alternative."""

from collections.abc import Iterator, Sequence

import numpy as np

from .._runtime.checks import check_float
from ..estimators.selection.kn import Screening
from .estimation import MAX_REPLICATIONS
from .explorer import Explorer
from .models import Point
from .selection import direction, notes_on_unequal_sizes, selection_message
from .selection_rules import unseen_effect
from .snapshot import Goal, Snapshot, SnapshotRow, chosen_response


def select_kn(
    explorer: Explorer,
    alternatives: Sequence[Point],
    *,
    best: str,
    indifference: float,
    response: str | None = None,
    level: float = 0.95,
    initial: int = 10,
    max_replications: int = MAX_REPLICATIONS,
) -> Iterator[Snapshot]:
    """Select the best alternative by Kim and Nelson's procedure KN.

    For normal outputs, the selection is correct with probability at least `level` if the best
    leads by `indifference`. The intervals shown are t intervals, and play no part in the decision.

    Parameters
    ----------
    explorer : Explorer
        The model, and the data so far.
    alternatives : sequence of mapping
        The parameters of each alternative.
    best : {"min", "max"}
        Whether the smallest or the largest mean is best.
    indifference : float
        The least difference in means that matters.
    response : str, optional
        The response to use, which must be given if the model has several.
    level : float, optional
        The probability of a correct selection.
    initial : int, optional
        The initial number of replications at each point; at least 6.
    max_replications : int, optional
        The largest number of replications at each point.

    Yields
    ------
    Snapshot
        One for each stage; the last is `done`.

    Notes
    -----
    The screening is that of `simcover.estimators.kn`, except that an alternative that has not
    varied neither drops another nor is dropped. With common random numbers, its first stage of n
    also lasts until 3 / n of its range is within `indifference`, as a rare event may be missing.

    Examples
    --------
    >>> from simcover.exploration import Explorer, select_kn
    >>> models = [{"model": number} for number in range(1, 6)]
    >>> explorer = Explorer("five-models", seed=1)
    >>> *_, last = select_kn(explorer, models, best="min", indifference=1)
    >>> last.message
    'Best: model=3.'
    """
    sign = direction(best, alternatives)
    delta = check_float("indifference", indifference, above=0)
    goal = Goal.of(None, delta, level, initial, max_replications)
    name, index = chosen_response(explorer, response, alternatives[0])
    screening = Screening(len(alternatives), delta, goal.level)
    found: dict[int, SnapshotRow] = {}
    for n in range(goal.initial, goal.cap + 1):
        sampled = [alternatives[i] for i in screening.survivors]
        explorer.collect(sampled, [n] * len(sampled))
        values = np.array([explorer.outputs(point, n)[index] for point in sampled])
        for i, outputs in zip(screening.survivors, values, strict=True):
            found[i] = goal.row(alternatives[i], name, outputs)
        # A pair's first stage lasts until both have varied, as a rare event may yet occur.
        ready = np.ptp(values, axis=1) > 0
        if explorer.common_random_numbers:
            ready &= unseen_effect(values) <= delta
        screening.end_first_stage(values, ready)
        screening.totals = sign * values.sum(axis=1)
        decided = screening.screen(n)
        rows = [row._replace(selected=i in screening.survivors) for i, row in found.items()]
        if decided or n == goal.cap:
            message = selection_message(rows, 1, capped=not decided)
            if not decided:
                message = f"{goal.shortfall(rows)} {message}"
            notes = notes_on_unequal_sizes(rows) if explorer.common_random_numbers else []
            yield Snapshot(rows, message, done=True, reached=decided, notes=notes)
            return
        yield Snapshot(rows, f"{len(screening.survivors)} of {len(alternatives)} in contention.")
