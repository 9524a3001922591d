"""Experiments, and the shards that they are cut into."""

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Any

from ..._runtime import storage
from ...processes.streams import Streams


@dataclass(frozen=True, eq=False)
class Experiment:
    """Some methods on one scenario, replicated. A study is a list of these."""

    name: str
    """With the seed, it fixes the random streams."""
    measure: Callable[[Streams], bytes]
    """Runs the replications of some streams, and returns their results as one record."""
    _: KW_ONLY
    depends_on: str
    """A digest of all that `measure` depends on, such as its code and its level."""
    seed: int
    replications: int
    shard_size: int
    seconds_each: float = 0.0
    """The rough cost of a replication, used to divide the shards among jobs."""
    divisible: bool = False
    """Whether records list each replication, so that shards can be joined and cut anywhere."""
    shared: bool = False
    """Whether other studies can use its records, which are then kept in the user's cache too."""
    together: Callable[[Sequence[Any], Streams], list[bytes]] | None = None
    """Runs the `measure` of several experiments with one name and seed on the same paths."""

    @cached_property
    def identity(self) -> str:
        """A digest that names its shards. It does not depend on the number of replications."""
        return storage.digest(self.name, self.depends_on, str(self.seed))

    def shards(self) -> list["Shard"]:
        """Cut the replications at multiples of the shard size, regardless of what is stored."""
        numbers = range(self.replications)
        starts = numbers[:: self.shard_size]
        return [Shard(self, numbers[start : start + self.shard_size]) for start in starts]


@dataclass(frozen=True)
class Shard:
    """Consecutive replications of one experiment."""

    experiment: Experiment
    numbers: range

    @property
    def seconds(self) -> float:
        return self.experiment.seconds_each * len(self.numbers)

    @property
    def streams(self) -> Streams:
        return Streams.of(self.numbers, self.experiment.seed, self.experiment.name)

    def run(self) -> bytes:
        return self.experiment.measure(self.streams)


def deal(shards: Sequence[Shard], count: int) -> list[list[Shard]]:
    """Group consecutive shards into `count` jobs of about equal cost. A job may get none."""
    total = sum(shard.seconds for shard in shards)
    jobs: list[list[Shard]] = [[] for _ in range(count)]
    spent = 0.0
    for shard in shards:
        midpoint = (spent + shard.seconds / 2) / total
        jobs[int(midpoint * count)].append(shard)
        spent += shard.seconds
    return jobs
