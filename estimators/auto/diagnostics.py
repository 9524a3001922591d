"""Reasons to doubt an interval that treats replications, or whole runs, as independent draws."""

import numpy as np
from scipy.special import stdtrit

from ..._runtime.checks import InputError
from ..core.inputs import Floats
from ..core.interval import Flag, Interval, describe
from ..core.series import Series
from ..entry import MethodEntry
from ..independent.student import t_interval
from ..runs import Runs
from ..several_runs.common_warmup import common_warmup
from ..several_runs.diagnostics import diagnose, one_is_stuck
from .choice import recommended
from .cutting import evenly_spaced, first_runs
from .dependence import correlation, exact_repeats
from .question import Question

_MOST_RUNS_EXAMINED = 300
_MOST_RANKED = 10_000
_HEADS = 0.02, 0.1, 0.25
_FALSE_ALARMS = 0.01
# A bias counts from this share of the half-width. That of a run's head alone is a lower bound.
# Both were chosen on the development half of the pipeline study.
_BIAS = 0.25
_BIAS_OF_A_HEAD = 0.15


def of_replications(values: Floats, method: MethodEntry | None = None) -> list[str]:
    doubts = []
    if repeats := exact_repeats(values):
        doubts.append(
            f"{repeats:,} of the {len(values):,} replications repeat others exactly, as when a "
            "seed is used twice; copies make the interval too narrow"
        )
    elif evidence := correlation(_ranks(values)):
        doubts.append(f"{evidence}, so an interval for independent values may mislead")
    if method is not None and method.function is t_interval:
        n = len(values)
        skewness = Series.of(values, minimum=2, method=method.name).moments()[1][0]
        if skewness**2 > max(1.96**2 * 6 / n, (n - 28) / 25):
            doubts.append(
                f"the values are skewed ({skewness:.1f}) for so few: add more, or leave out "
                "--method"
            )
    return doubts


def _ranks(values: Floats) -> Floats:
    """Two large values side by side would otherwise pass for correlation in a skewed sample."""
    if len(values) > _MOST_RANKED:
        return values
    ordered = np.sort(values)
    return (np.searchsorted(ordered, values) + np.searchsorted(ordered, values, "right")) / 2


def of_copied_runs(runs: Runs) -> list[str]:
    """Runs that begin with the same varied values, however long each went on."""
    examined = first_runs(runs, _MOST_RUNS_EXAMINED)
    heads = [run[:200] for run in np.split(examined.values, np.cumsum(examined.lengths)[:-1])]
    varied = [head.tobytes() for head in heads if np.count_nonzero(np.diff(head)) >= 30]
    copies = len(varied) - len(set(varied))
    if not copies:
        return []
    return [
        f"{copies:,} of the runs repeat others exactly, as when a seed is used twice; copies make "
        "the interval too narrow"
    ]


def of_whole_runs(runs: Runs, question: Question) -> list[str]:
    """Whether the runs start away from where they settle, disagree, or hold one that is stuck."""
    series, _ = evenly_spaced(first_runs(runs, _MOST_RUNS_EXAMINED))
    if len(series) < 2:
        return []
    size = max(max(run.max(), -run.min()) for run in series)
    if 0 < size < 1e-100 or size > 1e100:  # squares would leave the range of floats
        series = [run / size for run in series]
    means = np.array([run.mean() for run in series])
    # The half-width of the mean sets the scale, whatever the estimand.
    scale = 2 * means.std(ddof=1) / np.sqrt(runs.count)
    cut = common_warmup(series).cut
    lasting = [run for run in series if len(run) > cut]
    (diagnosis,) = diagnose([[run[cut:] for run in lasting]])
    short = bool(diagnosis & Flag.RUNS_TOO_SHORT)
    biased = _warmup_matters(lasting, cut, scale) or _head_differs(series, scale, short)
    flags = diagnosis & Flag.RUNS_DISAGREE
    if biased and short:  # such runs cannot show their own fluctuations
        flags = Flag(0)
    if one_is_stuck(series):
        flags |= Flag.STUCK_RUN
    doubts = list(describe(flags.value))
    if biased:
        doubts.append(_transient_in_words(_steady_state(runs, question)))
    return doubts


def _warmup_matters(series: list[Floats], cut: int, scale: float) -> bool:
    """MSER often cuts far more than a slight transient needs, and the means then move by chance."""
    if cut == 0 or len(series) < 2:
        return False
    kept = np.array([run[cut:].mean() for run in series])
    shifts = np.array([run.mean() for run in series]) - kept
    shift = abs(shifts.mean())
    if shift > scale or np.sqrt(np.mean(shifts**2)) > kept.std(ddof=1):
        return True
    return shift > _BIAS * scale and _is_clear(shifts, _FALSE_ALARMS)


def _is_clear(gaps: Floats, significance: float) -> bool:
    """The two-sided t test that their mean is 0."""
    critical = -stdtrit(len(gaps) - 1, significance / 2)
    return bool(abs(gaps.mean()) > critical * gaps.std(ddof=1) / np.sqrt(len(gaps)))


def _steady_state(runs: Runs, question: Question) -> Interval | None:
    try:
        return recommended(runs, question.estimand).apply(runs, question.estimand, question.level)
    except InputError:  # the runs are too short for it
        return None


def _head_differs(series: list[Floats], scale: float, short: bool) -> bool:
    """Paired t tests of each run's head against its second half. Many short runs pass MSER.

    In runs that are `short` for their memory a start lasts, so weaker evidence of it is enough.
    """
    series = [run for run in series if len(run) >= 4]
    if len(series) < 3:
        return False
    late = np.array([run[len(run) // 2 :].mean() for run in series])
    significance = 5 * _FALSE_ALARMS if short else _FALSE_ALARMS
    for share in _HEADS:
        gaps = np.array([run[: max(1, int(share * len(run)))].mean() for run in series]) - late
        matters = short or share * abs(gaps.mean()) > _BIAS_OF_A_HEAD * scale
        if matters and _is_clear(gaps, significance / len(_HEADS)):
            return True
    return False


def _transient_in_words(settled: Interval | None) -> str:
    start = (
        "the runs start away from where they settle. This answer is for whole runs, which is right "
        "if they are meant to end (a day, a project)"
    )
    if settled is None:
        return f"{start}; they are too short to show the steady state"
    found = f"{settled.estimate:.6g}, from {settled.low:.6g} to {settled.high:.6g}"
    text = f"{start}; --steady-state gives {found}"
    if settled.flags & (Flag.RUNS_TOO_SHORT | Flag.DRIFTING):
        return f"{text}, but that needs longer runs to be trusted"
    return text
