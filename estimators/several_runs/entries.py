"""This family's entries in the registry."""

from ..entry import MethodEntry
from ..estimands import Quantile, Ratio
from ..runs import Layout
from .between import (
    delta_on_totals,
    replicated_batch_means,
    t_on_run_means,
    t_on_run_quantiles,
    t_on_run_time_averages,
)
from .deletion import replication_deletion
from .steady_state import (
    LEAST_LENGTH,
    runs_mean_interval,
    runs_ratio_interval,
    runs_time_average_interval,
)

ENTRIES = (
    MethodEntry(
        "replication_deletion",
        replication_deletion,
        display_name="Replication and deletion",
        citation="Law",
        takes=Layout.SEVERAL_RUNS,
        least_length=2,
    ),
    MethodEntry(
        "runs_mean_interval",
        runs_mean_interval,
        display_name="simcover (several runs)",
        citation="simcover",
        takes=Layout.SEVERAL_RUNS,
        least_length=LEAST_LENGTH,
        recommended=True,
        judges_length=True,
        removes_warmup=True,
    ),
    MethodEntry(
        "runs_ratio_interval",
        runs_ratio_interval,
        display_name="simcover (ratio, several runs)",
        citation="simcover",
        takes=Layout.SEVERAL_RUNS,
        least_length=LEAST_LENGTH,
        estimates=(Ratio,),
        recommended=True,
        judges_length=True,
        removes_warmup=True,
    ),
    MethodEntry(
        "runs_time_average_interval",
        runs_time_average_interval,
        display_name="simcover (time average, several runs)",
        citation="simcover",
        takes=Layout.SEVERAL_RUNS,
        least_length=LEAST_LENGTH,
        timed=True,
        recommended=True,
        judges_length=True,
        removes_warmup=True,
    ),
    MethodEntry(
        "replicated_batch_means",
        replicated_batch_means,
        display_name="Replicated batch means",
        citation="Argon and Andradóttir",
        takes=Layout.SEVERAL_RUNS,
        least_length=10,
    ),
    MethodEntry(
        "t_on_run_means",
        t_on_run_means,
        display_name="t on the runs' means",
        citation="Student",
        takes=Layout.SEVERAL_RUNS,
        least_length=1,
    ),
    MethodEntry(
        "t_on_run_quantiles",
        t_on_run_quantiles,
        display_name="t on the runs' quantiles",
        citation="Student",
        takes=Layout.SEVERAL_RUNS,
        least_length=1,
        estimates=(Quantile,),
    ),
    MethodEntry(
        "t_on_run_time_averages",
        t_on_run_time_averages,
        display_name="t on the runs' time averages",
        citation="Student",
        takes=Layout.SEVERAL_RUNS,
        least_length=2,
        timed=True,
    ),
    MethodEntry(
        "delta_on_totals",
        delta_on_totals,
        display_name="Delta method on the runs' totals",
        citation="Cochran",
        takes=Layout.SEVERAL_RUNS,
        least_length=1,
        estimates=(Ratio,),
    ),
)
