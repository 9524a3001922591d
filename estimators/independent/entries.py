"""This family's entries in the registry."""

from ..entry import MethodEntry
from ..estimands import Quantile, ShareAbove
from ..runs import Layout
from .beyond_t import confidence_sequence, willink
from .binomial import wilson
from .bootstrap import bca, bootstrap_t
from .order_statistics import order_statistic_interval
from .skewed import replication_interval
from .student import t_interval

ENTRIES = (
    MethodEntry(
        "replication_interval",
        replication_interval,
        display_name="simcover (replications)",
        citation="simcover",
        takes=Layout.REPLICATIONS,
        least_length=2,
        recommended=True,
    ),
    MethodEntry(
        "t_interval",
        t_interval,
        display_name="Student's t",
        citation="Student",
        takes=Layout.REPLICATIONS,
        least_length=2,
        aliases=("t",),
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
    MethodEntry(
        "wilson",
        wilson,
        display_name="Wilson",
        citation="Wilson",
        takes=Layout.REPLICATIONS,
        least_length=2,
        estimates=(ShareAbove,),
    ),
    MethodEntry(
        "bootstrap_t",
        bootstrap_t,
        display_name="Bootstrap-t",
        citation="Efron",
        takes=Layout.REPLICATIONS,
        least_length=3,
    ),
    MethodEntry(
        "bca",
        bca,
        display_name="BCa bootstrap",
        citation="Efron",
        takes=Layout.REPLICATIONS,
        least_length=3,
    ),
    MethodEntry(
        "order_statistic_interval",
        order_statistic_interval,
        display_name="Order statistics",
        citation="Thompson",
        takes=Layout.REPLICATIONS,
        least_length=2,
        estimates=(Quantile,),
        recommended=True,
    ),
)
