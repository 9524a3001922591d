"""Select or rank alternatives by Bonferroni intervals (MacNair and Welch, section 3) or KN."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from .._runtime.checks import InputError, choice, count, number
from .estimation import MAX_REPLICATIONS
from .explorer import Explorer
from .models import Point
from .snapshot import Goal, Row, Snapshot, chosen_response

_MOST_ALTERNATIVES = 1000


def select(
    explorer: Explorer,
    alternatives: Sequence[Point],
    *,
    best: str,
    top: int | None = 1,
    precision: float | None = None,
    half_width: float | None = None,
    response: str | None = None,
    level: float = 0.95,
    initial: int = 10,
    growth: float = 0.05,
    max_replications: int = MAX_REPLICATIONS,
) -> Iterator[Snapshot]:
    """Find the `top` best alternatives, or with `top=None` rank them all.

    Each of K intervals has level 1 - α/K. An alternative gets more data while it is not yet
    precise and its interval overlaps that of one of the leaders; for a ranking, that of any other.
    Its sample then grows by the share `growth`, and by at least one, as in the paper.
    """
    sign, k = _direction(best, alternatives), len(alternatives)
    goal = Goal.of(precision, half_width, level, initial, max_replications)
    goal = replace(goal, level=1 - (1 - goal.level) / k)
    top, growth = None if top is None else count("top", top, 1, k), number("growth", growth)
    name, index = chosen_response(explorer, response, alternatives[0])
    sizes, found = dict.fromkeys(range(k), goal.initial), {}
    while True:
        explorer.collect([alternatives[i] for i in sizes], list(sizes.values()))
        for i, n in sizes.items():
            found[i] = goal.row(alternatives[i], name, explorer.outputs(alternatives[i], n)[index])
        leaders = sorted(found, key=lambda i: -sign * found[i].estimate)[:top]
        contending = [
            i
            for i in found
            if any(_overlap(found[i], found[j]) and (top or i != j) for j in leaders)
        ]
        rows = [row._replace(selected=bool(top) and i in contending) for i, row in found.items()]
        unsettled = [i for i in contending if not found[i].precise]
        sizes = {i: goal.grown(found[i].n, growth) for i in unsettled if found[i].n < goal.cap}
        if sizes:
            yield Snapshot(rows, f"{len(contending)} of {k} in contention.")
            continue
        labels = Snapshot(rows, "").labels
        message = (
            _ranking(rows, labels, leaders)
            if top is None
            else _choice(labels, contending, top, bool(unsettled))
        )
        if unsettled:
            message = f"{goal.shortfall([found[i] for i in unsettled])} {message}"
        yield Snapshot(rows, message, done=True, reached=not unsettled)
        return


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

    The intervals shown are plain t intervals, and play no part in the decision.
    """
    sign, k = _direction(best, alternatives), len(alternatives)
    delta = number("indifference", indifference, above=0)
    goal = Goal.of(None, delta, level, initial, max_replications)
    name, index = chosen_response(explorer, response, alternatives[0])
    alive, n, found = list(range(k)), goal.initial, {}
    reach = None
    while True:
        explorer.collect([alternatives[i] for i in alive], [n] * len(alive))
        values = np.array([explorer.outputs(alternatives[i], n)[index] for i in alive])
        found |= {i: goal.row(alternatives[i], name, x) for i, x in zip(alive, values, strict=True)}
        # The first stage lasts until something varies, or a rare event would look like a tie.
        if reach is None and np.ptp(values, axis=1).any():
            h2 = (n - 1) * ((2 * (1 - goal.level) / (k - 1)) ** (-2 / (n - 1)) - 1)
            reach = h2 * np.array([((values - x) / delta).var(axis=1, ddof=1) for x in values])
        tied = False
        if reach is not None:
            allowance = np.maximum(0, delta / (2 * n) * (reach[np.ix_(alive, alive)] - n))
            means = sign * values.mean(axis=1)
            alive = [
                i
                for i, kept in zip(alive, (means[:, None] >= means - allowance).all(1), strict=True)
                if kept
            ]
            tied = not allowance.any()
        rows = [row._replace(selected=i in alive) for i, row in found.items()]
        decided = len(alive) == 1 or tied
        if decided or n == goal.cap:
            message = _choice(Snapshot(rows, "").labels, alive, 1, not decided)
            yield Snapshot(
                rows, message if decided else f"{goal.shortfall(rows)} {message}", True, decided
            )
            return
        yield Snapshot(rows, f"{len(alive)} of {k} in contention.")
        n += 1


def _direction(best: str, alternatives: Sequence[Point]) -> int:
    count("the number of alternatives", len(alternatives), 2, _MOST_ALTERNATIVES)
    if any(point in alternatives[:i] for i, point in enumerate(alternatives)):
        raise InputError("an alternative is listed twice")
    return 1 if choice("best", best, ("min", "max")) == "max" else -1


def _overlap(a: Row, b: Row) -> bool:
    # Without variation an interval has no width, but that does not rule its alternative out.
    return a.low == a.high or (a.low <= b.high and b.low <= a.high)


def _choice(labels: list[str], contending: list[int], top: int, capped: bool) -> str:
    names = "; ".join(labels[i] for i in contending)
    if len(contending) == top:
        return f"Best: {names}."
    return (
        f"Still in contention: {names}."
        if capped
        else f"At this accuracy the best lie among: {names}."
    )


def _ranking(rows: list[Row], labels: list[str], order: list[int]) -> str:
    text = labels[order[0]]
    for place, i in enumerate(order[1:], 1):
        unclear = any(_overlap(rows[a], rows[b]) for a in order[:place] for b in order[place:])
        text += (" ~ " if unclear else " > ") + labels[i]
    return f"From best to worst (~ where intervals overlap): {text}."
