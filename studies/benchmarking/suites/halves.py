"""The suites that come as a development half and a held-out half, and their baselines."""

from . import development, held_out
from .means import AUTOMATED
from .suite import DEVELOPMENT, Suite

_ONE_RUN_BASELINES = (
    "batch_means_5",
    "batch_means_20",
    "overlapping_batch_means",
    "geyer",
    "gamma_method",
    "ar_spectrum",
    *AUTOMATED,
)
QUANTILE_BASELINES = (
    "quantile_interval",
    "quantile_sectioning",
    "quantile_batching",
    "quantile_area",
    "quantile_ess_beta",
    "fquest",
)
_REPLICATION_METHODS = "replication_interval", "t_interval", "willink"
_TIMED_BASELINES = "time_batch_means", "time_geyer", "row_average"
_BASELINES = {
    "quantiles": list(QUANTILE_BASELINES),
    "several-runs": ["runs_mean_interval", "replicated_batch_means", "t_on_run_means"],
    "several-runs-quantiles": ["runs_quantile_interval", "t_on_run_quantiles", "firquest"],
    "several-runs-time-averages": ["runs_time_average_interval", "t_on_run_time_averages"],
    "several-runs-ratios": ["runs_ratio_interval", "delta_on_totals"],
    "time-averages": ["time_average_interval", *_TIMED_BASELINES],
    "time-shares": ["time_share_interval", *_TIMED_BASELINES],
    "time-quantiles": ["time_quantile_interval", "time_quantile_sectioning"],
    "replications": [*_REPLICATION_METHODS, "bootstrap_t", "bca"],
    "replication-shares": [*_REPLICATION_METHODS, "wilson"],
    "replication-quantiles": ["order_statistic_interval"],
    "ratios": ["ratio_interval", "fieller", "delta_ratio", "jackknife_ratio"],
    "run-ratios": ["run_ratio_interval", "batched_delta_ratio"],
    "oscillating": ["mean_interval", *_ONE_RUN_BASELINES],
    "clustered-events": ["share_interval", *_ONE_RUN_BASELINES],
    "regenerative": ["mean_interval", "regenerative", "batch_means_20", *AUTOMATED],
}
_HALVES = ("v1", development.SCENARIOS, DEVELOPMENT), ("held-out-v1", held_out.SCENARIOS, "")

SUITES = tuple(
    Suite(f"{name}-{half}", scenarios[name], baselines, note=note)
    for name, baselines in _BASELINES.items()
    for half, scenarios, note in _HALVES
)
