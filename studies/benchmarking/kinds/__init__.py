"""The kinds of plug-in. Each file states how its kind differs from an interval."""

from .bias_test import BiasTest
from .estimators import Sequential, Variance
from .kind import NO_HEIGHT, DecisionKind, Kind, TransientKind
from .selection import Selection
from .warmup import WarmupRule

__all__ = ["KINDS", "NO_HEIGHT", "DecisionKind", "Kind", "TransientKind"]

KINDS: dict[str, Kind] = {
    kind.name: kind
    for kind in (Kind(), Variance(), Sequential(), WarmupRule(), BiasTest(), Selection())
}
