"""What is asked of some runs, and what comes back."""

from dataclasses import dataclass

from ..core.interval import Interval
from ..entry import MethodEntry
from ..estimands import Estimand


@dataclass(frozen=True)
class Question:
    estimand: Estimand
    level: float
    method: MethodEntry | None = None
    """None leaves the choice to simcover."""
    find_warmup: bool = True
    """Of one run. Several runs are taken whole unless `steady_state`."""
    steady_state: bool = False


@dataclass(frozen=True)
class Answer:
    interval: Interval
    method: MethodEntry
    removed: int = 0
    long_enough: bool | None = None
    doubts: tuple[str, ...] = ()
