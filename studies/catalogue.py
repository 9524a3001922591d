"""Every interval for one series, by the name that commands and leaderboards use."""

import math
from collections.abc import Callable
from functools import partial

from .. import estimators as e

Catalogue = dict[str, Callable[..., e.Interval]]

CORRELATED: Catalogue = {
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
    "n_skart": e.n_skart,
}
INDEPENDENT: Catalogue = {
    "t_interval": e.t_interval,
    "willink": e.willink,
    "confidence_sequence": e.confidence_sequence,
}
_RULES = {
    "mser5": e.mser,
    "confirmed_mser": e.confirmed_mser,
    "schruben": partial(e.cut_by_test, test=e.schruben_test),
    "f_test": partial(e.cut_by_test, test=partial(e.variance_ratio_test, statistic="both")),
}
AFTER_WARMUP: Catalogue = {
    f"{rule}+{name}": partial(e.after_warmup, method=CORRELATED[name], rule=truncate)
    for rule, truncate in _RULES.items()
    for name in ("mean_interval", "batch_means_20")
}
_PLAIN_NAMES: Catalogue = {
    "t": e.t_interval,
    "batch_means": e.batch_means,
    "area": e.area,
    "cramer_von_mises": e.cramer_von_mises,
}
INTERVALS = _PLAIN_NAMES | INDEPENDENT | CORRELATED | AFTER_WARMUP
