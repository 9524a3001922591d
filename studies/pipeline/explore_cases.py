"""Goals for `explore` on models with a known mean, and the outcome of pursuing each."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, ClassVar

import numpy as np

from ...exploration import Explorer, Snapshot, estimate, fit_response, select
from ...exploration.grids import Region, point_at, resolutions, unit_grid
from ...exploration.models import Point
from ...processes.streams import Streams
from ..benchmarking.scoring.intervals import covers
from .cases import LEVEL, Outcome
from .explore_models import KnownModel

POINT = "point "
"""It begins the name of each outcome that says whether the band covers one point of the grid."""


@dataclass(frozen=True)
class ExploreCase(ABC):
    """A model and a goal. Each replication pursues the goal to its end, with a seed of its own."""

    name: str
    known: KnownModel
    _: KW_ONLY
    precision: float
    paper_rules: bool = False
    common_random_numbers: bool = False
    slow: bool = False
    """A slow case gets fewer replications."""

    command: ClassVar[str]
    level: ClassVar[float] = LEVEL

    @property
    def expect(self) -> str:
        return "baseline" if self.paper_rules else "enough"

    def records(self, streams: Streams) -> Iterator[Outcome]:
        goal = {"precision": self.precision, "level": self.level, "paper_rules": self.paper_rules}
        shared = self.common_random_numbers
        for seed in streams.states()[0, : len(streams)].tolist():
            explorer = Explorer(
                self.known.model, seed=seed, workers=1, common_random_numbers=shared
            )
            *_, last = self._pursue(explorer, goal)
            runs = sum(row.n for row in last.rows)
            yield {"warned": not last.reached, "runs": runs} | self._score(last)

    @abstractmethod
    def _pursue(self, explorer: Explorer, goal: dict[str, Any]) -> Iterator[Snapshot]: ...

    @abstractmethod
    def _score(self, last: Snapshot) -> Outcome: ...


@dataclass(frozen=True)
class EstimateCase(ExploreCase):
    point: Point

    command = "estimate"

    def _pursue(self, explorer: Explorer, goal: dict[str, Any]) -> Iterator[Snapshot]:
        return estimate(explorer, self.point, **goal)

    def _score(self, last: Snapshot) -> Outcome:
        (row,) = last.rows
        truth = self.known.mean(**self.point)
        return {
            "covered": covers(row.low, row.high, truth),
            "warned": not last.reached or bool(last.notes),
            "half_width": (row.high - row.low) / 2,
            "error": abs(row.estimate - truth),
        }


@dataclass(frozen=True)
class FitCase(ExploreCase):
    """The band is scored on the finest grid, whether or not all of it was sampled."""

    region: Region
    resolution: int = 8
    steady_state: Callable[..., float] | None = None
    """What a model with a warm-up bias is meant to estimate."""

    command = "fit"
    level = 0.95

    def _pursue(self, explorer: Explorer, goal: dict[str, Any]) -> Iterator[Snapshot]:
        return fit_response(explorer, self.region, resolution=self.resolution, **goal)

    def _score(self, last: Snapshot) -> Outcome:
        grid = unit_grid(resolutions(self.region, self.resolution))
        points = [point_at(self.region, unit) for unit in grid]
        if last.fit:
            _, low, high = last.fit(**point_at(self.region, grid.T))
        else:
            low, high = np.array([(row.low, row.high) for row in last.rows]).T
        covered = covers(low, high, [self.known.mean(**point) for point in points])
        outcome = {"covered": covered.mean(), "smooth": last.fit is not None}
        outcome |= {f"{POINT}{i}": hit for i, hit in enumerate(covered)}
        if self.steady_state:
            exact = [self.steady_state(**point) for point in points]
            outcome["steady_state_coverage"] = covers(low, high, exact).mean()
        return outcome


@dataclass(frozen=True)
class SelectCase(ExploreCase):
    """The smallest mean is best. An answer covers if all that it claims is true."""

    alternatives: Sequence[Point]
    top: int | None = 1

    command = "select"

    def _pursue(self, explorer: Explorer, goal: dict[str, Any]) -> Iterator[Snapshot]:
        return select(explorer, self.alternatives, best="min", top=self.top, **goal)

    def _score(self, last: Snapshot) -> Outcome:
        order = np.argsort([self.known.mean(**point) for point in self.alternatives]).tolist()
        if self.top is None:
            # Each tier must hold the alternatives that truly take its places.
            true_order = iter(order)
            covered = all({next(true_order) for _ in tier} == {*tier} for tier in last.tiers)
            decided = len(last.tiers) == len(order)
        else:
            selected = {i for i, row in enumerate(last.rows) if row.selected}
            covered = selected >= set(order[: self.top])
            decided = len(selected) == self.top
        return {
            "covered": covered,
            "right_choice": decided and covered,
            "wrong_choice": decided and not covered,
        }
