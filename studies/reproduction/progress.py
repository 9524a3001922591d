"""How far a run has come, judged by what it has stored."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from .plan import SHARDS, Plan

if TYPE_CHECKING:
    from ..engine import Shard

_DRAWING_SECONDS = 3.0


@dataclass(frozen=True)
class Progress:
    """Listing the shards loads every paper, which is put off until the jobs are under way."""

    plan: Plan
    papers: Sequence[str]
    work: Path

    def share_done(self) -> float:
        """By the rough cost of each piece."""
        if not (self.work / SHARDS).exists():
            return 0.0
        from ..engine import Store

        store = Store(self.work / SHARDS)
        bundles = [self.work / self.plan.bundle_file(paper) for paper in self.papers]
        total = sum(shard.seconds for shard in self._shards) + _DRAWING_SECONDS * len(bundles)
        simulated = sum(shard.seconds for shard in self._shards if store.has(shard))
        drawn = _DRAWING_SECONDS * sum(bundle.exists() for bundle in bundles)
        return (simulated + drawn) / total

    @cached_property
    def _shards(self) -> list["Shard"]:
        from .simulation import shards

        return [shard for paper in self.papers for shard in shards(paper, self.plan)]
