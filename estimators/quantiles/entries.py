"""This family's entries in the registry."""

from functools import partial

from ..entry import MethodEntry
from ..estimands import Quantile
from ..one_run.low_frequency.mean import MINIMUM_LENGTH
from ..one_run.quantiles.batches import (
    BATCHES,
    quantile_area,
    quantile_batching,
    quantile_sectioning,
    time_quantile_sectioning,
)
from ..one_run.quantiles.ess_beta import LEAST_LENGTH, quantile_ess_beta
from ..one_run.quantiles.inversion import quantile_interval, time_quantile_interval
from ..runs import Layout

_quantile = partial(MethodEntry, takes=Layout.ONE_RUN, estimates=(Quantile,))
_batched = partial(_quantile, least_length=2 * BATCHES)
_our_own = partial(
    _quantile,
    citation="simcover",
    least_length=MINIMUM_LENGTH,
    recommended=True,
    judges_length=True,
)

ENTRIES = (
    _our_own("quantile_interval", quantile_interval, display_name="simcover, quantile"),
    _batched(
        "quantile_sectioning",
        quantile_sectioning,
        display_name="Sectioning",
        citation="Nakayama",
    ),
    _batched(
        "quantile_batching",
        quantile_batching,
        display_name="Batch quantiles",
        citation="Nakayama",
    ),
    _batched(
        "quantile_area",
        quantile_area,
        display_name="Area of the running quantile",
        citation="Lolos and others",
    ),
    _quantile(
        "quantile_ess_beta",
        quantile_ess_beta,
        display_name="ESS-beta",
        citation="Vehtari and others, as in arviz",
        least_length=LEAST_LENGTH,
    ),
    _our_own(
        "time_quantile_interval",
        time_quantile_interval,
        display_name="simcover, quantile over time",
        timed=True,
    ),
    _batched(
        "time_quantile_sectioning",
        time_quantile_sectioning,
        display_name="Sectioning in time",
        citation="Nakayama",
        timed=True,
    ),
)
