"""This family's entries in the registry."""

from functools import partial

from ..entry import MethodEntry
from ..runs import Layout
from .long_run import FIRST_LOOK, law_carson, sequential_mean_interval
from .replications import nadas, relative_width

ENTRIES = (
    MethodEntry(
        "sequential_mean_interval",
        sequential_mean_interval,
        display_name="simcover, sequential",
        citation="simcover",
        takes=Layout.ONE_RUN,
        least_length=FIRST_LOOK,
        recommended=True,
    ),
    MethodEntry(
        "law_carson",
        law_carson,
        display_name="Law–Carson",
        citation="Law and Carson",
        takes=Layout.ONE_RUN,
        least_length=800,
    ),
    MethodEntry(
        "relative_width",
        relative_width,
        display_name="Relative width, t",
        citation="as stated by Law",
        takes=Layout.REPLICATIONS,
        least_length=10,
    ),
    MethodEntry(
        "modified_edelman",
        partial(relative_width, multiplier="modified-edelman"),
        display_name="Modified Edelman",
        citation="MacNair and Welch",
        takes=Layout.REPLICATIONS,
        least_length=10,
    ),
    MethodEntry(
        "nadas",
        nadas,
        display_name="Nadas",
        citation="Nadas, as stated by Law",
        takes=Layout.REPLICATIONS,
        least_length=10,
    ),
    MethodEntry(
        "confidence_sequence",
        partial(relative_width, multiplier="anytime"),
        display_name="Confidence sequence",
        citation="Waudby-Smith and others",
        takes=Layout.REPLICATIONS,
        least_length=10,
    ),
)
