"""The methods that a plug-in is compared with."""

from collections.abc import Callable
from functools import partial
from typing import Any

from ...estimators import Interval
from ...estimators.entry import MethodEntry
from ...estimators.registry import METHODS, PROCEDURES
from ...estimators.runs import Layout
from .methods import Baseline

# Each released suite's own baselines. They are spelled out, so that a new method changes none.
STEADY_STATE = (
    "mean_interval",
    "batch_means_5",
    "batch_means_20",
    "ar2_batch_means",
    "autocorrelation_batch_means",
    "overlapping_batch_means",
    "area_f2",
    "overlapping_area_f2",
    "cramer_von_mises_g2",
    "overlapping_cramer_von_mises_g2",
    "lp_area",
    "lp_sup",
    "lugsail",
    "geyer",
    "cosine",
    "heidelberger_welch",
    "n_skart",
    "replication_deletion",
)
INDEPENDENT = "t_interval", "willink", "confidence_sequence"
TRANSIENT = (
    "mean_interval",
    "batch_means_20",
    "lp_area",
    "n_skart",
    "replication_deletion",
    "mser5+mean_interval",
    "mser5+batch_means_20",
    "confirmed_mser+mean_interval",
    "confirmed_mser+batch_means_20",
    "schruben+mean_interval",
    "schruben+batch_means_20",
    "f_test+mean_interval",
    "f_test+batch_means_20",
)
LONG_RUN = "sequential_mean_interval", "law_carson"
STOPPING_RULES = "relative_width", "modified_edelman", "nadas", "confidence_sequence"

_SHORTEST_RUN = 128
_RUNS_TO_SHARE = 5


def baselines(kind: str) -> dict[str, Baseline]:
    """All that can be asked for beside a plug-in of this kind, by name."""
    entries = PROCEDURES if kind == "sequential" else METHODS
    return {
        name: _baseline(name, entry, kind)
        for name, entry in entries.items()
        if kind != "variance" or _estimates_variance(entry)
    }


def _estimates_variance(entry: MethodEntry) -> bool:
    return entry.takes is not Layout.SEVERAL_RUNS and not entry.removes_warmup


def _baseline(name: str, entry: MethodEntry, kind: str) -> Baseline:
    function = partial(_variance_behind, entry.function) if kind == "variance" else entry.function
    minimum = entry.least_length
    if entry.takes is not Layout.REPLICATIONS:
        minimum = max(minimum, _SHORTEST_RUN)
    runs = _RUNS_TO_SHARE if entry.takes is Layout.SEVERAL_RUNS else 1
    return Baseline(function, minimum, runs, name=name, kind=kind, vectorised=True)


def _variance_behind(interval: Callable[..., Interval], x: Any) -> Any:
    result = interval(x)
    return result.n * result.se**2
