"""This family's entries in the registry."""

from ..entry import MethodEntry
from ..runs import Layout
from .beyond_t import confidence_sequence, willink
from .student import t_interval

ENTRIES = (
    MethodEntry(
        "t_interval",
        t_interval,
        display_name="Student's t",
        citation="Student",
        takes=Layout.REPLICATIONS,
        least_length=2,
        aliases=("t",),
        recommended=True,
    ),
    MethodEntry(
        "willink",
        willink,
        display_name="Willink",
        citation="Willink",
        takes=Layout.REPLICATIONS,
        least_length=3,
    ),
    MethodEntry(
        "confidence_sequence",
        confidence_sequence,
        display_name="Confidence sequence",
        citation="Waudby-Smith and others",
        takes=Layout.REPLICATIONS,
        least_length=10,
    ),
)
