"""Interval estimators, warm-up rules and selection procedures. Series lie along the last axis."""

from .comparisons.best import (
    Comparison,
    compare_independent,
    compare_with_best,
)
from .comparisons.multivariate_t import multivariate_t_quantile
from .comparisons.paired import paired_interval, two_stage_paired
from .comparisons.two_stage import two_stage_best, two_stage_spherical
from .core.interval import Flag, Interval, IntervalWarning
from .independent.beyond_t import confidence_sequence, willink
from .independent.order_statistics import order_statistic_interval
from .independent.ratios.recommended import ratio_interval
from .independent.skewed import replication_interval
from .independent.student import t_interval
from .one_run.batches.batch_means import batch_means, batch_means_variance
from .one_run.batches.labatch import abatch, lbatch
from .one_run.batches.modified import ar2_batch_means, autocorrelation_batch_means, lag1_correlation
from .one_run.batches.n_skart import n_skart
from .one_run.batches.overlapping import lugsail, overlapping_batch_means
from .one_run.low_frequency.mean import mean_interval, share_interval
from .one_run.quantiles.fquest import fquest
from .one_run.quantiles.inversion import quantile_interval, time_quantile_interval
from .one_run.ratios import run_ratio_interval
from .one_run.spectrum.autoregressive import ar_spectrum
from .one_run.spectrum.gamma import gamma_method
from .one_run.spectrum.lag_windows import bartlett, tukey_hanning
from .one_run.spectrum.scpc import scpc
from .one_run.spectrum.spectral import cosine, geyer, heidelberger_welch
from .one_run.standardised_series.area import area, cramer_von_mises
from .one_run.standardised_series.lp_norm import lp_constant, lp_interval, lp_variance
from .one_run.time_averages.recommended import time_average_interval, time_share_interval
from .selection.kn import kn
from .selection.ocba import ocba
from .selection.two_stage import nsgs, rinott
from .sequential.hoad import hoad
from .sequential.long_run import law_carson, sequential_mean_interval
from .sequential.replications import chow_robbins, nadas, relative_width
from .sequential.skart import skart
from .sequential.two_stage import dudewicz, two_stage_mean
from .several_runs.classical import replication_deletion
from .several_runs.firquest import firquest
from .several_runs.steady_state import (
    runs_mean_interval,
    runs_quantile_interval,
    runs_ratio_interval,
    runs_time_average_interval,
    runs_time_quantile_interval,
)
from .warmup.bias_tests import geweke_test, schruben_test, variance_ratio_test
from .warmup.equilibration import chodera, window_rule
from .warmup.truncation import Truncation, after_warmup, confirmed_mser, cut_by_test, mser

__all__ = [
    "Comparison",
    "Flag",
    "Interval",
    "IntervalWarning",
    "Truncation",
    "abatch",
    "after_warmup",
    "ar2_batch_means",
    "ar_spectrum",
    "area",
    "autocorrelation_batch_means",
    "bartlett",
    "batch_means",
    "batch_means_variance",
    "chodera",
    "chow_robbins",
    "compare_independent",
    "compare_with_best",
    "confidence_sequence",
    "confirmed_mser",
    "cosine",
    "cramer_von_mises",
    "cut_by_test",
    "dudewicz",
    "firquest",
    "fquest",
    "gamma_method",
    "geweke_test",
    "geyer",
    "heidelberger_welch",
    "hoad",
    "kn",
    "lag1_correlation",
    "law_carson",
    "lbatch",
    "lp_constant",
    "lp_interval",
    "lp_variance",
    "lugsail",
    "mean_interval",
    "mser",
    "multivariate_t_quantile",
    "n_skart",
    "nadas",
    "nsgs",
    "ocba",
    "order_statistic_interval",
    "overlapping_batch_means",
    "paired_interval",
    "quantile_interval",
    "ratio_interval",
    "relative_width",
    "replication_deletion",
    "replication_interval",
    "rinott",
    "run_ratio_interval",
    "runs_mean_interval",
    "runs_quantile_interval",
    "runs_ratio_interval",
    "runs_time_average_interval",
    "runs_time_quantile_interval",
    "schruben_test",
    "scpc",
    "sequential_mean_interval",
    "share_interval",
    "skart",
    "t_interval",
    "time_average_interval",
    "time_quantile_interval",
    "time_share_interval",
    "tukey_hanning",
    "two_stage_best",
    "two_stage_mean",
    "two_stage_paired",
    "two_stage_spherical",
    "variance_ratio_test",
    "willink",
    "window_rule",
]
