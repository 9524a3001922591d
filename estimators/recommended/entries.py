"""This family's entries in the registry."""

from ..entry import MethodEntry
from ..runs import Layout
from .mean import MINIMUM_LENGTH, mean_interval

ENTRIES = (
    MethodEntry(
        "mean_interval",
        mean_interval,
        display_name="simcover",
        citation="simcover",
        takes=Layout.ONE_RUN,
        least_length=MINIMUM_LENGTH,
        recommended=True,
        judges_length=True,
    ),
)
