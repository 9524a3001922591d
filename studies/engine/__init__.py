"""The engine of every study: experiments are cut into shards, which are run, stored and resumed."""

from .experiments import Experiment, Shard, deal
from .running import Progress, complete
from .store import Store

__all__ = ["Experiment", "Progress", "Shard", "Store", "complete", "deal"]
