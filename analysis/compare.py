"""`compare`: which of several systems is best."""

from typing import Any

from .._runtime.checks import check_choice
from .options import Names, Note, Numbers, Options, listed
from .ranking import rank
from .report.wording import Rankings
from .results import Ranking
from .structure.alternatives import contests


def compare(
    data: Any,
    *,
    best: str,
    column: Names = None,
    system: Names = None,
    by: str | None = None,
    paired: bool | None = None,
    half_width: float | None = None,
    level: float = 0.95,
    missing: str = "error",
    note: Note | None = None,
    assume: str | None = None,
    warmup: int | None = None,
    quantile: Numbers = None,
    above: Numbers = None,
    per: str | None = None,
    weight: str | None = None,
    clock: str | None = None,
    steady_state: bool = False,
    warmup_time: float | None = None,
    precision: float | None = None,
) -> list[Ranking]:
    """Multiple comparisons with the best, for each measurement.

    Parameters
    ----------
    data : mapping or DataFrame
        From each system to its values or its table; or a table with a column for each system; or
        one whose settings, or `system` columns, tell the systems apart.
    best : {"min", "max"}
        Whether the smallest or the largest wins.
    column, system, by, missing, note, assume, warmup
        As for `analyze`.
    paired : bool, optional
        By default, systems are paired by replication label if they share most of them.
    half_width, precision : float, optional
        Say how much more data this half-width would take, for every pair. `precision` is relative
        to the best estimate.
    level : float
        The confidence level of all of one ranking's intervals together.
    quantile, above, per, weight, clock, steady_state, warmup_time
        As for `analyze`.

    Returns
    -------
    list of Ranking
        One for each measurement and estimand. A notebook shows them as tables.

    Notes
    -----
    With ``D[i, j]`` the difference of two estimates, and ``w[i, j]`` its one-sided half-width at
    level ``1 - α / (k - 1)``, system ``i`` may be the largest if ``D[i, j] + w[i, j] > 0`` for
    every other ``j``. Its interval runs from the least ``D[i, j] - w[j, i]`` over the other
    candidates to the least ``D[i, j] + w[i, j]``, and is stretched to hold 0.

    References
    ----------
    Hsu (1984), Annals of Statistics 12, cited at second hand.

    Examples
    --------
    >>> import simcover
    >>> costs = {"a": [10.1, 10.3, 9.9, 10.2], "b": [10.6, 10.9, 10.4, 10.8], "c": [31, 52, 40, 45]}
    >>> simcover.compare(costs, best="min")[0].best
    'a'
    """
    check_choice("best", best, ("min", "max"))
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
    notes: dict[str, None] = {}
    rankings = [
        rank(title, contest, estimand, options, best, paired)
        for title, contest in contests(data, options, notes.setdefault).items()
        for estimand in options.estimands
    ]
    if note:
        for text in notes:
            note(text)
    return Rankings(rankings)
