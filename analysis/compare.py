"""`compare`: which of several systems is best."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd

from .._runtime.checks import InputError, check_choice, check_int
from ..estimators.auto.decision import answer
from ..estimators.auto.sample_size import length_factor, more_replications
from ..estimators.comparisons import pairwise
from ..estimators.comparisons.best import pooled_half_width
from ..estimators.core.inputs import Floats
from ..estimators.core.interval import Flag, describe
from ..estimators.estimands import Estimand
from ..estimators.runs import Layout
from .analyze import estimand_in_words, warnings_of
from .options import Names, Note, Numbers, Options
from .pairwise_estimates import (
    PairwiseEstimates,
    from_intervals,
    from_replications,
    replications_of,
)
from .report.wording import Rankings
from .results import Ranking
from .structure.alternatives import Alternatives, find_alternatives
from .structure.measurements import arrange, choose_layouts

# Every pair of systems gets a half-width, so the work grows as the square of their number.
_MAX_SYSTEMS = 1000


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
    candidates to the least ``D[i, j] + w[i, j]``, and is extended to hold 0.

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
    options = Options.among(locals())
    notes: dict[str, None] = {}
    rankings = [
        _rank(title, alternatives, estimand, options, best, paired)
        for title, alternatives in find_alternatives(data, options, notes.setdefault).items()
        for estimand in options.estimands
    ]
    if note:
        for text in notes:
            note(text)
    return Rankings(rankings)


def _rank(
    title: str,
    alternatives: Alternatives,
    estimand: Estimand,
    options: Options,
    best: str,
    paired: bool | None,
) -> Ranking:
    check_int("the number of systems", len(alternatives), 2, _MAX_SYSTEMS)
    alternatives, left_out = _with_enough_data(alternatives)
    alternatives = _weighted_alike(alternatives)
    choices = choose_layouts(list(alternatives.values()), options, paired=bool(paired))
    run_evidence = next((why for layout, why in choices if layout is Layout.ONE_RUN), None)
    by_intervals = run_evidence is not None or not estimand.is_smooth
    level = options.level
    if by_intervals:
        level = pairwise.level_of_each(level, len(alternatives))

    answers = []
    samples = {}
    warnings = {}
    words = []
    for (name, measurement), choice in zip(alternatives.items(), choices, strict=True):
        with _errors_naming(name):
            arranged = arrange(measurement, choice, options)
            found = answer(
                arranged.runs, replace(arranged.question(estimand, options), level=level)
            )
            if not by_intervals:
                samples[name] = replications_of(measurement, arranged, estimand, options)
        answers.append(found)
        warnings[name] = warnings_of(measurement, arranged, found, estimand, options)
        words.append(estimand_in_words(arranged, estimand, options))

    if by_intervals:
        pairs = from_intervals(answers, run_evidence, paired)
    else:
        pairs = from_replications(samples, options, paired)
    remarks = *left_out, *_naming_systems(warnings), *pairs.remarks
    pairs = replace(pairs, reason=pairs.reason + _weights_in_words(alternatives), remarks=remarks)
    return _ranking(title, list(alternatives), pairs, words[0], options, best)


def _ranking(
    title: str,
    names: list[str],
    pairs: PairwiseEstimates,
    estimand: str,
    options: Options,
    best: str,
) -> Ranking:
    versus = pairwise.versus_best(pairs.estimates, pairs.half_widths, best)
    half_width = float(pairs.half_widths[~np.eye(len(names), dtype=bool)].max())
    remarks = list(pairs.remarks)
    if half_width == 0:
        remarks += describe(Flag.NO_VARIATION.value)
    systems = {
        "system": names,
        "n": pairs.sizes,
        "mean": pairs.estimates,
        "difference": versus.difference,
        "low": versus.low,
        "high": versus.high,
    }
    leader = pairs.estimates.min() if best == "min" else pairs.estimates.max()
    goal = options.goal(leader)
    systems |= _advice(half_width, goal, pairs)
    candidates = tuple(compress(names, versus.candidates))
    return Ranking(
        column=title,
        best=candidates[0] if len(candidates) == 1 else None,
        candidates=candidates,
        systems=pd.DataFrame(systems | {"half_width": versus.half_width}),
        half_width=half_width,
        level=options.level,
        paired=pairs.paired_values is not None,
        reason=pairs.reason,
        more_if_spherical=_more_if_spherical(pairs.paired_values, goal, options.level),
        warnings=tuple(dict.fromkeys(remarks)),
        estimand=estimand,
        direction=best,
    )


@contextmanager
def _errors_naming(system: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{system}: {error}") from None


def _with_enough_data(alternatives: Alternatives) -> tuple[Alternatives, list[str]]:
    """The systems that have two values or more, and a remark on each of the others."""
    small = [name for name, own in alternatives.items() if len(own.rows.values) < 2]
    if len(alternatives) - len(small) < 2:
        raise InputError(
            f"a comparison needs at least 2 replications of each system; {small[0]} has 1"
        )
    remarks = [f"{name} was left out, as it has only one value" for name in small]
    return {name: own for name, own in alternatives.items() if name not in small}, remarks


def _weighted_alike(alternatives: Alternatives) -> Alternatives:
    """A quiet system's log may not show how to weight it, so the surest weighting holds for all."""
    weightings = [own.weighting for own in alternatives.values() if own.weighting]
    if not weightings:
        return alternatives
    surest = max(weightings, key=lambda weighting: (weighting.settled, weighting.by_time))
    return {
        name: replace(own, weighting=surest) if own.weighting else own
        for name, own in alternatives.items()
    }


def _weights_in_words(alternatives: Alternatives) -> str:
    first = next(iter(alternatives.values()))
    if first.weighting is None:
        return ""
    return f"; weighted by {'time' if first.by_time else 'rows'}, as {first.weighting.reason}"


def _naming_systems(warnings: dict[str, list[str]]) -> list[str]:
    """Each warning once, with the systems that it concerns unless it concerns them all."""
    concerned: dict[str, list[str]] = {}
    for name, own in warnings.items():
        for warning in own:
            concerned.setdefault(warning, []).append(name)
    return [
        warning if len(names) == len(warnings) else f"in {', '.join(names)}, {warning}"
        for warning, names in concerned.items()
    ]


def _advice(half_width: float, goal: float | None, pairs: PairwiseEstimates) -> dict[str, list]:
    if goal is None:
        return {}
    if pairs.long_runs:
        return {"length_factor": [length_factor(half_width, goal)] * len(pairs.sizes)}
    more = [more_replications(half_width, goal, n, stein=True) for n in pairs.sizes]
    return {"more_replications": more}


def _more_if_spherical(values: Floats | None, goal: float | None, level: float) -> int | None:
    if values is None or goal is None or len(values) < 3:
        return None
    half_width = float(pooled_half_width(values, level))
    return more_replications(half_width, goal, values.shape[1], stein=True)
