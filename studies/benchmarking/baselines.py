"""The methods that a plug-in is compared with."""

from collections.abc import Callable
from functools import partial
from typing import Any

from ... import estimators as e
from .. import catalogue
from .methods import Baseline

_SEQUENTIAL = {
    "sequential_mean_interval": e.sequential_mean_interval,
    "law_carson": e.law_carson,
    "relative_width": e.relative_width,
    "modified_edelman": partial(e.relative_width, multiplier="modified-edelman"),
    "nadas": e.nadas,
    "confidence_sequence": partial(e.relative_width, multiplier="anytime"),
}

_MINIMUM = {"n_skart": 1280, "confidence_sequence": 10, "willink": 3, "t_interval": 2, "t": 2}

STEADY_STATE = (*catalogue.CORRELATED, "replication_deletion")
INDEPENDENT = tuple(catalogue.INDEPENDENT)
TRANSIENT = (
    "mean_interval",
    "batch_means_20",
    "lp_area",
    "n_skart",
    "replication_deletion",
    *catalogue.AFTER_WARMUP,
)
LONG_RUN, STOPPING_RULES = tuple(_SEQUENTIAL)[:2], tuple(_SEQUENTIAL)[2:]


def _variance_behind(interval: Callable[..., e.Interval], x: Any) -> Any:
    result = interval(x)
    return result.n * result.se**2


def baselines(kind: str) -> dict[str, Baseline]:
    variances = catalogue.CORRELATED | {"t_interval": e.t_interval}
    functions: dict[str, Any] = {
        "interval": catalogue.INTERVALS | {"replication_deletion": e.replication_deletion},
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
