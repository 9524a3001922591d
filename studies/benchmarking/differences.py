"""The table of paired differences."""

from collections.abc import Sequence
from typing import Any

from scipy.special import ndtri

from ...presentation.tables import MARK, Entry, Table
from .findings import Findings
from .layout import NONE, method_names, number
from .ranking import over_scenarios
from .wording import setting

_ROUNDING = 1e-12


def paired_table(result: Findings, terminal: bool = False) -> Table:
    """Several plug-ins are compared with each other, and with the leading baselines."""
    pairs = _pairs(result)
    critical = float(-ndtri(0.025 / max(1, len(pairs))))
    names = method_names(result, terminal)
    gaps = _gaps(result, pairs)
    measures = {"calibrated width": "+.2f", "coverage": "+.3f", "score": "+.3f"}
    shown = [one for one in measures if any(one in found for found in gaps.values())]
    judged = [one for one in shown if one != "coverage"] if terminal else []
    rows = [
        [
            *(names[name] for name in pair),
            *(_difference(found.get(one), measures[one], critical) for one in shown),
            *(_verdict(found.get(one), critical) for one in judged),
        ]
        for pair, found in gaps.items()
    ]
    clear = "Verdicts are" if terminal else f"{MARK} Clearly not 0,"
    return Table(
        f"Paired differences, the method minus its rival on the same paths: {setting(result)}.",
        ["method", "rival", *shown, *(f"by {one.split()[0]}" for one in judged)],
        rows,
        labels=2,
        note="Over the scenarios that both ran, with standard errors in brackets. A negative "
        f"difference of width or score favours the method. {clear} at 5% for a whole column.",
    )


def _pairs(result: Findings) -> list[tuple[str, str]]:
    """Each pair once."""
    ranked = result.leaderboard["estimator"].tolist()
    own = result.paired["estimator"].unique().tolist()
    others = [name for name in ranked if name not in own]
    if len(own) > 1:
        others = others[:3]
    return [(one, other) for at, one in enumerate(own) for other in own[at + 1 :] + others]


def _gaps(
    result: Findings, pairs: Sequence[tuple[str, str]]
) -> dict[Any, dict[str, tuple[float, float]]]:
    gaps: dict[Any, dict] = {pair: {} for pair in pairs}
    numbers = result.paired[["difference", "se"]].to_numpy(float)
    places: Any = result.paired.groupby(["estimator", "baseline", "measure"]).indices
    for (own, other, measure), rows in places.items():
        if (own, other) in gaps:
            gaps[own, other][measure.removeprefix("relative_")] = over_scenarios(*numbers[rows].T)
    for own, other, *gap in result.calibrated_differences.itertuples(index=False):
        if (own, other) in gaps:
            gaps[own, other]["calibrated width"] = gap
    return {pair: found for pair, found in gaps.items() if found}


def _difference(gap: tuple[float, float] | None, form: str, critical: float) -> Entry:
    if gap is None:
        return Entry(NONE)
    difference, se = gap
    return Entry(number(difference, form), number(se, form.lstrip("+")), _is_clear(gap, critical))


def _verdict(gap: tuple[float, float] | None, critical: float) -> str:
    if gap is None:
        return NONE
    if not _is_clear(gap, critical):
        return "unclear"
    return "better" if gap[0] < 0 else "worse"


def _is_clear(gap: tuple[float, float], critical: float) -> bool:
    difference, se = gap
    return bool(abs(difference) > max(critical * se, _ROUNDING))
