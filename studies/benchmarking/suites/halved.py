"""The suites that come as a development half and a held-out half, and their baselines."""

from collections.abc import Sequence

from ..scenario import Scenario
from . import development, held_out
from .suite import Suite

_ONE_RUN_RIVALS = (
    "batch_means_5",
    "batch_means_20",
    "overlapping_batch_means",
    "geyer",
    "gamma_method",
    "ar_spectrum",
)
_REPLICATION_METHODS = "replication_interval", "t_interval", "willink"
_TIMED_RIVALS = "time_batch_means", "time_geyer", "row_average"


def _halves(
    name: str,
    developed_on: Sequence[Scenario],
    kept_back: Sequence[Scenario],
    baselines: Sequence[str],
) -> tuple[Suite, Suite]:
    return (
        Suite(f"{name}-v1", developed_on, baselines),
        Suite(f"{name}-held-out-v1", kept_back, baselines),
    )


SUITES = (
    *_halves(
        "quantiles",
        development.QUANTILES,
        held_out.QUANTILES,
        [
            "quantile_interval",
            "quantile_sectioning",
            "quantile_batching",
            "quantile_area",
            "quantile_ess_beta",
        ],
    ),
    *_halves(
        "several-runs",
        development.SEVERAL_RUNS,
        held_out.SEVERAL_RUNS,
        ["runs_mean_interval", "replicated_batch_means", "t_on_run_means"],
    ),
    *_halves(
        "several-runs-quantiles",
        development.SEVERAL_RUNS_QUANTILES,
        held_out.SEVERAL_RUNS_QUANTILES,
        ["runs_quantile_interval", "t_on_run_quantiles"],
    ),
    *_halves(
        "several-runs-time-averages",
        development.SEVERAL_RUNS_TIME_AVERAGES,
        held_out.SEVERAL_RUNS_TIME_AVERAGES,
        ["runs_time_average_interval", "t_on_run_time_averages"],
    ),
    *_halves(
        "several-runs-ratios",
        development.SEVERAL_RUNS_RATIOS,
        held_out.SEVERAL_RUNS_RATIOS,
        ["runs_ratio_interval", "delta_on_totals"],
    ),
    *_halves(
        "time-averages",
        development.TIME_AVERAGES,
        held_out.TIME_AVERAGES,
        ["time_average_interval", *_TIMED_RIVALS],
    ),
    *_halves(
        "time-shares",
        development.TIME_SHARES,
        held_out.TIME_SHARES,
        ["time_share_interval", *_TIMED_RIVALS],
    ),
    *_halves(
        "time-quantiles",
        development.TIME_QUANTILES,
        held_out.TIME_QUANTILES,
        ["time_quantile_interval", "time_quantile_sectioning"],
    ),
    *_halves(
        "replications",
        development.REPLICATIONS,
        held_out.REPLICATIONS,
        [*_REPLICATION_METHODS, "bootstrap_t", "bca"],
    ),
    *_halves(
        "replication-shares",
        development.REPLICATION_SHARES,
        held_out.REPLICATION_SHARES,
        [*_REPLICATION_METHODS, "wilson"],
    ),
    *_halves(
        "replication-quantiles",
        development.REPLICATION_QUANTILES,
        held_out.REPLICATION_QUANTILES,
        ["order_statistic_interval"],
    ),
    *_halves(
        "ratios",
        development.RATIOS,
        held_out.RATIOS,
        ["ratio_interval", "fieller", "delta_ratio", "jackknife_ratio"],
    ),
    *_halves(
        "run-ratios",
        development.RUN_RATIOS,
        held_out.RUN_RATIOS,
        ["run_ratio_interval", "batched_delta_ratio"],
    ),
    *_halves(
        "oscillating",
        development.OSCILLATING,
        held_out.OSCILLATING,
        ["mean_interval", *_ONE_RUN_RIVALS],
    ),
    *_halves(
        "clustered-events",
        development.CLUSTERED_EVENTS,
        held_out.CLUSTERED_EVENTS,
        ["share_interval", *_ONE_RUN_RIVALS],
    ),
    *_halves(
        "regenerative",
        development.REGENERATIVE,
        held_out.REGENERATIVE,
        ["mean_interval", "regenerative", "batch_means_20"],
    ),
)
