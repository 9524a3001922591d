"""This family's entries in the registry."""

from ..entry import MethodEntry
from ..estimands import Ratio
from ..independent.ratios.classical import delta_ratio, fieller, jackknife_ratio
from ..independent.ratios.recommended import ratio_interval
from ..one_run.low_frequency.mean import MINIMUM_LENGTH
from ..one_run.ratios import batched_delta_ratio, run_ratio_interval
from ..one_run.regenerative import regenerative
from ..runs import Layout

ENTRIES = (
    MethodEntry(
        "ratio_interval",
        ratio_interval,
        display_name="simcover (ratio)",
        citation="simcover",
        takes=Layout.REPLICATIONS,
        least_length=2,
        estimates=(Ratio,),
        recommended=True,
    ),
    MethodEntry(
        "fieller",
        fieller,
        display_name="Fieller",
        citation="Fieller",
        takes=Layout.REPLICATIONS,
        least_length=2,
        estimates=(Ratio,),
    ),
    MethodEntry(
        "delta_ratio",
        delta_ratio,
        display_name="Delta method",
        citation="Cochran",
        takes=Layout.REPLICATIONS,
        least_length=2,
        estimates=(Ratio,),
    ),
    MethodEntry(
        "jackknife_ratio",
        jackknife_ratio,
        display_name="Jackknife",
        citation="Quenouille and Tukey",
        takes=Layout.REPLICATIONS,
        least_length=2,
        estimates=(Ratio,),
    ),
    MethodEntry(
        "run_ratio_interval",
        run_ratio_interval,
        display_name="simcover (ratio along a run)",
        citation="simcover",
        takes=Layout.ONE_RUN,
        least_length=MINIMUM_LENGTH,
        estimates=(Ratio,),
        recommended=True,
        judges_length=True,
    ),
    MethodEntry(
        "batched_delta_ratio",
        batched_delta_ratio,
        display_name="Delta method on 20 batches",
        citation="Cochran",
        takes=Layout.ONE_RUN,
        least_length=20,
        estimates=(Ratio,),
    ),
    MethodEntry(
        "regenerative",
        regenerative,
        display_name="Regenerative method",
        citation="Crane and Iglehart",
        takes=Layout.ONE_RUN,
        least_length=20,
    ),
)
