"""The methods that a plug-in is compared with."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

from ... import estimators as e
from .methods import Baseline

_f_test = partial(e.cut_by_test, test=partial(e.variance_ratio_test, statistic="both"))
_schruben = partial(e.cut_by_test, test=e.schruben_test)

_WITH_VARIANCE: dict[str, Callable[..., e.Interval]] = {
    "mean_interval": e.mean_interval,
    "batch_means_5": partial(e.batch_means, batches=5),
    "batch_means_20": e.batch_means,
    "ar2_batch_means": e.ar2_batch_means,
    "autocorrelation_batch_means": e.autocorrelation_batch_means,
    "overlapping_batch_means": e.overlapping_batch_means,
    "area_f2": partial(e.area, weight="quadratic"),
    "overlapping_area_f2": partial(e.area, weight="quadratic", overlapping=True),
    "cramer_von_mises_g2": partial(e.cramer_von_mises, weight="quadratic"),
    "overlapping_cramer_von_mises_g2": partial(
        e.cramer_von_mises, weight="quadratic", overlapping=True
    ),
    "lp_area": partial(e.lp_interval, p=1, k=1),
    "lp_sup": partial(e.lp_interval, p=math.inf),
    "lugsail": e.lugsail,
    "geyer": e.geyer,
    "cosine": e.cosine,
    "heidelberger_welch": e.heidelberger_welch,
}
_INDEPENDENT = {
    "t_interval": e.t_interval,
    "willink": e.willink,
    "confidence_sequence": e.confidence_sequence,
}
_AFTER_WARMUP = {
    f"{rule}+{name}": partial(e.after_warmup, method=_WITH_VARIANCE[name], rule=truncate)
    for rule, truncate in {"mser5": e.mser, "schruben": _schruben, "f_test": _f_test}.items()
    for name in ("mean_interval", "batch_means_20")
}
_SEQUENTIAL = {
    "sequential_mean_interval": e.sequential_mean_interval,
    "law_carson": e.law_carson,
    "relative_width": e.relative_width,
    "modified_edelman": partial(e.relative_width, multiplier="modified-edelman"),
    "nadas": e.nadas,
    "confidence_sequence": partial(e.relative_width, multiplier="anytime"),
}

INTERVALS = _WITH_VARIANCE | _INDEPENDENT | _AFTER_WARMUP | {"n_skart": e.n_skart}
"""Every interval for one series, by name."""
_MINIMUM = {"n_skart": 1280, "confidence_sequence": 10, "willink": 3, "t_interval": 2}

STEADY_STATE = (*_WITH_VARIANCE, "n_skart", "replication_deletion")
INDEPENDENT = tuple(_INDEPENDENT)
TRANSIENT = (
    "mean_interval",
    "batch_means_20",
    "lp_area",
    "n_skart",
    "replication_deletion",
    *_AFTER_WARMUP,
)
LONG_RUN, STOPPING_RULES = tuple(_SEQUENTIAL)[:2], tuple(_SEQUENTIAL)[2:]


def _variance_behind(interval: Callable[..., e.Interval], x: Any) -> Any:
    result = interval(x)
    return result.n * result.se**2


def baselines(kind: str) -> dict[str, Baseline]:
    variances = _WITH_VARIANCE | {"t_interval": e.t_interval}
    functions: dict[str, Any] = {
        "interval": INTERVALS | {"replication_deletion": e.replication_deletion},
        "variance": {name: partial(_variance_behind, f) for name, f in variances.items()},
        "sequential": _SEQUENTIAL,
    }[kind]
    return {
        name: Baseline(
            function,
            _MINIMUM.get(name, 128),
            5 if name == "replication_deletion" else 1,
            name=name,
            kind=kind,
            vectorised=True,
        )
        for name, function in functions.items()
    }
