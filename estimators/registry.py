"""Every method, by the name that commands and leaderboards use."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

from .core.interval import Interval
from .entry import MethodEntry, RegistryEntry
from .estimands import Mean, Quantile, Ratio, ShareAbove
from .independent.beyond_t import confidence_sequence, willink
from .independent.binomial import wilson
from .independent.bootstrap import bca, bootstrap_t
from .independent.order_statistics import order_statistic_interval
from .independent.ratios.classical import delta_ratio, fieller, jackknife_ratio
from .independent.ratios.recommended import ratio_interval
from .independent.skewed import replication_interval
from .independent.student import t_interval
from .one_run.batches.batch_means import batch_means
from .one_run.batches.labatch import abatch, lbatch
from .one_run.batches.modified import ar2_batch_means, autocorrelation_batch_means
from .one_run.batches.n_skart import n_skart
from .one_run.batches.overlapping import lugsail, overlapping_batch_means
from .one_run.low_frequency.mean import MINIMUM_LENGTH, mean_interval, share_interval
from .one_run.quantiles import batches, ess_beta
from .one_run.quantiles.fquest import fquest
from .one_run.quantiles.inversion import quantile_interval, time_quantile_interval
from .one_run.ratios import batched_delta_ratio, run_ratio_interval
from .one_run.regenerative import regenerative
from .one_run.spectrum.autoregressive import ar_spectrum
from .one_run.spectrum.gamma import gamma_method
from .one_run.spectrum.lag_windows import bartlett, tukey_hanning
from .one_run.spectrum.scpc import scpc
from .one_run.spectrum.spectral import cosine, geyer, heidelberger_welch
from .one_run.standardised_series.area import area, cramer_von_mises
from .one_run.standardised_series.lp_norm import lp_interval
from .one_run.time_averages.baselines import row_average, time_batch_means, time_geyer
from .one_run.time_averages.recommended import time_average_interval, time_share_interval
from .runs import Layout
from .selection.kn import kn
from .selection.ocba import ocba
from .selection.sampling import MIN_INITIAL
from .selection.two_stage import nsgs, rinott
from .sequential.hoad import hoad
from .sequential.long_run import FIRST_LOOK, law_carson, sequential_mean_interval
from .sequential.replications import nadas, relative_width
from .sequential.skart import skart
from .several_runs import classical, steady_state
from .several_runs.firquest import firquest
from .several_runs.terminating import terminating_quantile, terminating_time_quantile
from .warmup import equilibration
from .warmup.bias_tests import GEWEKE_MIN_LENGTH, geweke_test, schruben_test, variance_ratio_test
from .warmup.truncation import (
    Truncation,
    after_warmup,
    confirmed_mser,
    cut_by_test,
    fixed_cut,
    mser,
)

_AnyEntry = TypeVar("_AnyEntry", bound=RegistryEntry)


def _entry(
    function: Callable[..., Interval],
    display_name: str,
    citation: str = "simcover",
    least_length: int = MINIMUM_LENGTH,
    **fields: Any,
) -> MethodEntry:
    """An entry, which is named after its function unless `fields` has a name."""
    return MethodEntry(
        fields.pop("name", None) or function.__name__,
        function,
        display_name=display_name,
        citation=citation,
        least_length=least_length,
        **fields,
    )


_replications = partial(_entry, takes=Layout.REPLICATIONS)
_one_run = partial(_entry, takes=Layout.ONE_RUN)
_several_runs = partial(_entry, takes=Layout.SEVERAL_RUNS)
_our_one_run = partial(_one_run, recommended=True, judges_length=True)
_our_several_runs = partial(_our_one_run, takes=Layout.SEVERAL_RUNS, removes_warmup=True)
_standardised = partial(_one_run, least_length=32)
_batch_quantiles = partial(_one_run, least_length=2 * batches.BATCHES, estimates=(Quantile,))
_replicated_ratio = partial(_replications, least_length=2, estimates=(Ratio,))

_STANDARD = "standard method"
_FLEGAL = "as in Flegal and Jones (2010)"
_GOLDSMAN = "Goldsman, Schruben and Swain"
_TOKOL = "Tokol and others, as stated by Ockerman and Goldsman"

_INDEPENDENT = (
    _replications(replication_interval, "simcover (replications)", "simcover", 2, recommended=True),
    _replications(t_interval, "Student's t", "Student", 2, aliases=("t",)),
    _replications(willink, "Willink", "Willink", 3),
    _replications(confidence_sequence, "Confidence sequence", "Waudby-Smith and others", 10),
    _replications(wilson, "Wilson", "Wilson", 2, estimates=(ShareAbove,)),
    _replications(bootstrap_t, "Bootstrap-t", "Efron", 3),
    _replications(bca, "BCa bootstrap", "Efron", 3),
    _replications(
        order_statistic_interval,
        "Order statistics",
        "Thompson",
        2,
        estimates=(Quantile,),
        recommended=True,
    ),
)

_MEAN_INTERVAL = _our_one_run(mean_interval, "simcover", estimates=(Mean,))
_BATCH_MEANS = _one_run(
    batch_means, "Batch means (20)", _STANDARD, 20, name="batch_means_20", aliases=("batch_means",)
)
_MEANS_OF_ONE_RUN = (
    _MEAN_INTERVAL,
    _our_one_run(share_interval, "simcover, share", estimates=(ShareAbove,)),
    _our_one_run(time_average_interval, "simcover, time average", estimates=(Mean,), timed=True),
    _our_one_run(
        time_share_interval, "simcover, share of time", estimates=(ShareAbove,), timed=True
    ),
    _one_run(time_batch_means, "20 batches of time", _STANDARD, timed=True),
    _one_run(time_geyer, "Geyer on bins of time", "Geyer", timed=True),
    _one_run(row_average, "Average of rows (biased)", "a common mistake", timed=True),
    _one_run(
        partial(batch_means, batches=5), "Batch means (5)", _STANDARD, 5, name="batch_means_5"
    ),
    _BATCH_MEANS,
    _one_run(ar2_batch_means, "AR(2) batch means", "Lee and Azadivar", 20),
    _one_run(autocorrelation_batch_means, "Autocorrelation batch means", "Lee and Azadivar", 20),
    _one_run(overlapping_batch_means, "Overlapping batch means", _STANDARD, 40),
    _standardised(area, "Area", "Schruben (1983)"),
    _standardised(partial(area, weight="quadratic"), "Area f₂", _STANDARD, name="area_f2"),
    _standardised(
        partial(area, weight="quadratic", overlapping=True),
        "Overlapping area f₂",
        _STANDARD,
        name="overlapping_area_f2",
    ),
    _standardised(cramer_von_mises, "Cramér–von Mises", "Goldsman, Kang and Seila"),
    _standardised(
        partial(cramer_von_mises, weight="quadratic"),
        "Cramér–von Mises g₂",
        _STANDARD,
        name="cramer_von_mises_g2",
    ),
    _standardised(
        partial(cramer_von_mises, weight="quadratic", overlapping=True),
        "Overlapping Cramér–von Mises g₂",
        _STANDARD,
        name="overlapping_cramer_von_mises_g2",
    ),
    _standardised(partial(lp_interval, p=1, k=1), "L₁ area", _TOKOL, name="lp_area"),
    _standardised(partial(lp_interval, p=math.inf), "Supremum norm", _TOKOL, name="lp_sup"),
    _one_run(lugsail, "Lugsail", "Vats and Flegal", 20),
    _one_run(bartlett, "Bartlett window", _FLEGAL, 4),
    _one_run(tukey_hanning, "Tukey–Hanning window", _FLEGAL, 4),
    _one_run(geyer, "Geyer", "Geyer", 4),
    _one_run(cosine, "Cosine series", _STANDARD, 4),
    _one_run(heidelberger_welch, "Heidelberger–Welch", "Heidelberger and Welch", 100),
    _one_run(n_skart, "N-Skart", "Tafazzoli, Steiger and Wilson", 1280),
    _one_run(gamma_method, "Γ method", "Wolff, as in pyerrors", 5),
    _one_run(ar_spectrum, "AR spectrum", "R's coda", 12),
    _one_run(lbatch, "LBATCH", "Fishman and Yarberry", 3),
    _one_run(abatch, "ABATCH", "Fishman and Yarberry", 3),
    _one_run(scpc, "SCPC", "Müller and Watson", 4),
)

_SEVERAL_RUNS = (
    _several_runs(classical.replication_deletion, "Replication and deletion", _STANDARD, 2),
    _our_several_runs(steady_state.runs_mean_interval, "simcover (several runs)"),
    _our_several_runs(
        steady_state.runs_quantile_interval,
        "simcover (quantile, several runs)",
        estimates=(Quantile,),
    ),
    _our_several_runs(
        steady_state.runs_time_quantile_interval,
        "simcover (quantile in time, several runs)",
        estimates=(Quantile,),
        timed=True,
    ),
    _our_several_runs(
        steady_state.runs_ratio_interval, "simcover (ratio, several runs)", estimates=(Ratio,)
    ),
    _our_several_runs(
        steady_state.runs_time_average_interval, "simcover (time average, several runs)", timed=True
    ),
    _several_runs(
        classical.replicated_batch_means, "Replicated batch means", "Argon and Andradóttir", 10
    ),
    _several_runs(classical.t_on_run_means, "t on the runs' means", "Student", 1),
    _several_runs(
        classical.t_on_run_quantiles,
        "t on the runs' quantiles",
        "Student",
        1,
        estimates=(Quantile,),
    ),
    _several_runs(
        firquest,
        "FIRQUEST",
        "Lolos and others",
        50,
        estimates=(Quantile,),
        removes_warmup=True,
        equal_runs=True,
    ),
    _several_runs(
        classical.t_on_run_time_averages, "t on the runs' time averages", "Student", 2, timed=True
    ),
    _several_runs(
        classical.delta_on_totals,
        "Delta method on the runs' totals",
        "Cochran",
        1,
        estimates=(Ratio,),
    ),
    _several_runs(
        terminating_quantile,
        "simcover (quantile, terminating runs)",
        least_length=1,
        estimates=(Quantile,),
    ),
    _several_runs(
        terminating_time_quantile,
        "simcover (quantile in time, terminating runs)",
        least_length=2,
        estimates=(Quantile,),
        timed=True,
    ),
)


def _after(
    rule: Callable[..., Truncation], name: str, display_name: str, citation: str, least_length: int
) -> list[MethodEntry]:
    """The entries for two intervals after a warm-up `rule`, which needs `least_length` values."""
    return [
        replace(
            method,
            name=f"{name}+{method.name}",
            function=partial(after_warmup, method=method.function, rule=rule),
            display_name=f"{display_name} + {method.display_name}",
            citation=f"rule: {citation}; interval: {method.citation}",
            # A rule may cut half the run.
            least_length=max(least_length, 2 * method.least_length),
            aliases=(),
            recommended=False,
            removes_warmup=True,
        )
        for method in (_MEAN_INTERVAL, _BATCH_MEANS)
    ]


_schruben_rule = partial(cut_by_test, test=schruben_test)
_f_test_rule = partial(cut_by_test, test=partial(variance_ratio_test, statistic="both"))
_AFTER_A_WARMUP = (
    *_after(mser, "mser5", "MSER-5", _STANDARD, 20),
    *_after(confirmed_mser, "confirmed_mser", "Confirmed MSER", "simcover", MINIMUM_LENGTH),
    *_after(_schruben_rule, "schruben", "Schruben's test", "Schruben (1982)", 16),
    *_after(_f_test_rule, "f_test", "F test", _GOLDSMAN, 128),
)

_QUANTILES_OF_ONE_RUN = (
    _our_one_run(quantile_interval, "simcover, quantile", estimates=(Quantile,)),
    _batch_quantiles(batches.quantile_sectioning, "Sectioning", "Nakayama"),
    _batch_quantiles(batches.quantile_batching, "Batch quantiles", "Nakayama"),
    _batch_quantiles(batches.quantile_area, "Area of the running quantile", "Lolos and others"),
    _one_run(fquest, "FQUEST", "Lolos and others", 100, estimates=(Quantile,)),
    _one_run(
        ess_beta.quantile_ess_beta,
        "ESS-beta",
        "Vehtari and others, as in arviz",
        ess_beta.MIN_LENGTH,
        estimates=(Quantile,),
    ),
    _our_one_run(
        time_quantile_interval, "simcover, quantile over time", estimates=(Quantile,), timed=True
    ),
    _batch_quantiles(
        batches.time_quantile_sectioning, "Sectioning in time", "Nakayama", timed=True
    ),
)

_RATIOS = (
    _replicated_ratio(ratio_interval, "simcover (ratio)", recommended=True),
    _replicated_ratio(fieller, "Fieller", "Fieller"),
    _replicated_ratio(delta_ratio, "Delta method", "Cochran"),
    _replicated_ratio(jackknife_ratio, "Jackknife", "Quenouille and Tukey"),
    _our_one_run(run_ratio_interval, "simcover (ratio along a run)", estimates=(Ratio,)),
    _one_run(batched_delta_ratio, "Delta method on 20 batches", "Cochran", 20, estimates=(Ratio,)),
    _one_run(regenerative, "Regenerative method", "Crane and Iglehart", 20),
)

_SEQUENTIAL = (
    _one_run(
        sequential_mean_interval, "simcover, sequential", "simcover", FIRST_LOOK, recommended=True
    ),
    _one_run(law_carson, "Law–Carson", "Law and Carson", 800),
    _one_run(skart, "Skart (reconstructed)", "Tafazzoli and Wilson", 1280),
    _replications(relative_width, "Relative width, t", "as stated by Law", 10),
    _replications(
        partial(relative_width, multiplier="modified-edelman"),
        "Modified Edelman",
        "MacNair and Welch",
        10,
        name="modified_edelman",
    ),
    _replications(nadas, "Nadas", "Nadas, as stated by Law", 10),
    _replications(hoad, "Hoad–Robinson–Davies", "Hoad, Robinson and Davies", 3),
    _replications(
        partial(relative_width, multiplier="anytime"),
        "Confidence sequence",
        "Waudby-Smith and others",
        10,
        name="confidence_sequence",
    ),
)


def _plain(
    name: str,
    function: Callable[..., Any],
    display_name: str,
    citation: str,
    least_length: int,
    **fields: Any,
) -> RegistryEntry:
    """The entry of a method that gives no interval."""
    return RegistryEntry(
        name,
        function,
        display_name=display_name,
        citation=citation,
        least_length=least_length,
        **fields,
    )


_WARMUP_RULES = (
    _plain("no_cut", partial(fixed_cut, fraction=0), "No cut", _STANDARD, 1),
    _plain("fixed_10", partial(fixed_cut, fraction=0.1), "First 10%", _STANDARD, 1),
    _plain("fixed_25", partial(fixed_cut, fraction=0.25), "First 25%", _STANDARD, 1),
    _plain("fixed_50", partial(fixed_cut, fraction=0.5), "First 50%", _STANDARD, 1),
    _plain("mser", mser, "MSER-5", _STANDARD, 20),
    _plain(
        "confirmed_mser",
        confirmed_mser,
        "Confirmed MSER",
        "simcover",
        MINIMUM_LENGTH,
        recommended=True,
    ),
    _plain("chodera", equilibration.chodera, "Chodera", "Chodera", equilibration.MIN_LENGTH),
    _plain(
        "window_rule",
        equilibration.window_rule,
        "Window rule",
        "Clark and others, as in red",
        equilibration.MIN_LENGTH,
    ),
)

_BIAS_TESTS = (
    _plain("schruben", schruben_test, "Schruben", "Schruben (1982)", 8),
    _plain("variance_ratio", variance_ratio_test, "Variance ratio", _GOLDSMAN, 64),
    _plain("geweke", geweke_test, "Geweke", "Geweke, as in R's coda", GEWEKE_MIN_LENGTH),
)

_SELECTION = (
    _plain("rinott", rinott, "Rinott", "Rinott", MIN_INITIAL),
    _plain("nsgs", nsgs, "NSGS", "Nelson, Swann, Goldsman and Song", MIN_INITIAL),
    _plain("kn", kn, "KN", "Kim and Nelson", MIN_INITIAL),
    _plain("ocba", ocba, "OCBA", "Chen and others", MIN_INITIAL),
)


def _by_name(entries: Iterable[_AnyEntry]) -> dict[str, _AnyEntry]:
    named = [(name, entry) for entry in entries for name in (entry.name, *entry.aliases)]
    found = dict(named)
    assert len(found) == len(named), "two methods share a name"
    return found


ENTRIES = (
    *_INDEPENDENT,
    *_MEANS_OF_ONE_RUN,
    *_SEVERAL_RUNS,
    *_AFTER_A_WARMUP,
    *_QUANTILES_OF_ONE_RUN,
    *_RATIOS,
)
"""The methods for a sample of fixed size."""

METHODS = _by_name(ENTRIES)
PROCEDURES = _by_name(_SEQUENTIAL)
"""The sequential procedures, which take a precision and choose their own sample size."""

WARMUP_RULES = _by_name(_WARMUP_RULES)
"""Each takes runs, and gives a `Truncation`."""
BIAS_TESTS = _by_name(_BIAS_TESTS)
"""Each takes runs, and gives p-values."""
SELECTION_PROCEDURES = _by_name(_SELECTION)
"""Each is called as ``f(sample, systems, delta, level)``, and gives the index of the best."""
