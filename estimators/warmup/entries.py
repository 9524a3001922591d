"""This family's entries in the registry."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from ..entry import MethodEntry
from ..one_run import entries as one_run
from ..one_run.low_frequency.mean import MINIMUM_LENGTH
from ..recommended import entries as recommended
from .bias_tests import schruben_test, variance_ratio_test
from .truncation import Truncation, after_warmup, confirmed_mser, cut_by_test, mser


class _Rule(NamedTuple):
    name: str
    display_name: str
    citation: str
    function: Callable[..., Truncation]
    least_length: int
    """A test must still accept the run when half of it is gone."""


_RULES = (
    _Rule("mser5", "MSER-5", "standard method", mser, 20),
    _Rule("confirmed_mser", "Confirmed MSER", "simcover", confirmed_mser, MINIMUM_LENGTH),
    _Rule(
        "schruben",
        "Schruben's test",
        "Schruben (1982)",
        partial(cut_by_test, test=schruben_test),
        16,
    ),
    _Rule(
        "f_test",
        "F test",
        "Goldsman, Schruben and Swain",
        partial(cut_by_test, test=partial(variance_ratio_test, statistic="both")),
        128,
    ),
)
_INTERVALS = {entry.name: entry for entry in (*recommended.ENTRIES, *one_run.ENTRIES)}


def _after(rule: _Rule, method: MethodEntry) -> MethodEntry:
    return replace(
        method,
        name=f"{rule.name}+{method.name}",
        function=partial(after_warmup, method=method.function, rule=rule.function),
        display_name=f"{rule.display_name} + {method.display_name}",
        citation=f"rule: {rule.citation}; interval: {method.citation}",
        # A rule may cut half the run.
        least_length=max(rule.least_length, 2 * method.least_length),
        aliases=(),
        recommended=False,
        removes_warmup=True,
    )


ENTRIES = tuple(
    _after(rule, _INTERVALS[name])
    for rule in _RULES
    for name in ("mean_interval", "batch_means_20")
)
