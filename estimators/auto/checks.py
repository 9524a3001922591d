"""Check the assumptions of an interval for replications or for terminating runs."""

from contextlib import suppress

import numpy as np

from ..._runtime.checks import InputError
from ..core.inputs import Floats
from ..core.interval import Flag
from ..core.series import Series
from ..entry import MethodEntry
from ..estimands import Estimand
from ..independent.student import t_interval
from ..runs import Runs
from ..several_runs.convergence import diagnose, one_is_stuck
from ..warmup.detection import bin_width, common_truncations
from ..warmup.transient import cut_moves_means, starts_differ
from .choice import recommended
from .dependence import evidence_of_correlation, exact_repeats
from .diagnostics import Code, Diagnostic, from_flags

# These bound the time that the checks take on large tables.
_MAX_RUNS_EXAMINED = 300
_MAX_RANKED = 10_000
_VALUES_COMPARED = 200
# Runs that change less often than this may begin alike by chance.
_MIN_CHANGES = 30
_Z_95 = 1.96  # the skewness is tested at 5%; for normal values its variance is about 6 / n


def of_replications(runs: Runs, method: MethodEntry) -> list[Diagnostic]:
    """Whether the values repeat, are correlated, or are too skewed for `method`."""
    values = runs.values
    n = len(values)
    diagnostics = []
    if copies := exact_repeats(values):
        diagnostics.append(Diagnostic(Code.REPEATED_REPLICATIONS, {"copies": copies, "n": n}))
    elif evidence := evidence_of_correlation([runs], transform=_ranks):
        diagnostics.append(Diagnostic(Code.NOT_INDEPENDENT, {"evidence": evidence}))
    if method.function is t_interval:
        skewness = Series.of(values, minimum=2, method=method.name).moments()[1][0]
        significant = skewness**2 > _Z_95**2 * 6 / n
        breaks_cochrans_rule = n < 28 + 25 * skewness**2
        if significant and breaks_cochrans_rule:
            diagnostics.append(Diagnostic(Code.SKEWED, {"skewness": skewness}))
    return diagnostics


def _ranks(values: Floats) -> Floats:
    """Rank the values, so that two large neighbours in a skewed sample do not look correlated."""
    if len(values) > _MAX_RANKED:
        return values
    ordered = np.sort(values)
    return (np.searchsorted(ordered, values) + np.searchsorted(ordered, values, "right")) / 2


def of_repeated_runs(runs: Runs) -> list[Diagnostic]:
    """Report runs that begin with the same varying values, whatever their lengths."""
    examined = runs.subset(0, _MAX_RUNS_EXAMINED)
    starts = [run[:_VALUES_COMPARED] for run in examined.split(examined.values)]
    varied = [run.tobytes() for run in starts if np.count_nonzero(np.diff(run)) >= _MIN_CHANGES]
    copies = len(varied) - len(set(varied))
    return [Diagnostic(Code.REPEATED_RUNS, {"copies": copies})] if copies else []


def of_terminating_runs(runs: Runs, estimand: Estimand, level: float) -> list[Diagnostic]:
    """Whether the runs have an initial transient, disagree, or include one that is stuck."""
    examined = estimand.warmup_series(runs).subset(0, _MAX_RUNS_EXAMINED)
    series = examined.binned(bin_width(examined))
    if len(series) < 2 or np.ptp(examined.values) == 0:  # means of a constant differ by rounding
        return []
    size = max(max(run.max(), -run.min()) for run in series)
    if 0 < size < 1e-100 or size > 1e100:  # squares would leave the range of floats
        series = [run / size for run in series]
    means = np.array([run.mean() for run in series])
    # The half-width of the mean sets the scale, whatever the estimand.
    half_width = 2 * means.std(ddof=1) / np.sqrt(runs.count)
    cut = common_truncations([series])[0].cut
    long_runs = [run for run in series if len(run) > cut]
    (diagnosis,) = diagnose([[run[cut:] for run in long_runs]])
    short = bool(diagnosis & Flag.RUNS_TOO_SHORT)
    biased = cut_moves_means(long_runs, cut, half_width) or starts_differ(series, half_width, short)
    flags = diagnosis & Flag.RUNS_DISAGREE
    if biased and short:  # such runs cannot estimate their own variance
        flags = Flag(0)
    # A ratio's linearised values move with the denominators, even where the numerators are stuck.
    raw = runs.subset(0, _MAX_RUNS_EXAMINED)
    if one_is_stuck(series if runs.denominators is None else raw.split(raw.values)):
        flags |= Flag.STUCK_RUN
    diagnostics = from_flags(flags)
    if biased:
        diagnostics.append(_initial_transient(runs, estimand, level))
    return diagnostics


def _initial_transient(runs: Runs, estimand: Estimand, level: float) -> Diagnostic:
    """The diagnostic carries the steady-state answer, unless the runs are too short for one."""
    steady_state = None
    with suppress(InputError):
        method = recommended(runs.layout, estimand, runs.times is not None)
        steady_state = method.apply(runs, estimand, level)
    return Diagnostic(Code.INITIAL_TRANSIENT, {"steady_state": steady_state})
