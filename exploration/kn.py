"""Kim and Nelson's fully sequential selection of the best alternative."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from .._runtime.checks import check_float
from .estimation import MAX_REPLICATIONS
from .explorer import Explorer
from .models import Point
from .selection import direction, selection_message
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
    With k alternatives, a first stage of m, and S² the first-stage variance of a pair's
    differences, one is dropped when its mean of n trails another's by more than::

        max(0, δ / (2 n) (h² S² / δ² - n)),  h² = (m - 1) ((2 α / (k - 1))^(-2 / (m - 1)) - 1)

    An alternative that has not varied neither drops another nor is dropped.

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
    screening = _Screening(len(alternatives), delta, goal.level)
    found: dict[int, SnapshotRow] = {}
    for n in range(goal.initial, goal.cap + 1):
        sampled = [alternatives[i] for i in screening.survivors]
        explorer.collect(sampled, [n] * len(sampled))
        values = np.array([explorer.outputs(point, n)[index] for point in sampled])
        for i, outputs in zip(screening.survivors, values, strict=True):
            found[i] = goal.row(alternatives[i], name, outputs)
        decided = screening.screen(sign * values)
        rows = [row._replace(selected=i in screening.survivors) for i, row in found.items()]
        if decided or n == goal.cap:
            message = selection_message(rows, 1, capped=not decided)
            if not decided:
                message = f"{goal.shortfall(rows)} {message}"
            yield Snapshot(rows, message, done=True, reached=decided)
            return
        yield Snapshot(rows, f"{len(screening.survivors)} of {len(alternatives)} in contention.")


class _Screening:
    """The alternatives still in contention, and the triangular boundary of each pair."""

    def __init__(self, count: int, delta: float, level: float) -> None:
        self.survivors = list(range(count))
        self._delta = delta
        self._alpha_per_pair = (1 - level) / (count - 1)
        # The n at which a pair's boundary closes; infinite during the pair's first stage.
        self._closing_sizes = np.full((count, count), np.inf)

    def screen(self, values: NDArray) -> bool:
        """Drop the alternatives that trail too far, and say whether the selection is over."""
        n = values.shape[1]
        closing_sizes = self._update_closing_sizes(values)
        allowance = np.maximum(0, self._delta / (2 * n) * (closing_sizes - n))
        means = values.mean(axis=1)
        kept = (means[:, None] >= means - allowance).all(axis=1)
        self.survivors = np.compress(kept, self.survivors).tolist()
        return len(self.survivors) == 1 or not allowance.any()

    def _update_closing_sizes(self, values: NDArray) -> NDArray:
        """End a pair's first stage only once both have varied, as a rare event may yet occur."""
        pairs = np.ix_(self.survivors, self.survivors)
        closing_sizes = self._closing_sizes[pairs]
        varied = np.ptp(values, axis=1) > 0
        ending = np.isinf(closing_sizes) & np.outer(varied, varied)
        df = values.shape[1] - 1
        h_squared = df * ((2 * self._alpha_per_pair) ** (-2 / df) - 1)
        for i in np.flatnonzero(ending.any(axis=1)):
            differences = (values[ending[i]] - values[i]) / self._delta
            closing_sizes[i, ending[i]] = h_squared * differences.var(axis=1, ddof=1)
        self._closing_sizes[pairs] = closing_sizes
        return closing_sizes
