"""This family's entries in the registry."""

from ..entry import MethodEntry
from ..runs import Layout
from .deletion import replication_deletion

ENTRIES = (
    MethodEntry(
        "replication_deletion",
        replication_deletion,
        display_name="Replication and deletion",
        citation="Law",
        takes=Layout.SEVERAL_RUNS,
        least_length=2,
    ),
)
