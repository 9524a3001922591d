"""This family's entries in the registry."""

import math
from functools import partial

from ..entry import MethodEntry
from ..runs import Layout
from .batches.batch_means import batch_means
from .batches.modified import ar2_batch_means, autocorrelation_batch_means
from .batches.overlapping import lugsail, overlapping_batch_means
from .batches.skart import n_skart
from .spectrum.autoregressive import ar_spectrum
from .spectrum.gamma import gamma_method
from .spectrum.spectral import cosine, geyer, heidelberger_welch
from .standardised_series.area import area, cramer_von_mises
from .standardised_series.lp_norm import lp_interval

ENTRIES = (
    MethodEntry(
        "batch_means_5",
        partial(batch_means, batches=5),
        display_name="Batch means (5)",
        citation="standard method",
        takes=Layout.ONE_RUN,
        least_length=5,
    ),
    MethodEntry(
        "batch_means_20",
        batch_means,
        display_name="Batch means (20)",
        citation="standard method",
        takes=Layout.ONE_RUN,
        least_length=20,
        aliases=("batch_means",),
    ),
    MethodEntry(
        "ar2_batch_means",
        ar2_batch_means,
        display_name="AR(2) batch means",
        citation="Lee and Azadivar",
        takes=Layout.ONE_RUN,
        least_length=20,
    ),
    MethodEntry(
        "autocorrelation_batch_means",
        autocorrelation_batch_means,
        display_name="Autocorrelation batch means",
        citation="Lee and Azadivar",
        takes=Layout.ONE_RUN,
        least_length=20,
    ),
    MethodEntry(
        "overlapping_batch_means",
        overlapping_batch_means,
        display_name="Overlapping batch means",
        citation="standard method",
        takes=Layout.ONE_RUN,
        least_length=40,
    ),
    MethodEntry(
        "area",
        area,
        display_name="Area",
        citation="Schruben (1983)",
        takes=Layout.ONE_RUN,
        least_length=32,
    ),
    MethodEntry(
        "area_f2",
        partial(area, weight="quadratic"),
        display_name="Area f₂",
        citation="standard method",
        takes=Layout.ONE_RUN,
        least_length=32,
    ),
    MethodEntry(
        "overlapping_area_f2",
        partial(area, weight="quadratic", overlapping=True),
        display_name="Overlapping area f₂",
        citation="standard method",
        takes=Layout.ONE_RUN,
        least_length=32,
    ),
    MethodEntry(
        "cramer_von_mises",
        cramer_von_mises,
        display_name="Cramér–von Mises",
        citation="Goldsman, Kang and Seila",
        takes=Layout.ONE_RUN,
        least_length=32,
    ),
    MethodEntry(
        "cramer_von_mises_g2",
        partial(cramer_von_mises, weight="quadratic"),
        display_name="Cramér–von Mises g₂",
        citation="standard method",
        takes=Layout.ONE_RUN,
        least_length=32,
    ),
    MethodEntry(
        "overlapping_cramer_von_mises_g2",
        partial(cramer_von_mises, weight="quadratic", overlapping=True),
        display_name="Overlapping Cramér–von Mises g₂",
        citation="standard method",
        takes=Layout.ONE_RUN,
        least_length=32,
    ),
    MethodEntry(
        "lp_area",
        partial(lp_interval, p=1, k=1),
        display_name="L₁ area",
        citation="Tokol and others, as stated by Ockerman and Goldsman",
        takes=Layout.ONE_RUN,
        least_length=32,
    ),
    MethodEntry(
        "lp_sup",
        partial(lp_interval, p=math.inf),
        display_name="Supremum norm",
        citation="Tokol and others, as stated by Ockerman and Goldsman",
        takes=Layout.ONE_RUN,
        least_length=32,
    ),
    MethodEntry(
        "lugsail",
        lugsail,
        display_name="Lugsail",
        citation="Vats and Flegal",
        takes=Layout.ONE_RUN,
        least_length=20,
    ),
    MethodEntry(
        "geyer",
        geyer,
        display_name="Geyer",
        citation="Geyer",
        takes=Layout.ONE_RUN,
        least_length=4,
    ),
    MethodEntry(
        "cosine",
        cosine,
        display_name="Cosine series",
        citation="standard method",
        takes=Layout.ONE_RUN,
        least_length=4,
    ),
    MethodEntry(
        "heidelberger_welch",
        heidelberger_welch,
        display_name="Heidelberger–Welch",
        citation="Heidelberger and Welch",
        takes=Layout.ONE_RUN,
        least_length=100,
    ),
    MethodEntry(
        "n_skart",
        n_skart,
        display_name="N-Skart",
        citation="Tafazzoli, Steiger and Wilson",
        takes=Layout.ONE_RUN,
        least_length=1280,
    ),
    MethodEntry(
        "gamma_method",
        gamma_method,
        display_name="Γ method",
        citation="Wolff, as in pyerrors",
        takes=Layout.ONE_RUN,
        least_length=5,
    ),
    MethodEntry(
        "ar_spectrum",
        ar_spectrum,
        display_name="AR spectrum",
        citation="R's coda",
        takes=Layout.ONE_RUN,
        least_length=12,
    ),
)
