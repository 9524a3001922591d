"""Select or rank alternatives by Bonferroni intervals (MacNair and Welch, section 3)."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from .._runtime.checks import InputError, check_choice, check_float, check_int
from .estimation import MAX_REPLICATIONS
from .explorer import Explorer
from .models import Point
from .snapshot import Goal, Snapshot, SnapshotRow, chosen_response, row_labels

MAX_ALTERNATIVES = 1000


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

    Each of K intervals has level 1 - α/K. An alternative gets more data while its interval is too
    wide and overlaps a leader's. For a ranking, an overlap with any other interval counts. The
    sample then grows by the proportion `growth`, and by at least one, as in the paper.

    Parameters
    ----------
    explorer : Explorer
        The model, and the data so far.
    alternatives : sequence of mapping
        The parameters of each alternative.
    best : {"min", "max"}
        Whether the smallest or the largest mean is best.
    top : int or None, optional
        The number of alternatives to select.
    precision : float, optional
        The half-width wanted, as a proportion of the estimate.
    half_width : float, optional
        The half-width wanted, in the response's units. With both goals, either suffices.
    response : str, optional
        The response to use, which must be given if the model has several.
    level : float, optional
        The confidence level of all intervals together.
    initial : int, optional
        The initial number of replications at each point; at least 6.
    growth : float, optional
        The proportion by which a sample grows at each stage.
    max_replications : int, optional
        The largest number of replications at each point.

    Yields
    ------
    Snapshot
        One for each stage; the last is `done`.

    Examples
    --------
    >>> from simcover.exploration import Explorer, select
    >>> models = [{"model": number} for number in range(1, 6)]
    >>> explorer = Explorer("five-models", seed=1)
    >>> *_, last = select(explorer, models, best="min", precision=0.1)
    >>> last.message
    'Best: model=3.'
    """
    sign = direction(best, alternatives)
    k = len(alternatives)
    goal = Goal.of(precision, half_width, level, initial, max_replications)
    goal = replace(goal, level=1 - (1 - goal.level) / k)
    top = None if top is None else check_int("top", top, 1, k)
    growth = check_float("growth", growth)
    name, index = chosen_response(explorer, response, alternatives[0])
    sizes = dict.fromkeys(range(k), goal.initial)
    found: dict[int, SnapshotRow] = {}
    while True:
        explorer.collect([alternatives[i] for i in sizes], list(sizes.values()))
        for i, n in sizes.items():
            found[i] = goal.row(alternatives[i], name, explorer.outputs(alternatives[i], n)[index])
        order = sorted(found, key=lambda i: -sign * found[i].estimate)
        contending = _contending(found, order, top)
        selected = contending if top else []
        rows = [row._replace(selected=i in selected) for i, row in found.items()]
        unsettled = [i for i in contending if not found[i].precise]
        sizes = {i: goal.grown(found[i].n, growth) for i in unsettled if found[i].n < goal.cap}
        if not sizes:
            break
        yield Snapshot(rows, f"{len(contending)} of {k} in contention.")

    message = (
        _ranking(rows, order)
        if top is None
        else selection_message(rows, top, capped=bool(unsettled))
    )
    if unsettled:
        message = f"{goal.shortfall([found[i] for i in unsettled])} {message}"
    yield Snapshot(rows, message, done=True, reached=not unsettled)


def direction(best: str, alternatives: Sequence[Point]) -> int:
    """Check the alternatives, and return 1 if more is better or -1 if less is."""
    check_int("the number of alternatives", len(alternatives), 2, MAX_ALTERNATIVES)
    if any(point in alternatives[:i] for i, point in enumerate(alternatives)):
        raise InputError("an alternative is listed twice")
    return 1 if check_choice("best", best, ("min", "max")) == "max" else -1


def selection_message(rows: Sequence[SnapshotRow], top: int, *, capped: bool) -> str:
    """A sentence that names the selected rows."""
    names = [name for name, row in zip(row_labels(rows), rows, strict=True) if row.selected]
    listed = "; ".join(names)
    if len(names) == top:
        return f"Best: {listed}."
    if capped:
        return f"Still in contention: {listed}."
    return f"At this accuracy the best lie among: {listed}."


def _contending(found: dict[int, SnapshotRow], order: list[int], top: int | None) -> list[int]:
    """Find the alternatives that overlap a leader or, for a ranking, any other alternative."""
    if top is None:
        return [i for i in found if any(_overlap(found[i], found[j]) for j in found if j != i)]
    return [i for i in found if any(_overlap(found[i], found[j]) for j in order[:top])]


def _overlap(a: SnapshotRow, b: SnapshotRow) -> bool:
    # An output that has not varied gives an interval of no width, which proves no difference.
    return not (a.has_varied and b.has_varied) or (a.low <= b.high and b.low <= a.high)


def _ranking(rows: list[SnapshotRow], order: list[int]) -> str:
    labels = row_labels(rows)
    text = labels[order[0]]
    for place, i in enumerate(order[1:], 1):
        unclear = any(_overlap(rows[a], rows[b]) for a in order[:place] for b in order[place:])
        text += (" ~ " if unclear else " > ") + labels[i]
    return f"From best to worst (~ where intervals overlap): {text}."
