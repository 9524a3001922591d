"""The kinds of plug-in. Each file states how its kind differs from an interval."""

from .bias_test import BiasTest
from .estimators import Sequential, Variance
from .kind import DecisionKind, Kind
from .selection import Selection
from .warmup import WarmupRule

__all__ = ["KINDS", "DecisionKind", "Kind"]

KINDS: dict[str, Kind] = {
    kind.name: kind
    for kind in (Kind(), Variance(), Sequential(), WarmupRule(), BiasTest(), Selection())
}
