"""The one engine: experiments are cut into shards, which are run, stored and resumed."""

from .experiments import Experiment, Shard, deal
from .running import Completion, Progress, complete
from .store import Store

__all__ = ["Completion", "Experiment", "Progress", "Shard", "Store", "complete", "deal"]
