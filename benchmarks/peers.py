"""Other Python libraries' intervals for the mean of one run, and their warm-up rules, as plug-ins.

Those that give only a standard error get the normal quantile.
"""

import logging
import math

import numpy as np
from scipy.special import ndtri

logging.getLogger("pymbar").setLevel(logging.ERROR)


def _around_mean(x: np.ndarray, se: float, level: float) -> tuple[float, float]:
    half = ndtri((1 + level) / 2) * se
    return x.mean() - half, x.mean() + half


def pyblock(x: np.ndarray, level: float) -> tuple[float, float]:
    """Where it finds no optimal block it gives no answer, which counts as a miss."""
    from pyblock import blocking

    table = blocking.reblock(x)
    (best,) = blocking.find_optimal_block(len(x), table)
    return _around_mean(x, math.nan if math.isnan(best) else float(table[best].std_err), level)


def pymbar(x: np.ndarray, level: float) -> tuple[float, float]:
    from pymbar.timeseries import statistical_inefficiency

    return _around_mean(x, math.sqrt(statistical_inefficiency(x) * x.var() / len(x)), level)


def arviz_stats(x: np.ndarray, level: float) -> tuple[float, float]:
    from arviz_stats.base.array import array_stats

    se = np.asarray(array_stats.mcse(x[None], method="mean"))
    return _around_mean(x, se.item(), level)


def kim_convergence(x: np.ndarray, level: float) -> tuple[float, float]:
    """Its Heidelberger-Welch interval."""
    from kim_convergence.ucl import heidelberger_welch_ci

    return heidelberger_welch_ci(x, confidence_coefficient=level)


def pyerrors(x: np.ndarray, level: float) -> tuple[float, float]:
    """Wolff's Γ method, with the normal quantile."""
    from pyerrors import Obs

    observable = Obs([x], ["run"])
    observable.gamma_method()
    return _around_mean(x, observable.dvalue, level)


def pymbar_chodera(x: np.ndarray, fast: bool = False) -> int:
    """It tries every cut. `fast`, which is pymbar's default, skips more and more of the lags."""
    from pymbar.timeseries import detect_equilibration

    return int(detect_equilibration(x, fast=fast)[0])


def red_chodera(x: np.ndarray) -> int:
    """Set to try every cut, as pymbar does."""
    from red import detect_equilibration_init_seq

    found = detect_equilibration_init_seq(
        x, method="max_ess", sequence_estimator="positive", min_max_lag_time=0, frac_padding=0
    )
    return int(found[0])


def red_window(x: np.ndarray) -> int:
    from red import detect_equilibration_window

    return int(detect_equilibration_window(x)[0])
