"""Kim and Nelson's fully sequential selection of the best alternative."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from .._runtime.checks import check_float
from .estimation import MAX_REPLICATIONS
from .explorer import Explorer
from .models import Point
from .selection import direction, verdict
from .snapshot import Goal, Row, Snapshot, chosen_response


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
    """Kim and Nelson's KN: right with chance `level` if the best leads by `indifference`.

    The guarantee is for normal outputs. The intervals shown are plain t intervals, and play no
    part in the decision.

    Parameters
    ----------
    explorer : Explorer
        The model, and the data so far.
    alternatives : sequence of mapping
        The parameters of each.
    best : {"min", "max"}
        Which way is better.
    indifference : float
        The least difference in means that matters.
    response : str, optional
        Needed if the model has several.
    level : float, optional
        The probability of a correct selection.
    initial : int, optional
        The first number of replications at each point; at least 6.
    max_replications : int, optional
        The cap at each point.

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
    contest = _Contest(len(alternatives), delta, goal.level)
    found: dict[int, Row] = {}
    for n in range(goal.initial, goal.cap + 1):
        sampled = [alternatives[i] for i in contest.alive]
        explorer.collect(sampled, [n] * len(sampled))
        values = np.array([explorer.outputs(point, n)[index] for point in sampled])
        for i, outputs in zip(contest.alive, values, strict=True):
            found[i] = goal.row(alternatives[i], name, outputs)
        decided = contest.screen(sign * values)
        rows = [row._replace(selected=i in contest.alive) for i, row in found.items()]
        if decided or n == goal.cap:
            message = verdict(rows, 1, capped=not decided)
            if not decided:
                message = f"{goal.shortfall(rows)} {message}"
            yield Snapshot(rows, message, done=True, reached=decided)
            return
        yield Snapshot(rows, f"{len(contest.alive)} of {len(alternatives)} in contention.")


class _Contest:
    """The alternatives still in contention, and the triangular boundary of each pair."""

    def __init__(self, count: int, delta: float, level: float) -> None:
        self.alive = list(range(count))
        self._delta = delta
        self._risk_each = (1 - level) / (count - 1)
        # The n at which a pair's boundary closes; infinite during the pair's first stage.
        self._reach = np.full((count, count), np.inf)

    def screen(self, values: NDArray) -> bool:
        """Drop those that fall too far below another, and say whether the contest is over."""
        n = values.shape[1]
        reach = self._reaches(values)
        allowance = np.maximum(0, self._delta / (2 * n) * (reach - n))
        means = values.mean(axis=1)
        kept = (means[:, None] >= means - allowance).all(axis=1)
        self.alive = np.compress(kept, self.alive).tolist()
        return len(self.alive) == 1 or not allowance.any()

    def _reaches(self, values: NDArray) -> NDArray:
        """A pair's first stage lasts until both have varied: a rare event may be still to come."""
        pairs = np.ix_(self.alive, self.alive)
        reach = self._reach[pairs]
        varied = np.ptp(values, axis=1) > 0
        ending = np.isinf(reach) & np.outer(varied, varied)
        df = values.shape[1] - 1
        h_squared = df * ((2 * self._risk_each) ** (-2 / df) - 1)
        for i in np.flatnonzero(ending.any(axis=1)):
            differences = (values[ending[i]] - values[i]) / self._delta
            reach[i, ending[i]] = h_squared * differences.var(axis=1, ddof=1)
        self._reach[pairs] = reach
        return reach
