"""Select or rank alternatives by Bonferroni intervals (MacNair and Welch, section 3)."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from .._runtime.arguments import argument
from .._runtime.checks import InputError, check_choice, check_float, check_int
from ..estimators.core.inputs import Floats
from .estimation import MAX_REPLICATIONS
from .explorer import Explorer
from .models import Point
from .selection_rules import OverlapRule, PairedRule, SelectionRule
from .snapshot import Goal, Snapshot, SnapshotRow, chosen_response, row_labels

MAX_ALTERNATIVES = 1000
_INITIAL = 10
_GROWTH = 0.05
_SLOW = 5
"""A selection is slow once it has taken this many times the runs of its first stage."""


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
    initial: int = _INITIAL,
    growth: float = _GROWTH,
    max_replications: int = MAX_REPLICATIONS,
    paper_rules: bool = False,
) -> Iterator[Snapshot]:
    """Find the `top` best alternatives, or with `top=None` rank them all.

    Each of K intervals has level 1 - α/K. An alternative gets more data while its interval is too
    wide and overlaps a leader's. For a ranking, an overlap with any other interval counts.

    If the explorer has common random numbers, intervals for the paired differences decide instead.
    The contenders get more data while such an interval holds 0, and its half-width exceeds the sum
    of the two alternatives' goals. Their own intervals need not meet the goal.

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
        The least proportion by which a sample grows at each stage. One that is far from the goal
        grows by up to a half.
    max_replications : int, optional
        The largest number of replications at each point.
    paper_rules : bool, optional
        Use MacNair and Welch's own rules, as `reproduce` does. They take t intervals, grow
        each sample by exactly `growth`, and never pair the replications.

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
    goal = Goal.of(precision, half_width, level, initial, max_replications, paper_rules)
    top = None if top is None else check_int("top", top, 1, k)
    growth = check_float("growth", growth)
    paired = explorer.common_random_numbers and not paper_rules
    rule = (PairedRule if paired else OverlapRule)(k, sign, top, goal, growth)
    name, index = chosen_response(explorer, response, alternatives[0])
    found: dict[int, SnapshotRow] = {}
    while True:
        explorer.collect([alternatives[i] for i in rule.wanted], list(rule.wanted.values()))
        samples = {i: explorer.outputs(alternatives[i], n)[index] for i, n in rule.wanted.items()}
        rule.observe(samples)
        sampled = rule.goal.rows([(alternatives[i], name, sample) for i, sample in samples.items()])
        found.update(zip(samples, sampled, strict=True))
        rows = [row._replace(selected=bool(top and rule.contending[i])) for i, row in found.items()]
        if not rule.wanted:
            break
        message = f"{rule.contending.sum()} of {k} in contention."
        yield Snapshot(rows, message, differences=rule.differences(), notes=_notes(rows, rule))

    unsettled = [rows[i] for i in np.flatnonzero(rule.unsettled)]
    tiers = [] if top else rule.tiers()
    if top:
        message = selection_message(rows, top, capped=bool(unsettled))
    else:
        message = _ranking_message(rows, tiers, paired)
    if unsettled:
        message = f"{goal.shortfall(unsettled)} {message}"
    yield Snapshot(
        rows,
        message,
        done=True,
        reached=not unsettled,
        differences=rule.differences(),
        tiers=tiers,
        notes=_notes(rows, rule),
    )


def select_as_procedure(
    sample: Callable[[int, int], Floats],
    systems: int,
    delta: float,
    level: float,
    *,
    paired: bool = False,
) -> int:
    """Apply the rule of `select` to find the largest mean to within `delta`, and return its index.

    ``sample(i, m)`` gives m more values of system i. With `paired`, the systems' values share their
    random numbers. Either way, the rule is that of ``select(best="max", half_width=delta / 2)``.
    """
    count = check_int("systems", systems, 2, MAX_ALTERNATIVES)
    half_width = check_float("delta", delta, above=0) / 2
    goal = Goal.of(None, half_width, level, _INITIAL, MAX_REPLICATIONS)
    rule = (PairedRule if paired else OverlapRule)(count, 1, 1, goal, _GROWTH)
    drawn = [np.empty(0)] * count
    while rule.wanted:
        for i, n in rule.wanted.items():
            drawn[i] = np.concatenate([drawn[i], sample(i, n - len(drawn[i]))])
        rule.observe({i: drawn[i] for i in rule.wanted})
    return int(rule.order[0])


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


def notes_on_unequal_sizes(rows: Sequence[SnapshotRow]) -> list[str]:
    """With common random numbers, the rows alone can seem to contradict the decision."""
    if len({row.n for row in rows}) == 1:
        return []
    return ["Do not compare estimates of different n: the decision uses the shared replications."]


def _notes(rows: list[SnapshotRow], rule: SelectionRule) -> list[str]:
    if isinstance(rule, PairedRule):
        return notes_on_unequal_sizes(rows)
    slow = sum(row.n for row in rows) >= _SLOW * rule.goal.initial * len(rows)
    if slow and not rule.goal.paper_rules:
        return [f"With {argument('common_random_numbers', True)}, this may take far fewer runs."]
    return []


def _ranking_message(rows: list[SnapshotRow], tiers: list[list[int]], paired: bool) -> str:
    labels = row_labels(rows)
    text = " > ".join(" ~ ".join(labels[i] for i in tier) for tier in tiers)
    unresolved = "a difference may be 0" if paired else "intervals overlap"
    return f"From best to worst (~ where {unresolved}): {text}."
