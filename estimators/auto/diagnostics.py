"""A diagnostic is a reason not to trust an answer. It has a code, data and a message."""

from dataclasses import dataclass, field
from enum import Enum
from typing import Any

from ..._runtime.arguments import argument
from ..core.interval import Flag, Interval, describe

_SAME_SEED = "as when a seed is used twice; copies make the interval too narrow"


class Code(Enum):
    """What was found, other than a method's own `Flag`. A value is the sentence's template."""

    LAG1_CORRELATION = "neighbouring values are correlated ({lag1:.2f})"
    BATCH_CORRELATION = "batch means vary {ratio:.1f} times as much as independent values allow"
    NOT_INDEPENDENT = "{evidence}, so an interval for independent values may mislead"
    REPEATED_REPLICATIONS = (
        "{copies:,} of the {n:,} replications repeat others exactly, " + _SAME_SEED
    )
    REPEATED_RUNS = "{copies:,} of the runs repeat others exactly, " + _SAME_SEED
    SKEWED = (
        "the values are too skewed ({skewness:.1f}) for a t interval on so few: add more, or "
        "leave out {method}"
    )
    LONG_WARMUP = "the warm-up may last beyond half the run: make the run longer"
    LONG_COMMON_WARMUP = "the warm-up may last beyond half of each run: make them longer"
    INITIAL_TRANSIENT = (
        "the runs have an initial transient. This answer includes it, which is right for "
        "terminating runs (a day, a project); {alternative}"
    )


@dataclass(frozen=True)
class Diagnostic:
    """Programs read `code` and `data`. `str(diagnostic)` is the message for people."""

    code: Code | Flag
    data: dict[str, Any] = field(default_factory=dict)

    def __str__(self) -> str:
        if isinstance(self.code, Flag):
            return describe(self.code.value)[0]
        alternative = _steady_state_in_words(self.data.get("steady_state"))
        return self.code.value.format(
            **self.data, method=argument("method"), alternative=alternative
        )


def from_flags(flags: int) -> list[Diagnostic]:
    """One diagnostic for each flag that is raised."""
    return [Diagnostic(flag) for flag in Flag if flags & flag.value]


def _steady_state_in_words(interval: Interval | None) -> str:
    if interval is None:
        return "the runs are too short to show the steady state"
    ends = f"{interval.estimate:.6g}, from {interval.low:.6g} to {interval.high:.6g}"
    text = f"{argument('steady_state', True)} gives {ends}"
    if interval.flags & (Flag.RUNS_TOO_SHORT | Flag.DRIFTING):
        return f"{text}, but that needs longer runs to be trusted"
    return text
