"""This family's entries in the registry."""

from functools import partial

from ..entry import MethodEntry
from ..estimands import Mean, ShareAbove
from ..one_run.low_frequency.mean import MINIMUM_LENGTH, mean_interval, share_interval
from ..one_run.time_averages.baselines import row_average, time_batch_means, time_geyer
from ..one_run.time_averages.recommended import time_average_interval, time_share_interval
from ..runs import Layout

_one_run = partial(MethodEntry, takes=Layout.ONE_RUN, least_length=MINIMUM_LENGTH)
_our_own = partial(_one_run, citation="simcover", recommended=True, judges_length=True)

ENTRIES = (
    _our_own("mean_interval", mean_interval, display_name="simcover", estimates=(Mean,)),
    _our_own(
        "share_interval", share_interval, display_name="simcover, share", estimates=(ShareAbove,)
    ),
    _our_own(
        "time_average_interval",
        time_average_interval,
        display_name="simcover, time average",
        estimates=(Mean,),
        timed=True,
    ),
    _our_own(
        "time_share_interval",
        time_share_interval,
        display_name="simcover, share of time",
        estimates=(ShareAbove,),
        timed=True,
    ),
    _one_run(
        "time_batch_means",
        time_batch_means,
        display_name="20 batches of time",
        citation="standard method",
        timed=True,
    ),
    _one_run(
        "time_geyer",
        time_geyer,
        display_name="Geyer on bins of time",
        citation="Geyer",
        timed=True,
    ),
    _one_run(
        "row_average",
        row_average,
        display_name="Average of rows (biased)",
        citation="a common mistake",
        timed=True,
    ),
)
