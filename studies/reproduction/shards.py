"""Cutting a paper's experiments into shards, simulating one, and merging them all."""

import json
import math
import warnings
from collections.abc import Iterable
from pathlib import Path

from ...estimators import IntervalWarning
from ...processes.streams import Streams
from .. import papers
from ..papers.design import Experiment, gathered
from ..papers.keys import Key
from ..tally import Tally, merge
from .plan import Plan

Chunk = tuple[Experiment, range]

# A job pays a second or two to start, so shards are as long as still keeps the cores level.
_SHARD_SECONDS = {"quick": 60, "paper": 7, "precise": 20}
_CHUNK_SECONDS, _LARGEST_CHUNK = 0.5, 8192


def replications(experiment: Experiment, plan: Plan) -> int:
    quick = max(2, min(experiment.replications // 10, 200))
    sizes = {"quick": quick, "paper": experiment.replications, "precise": experiment.precise}
    return plan.scale * sizes[plan.size]


def shards(paper: str, plan: Plan) -> list[list[Chunk]]:
    """Chunks depend on the experiment alone; shards are runs of chunks of about equal cost."""
    chunks: list[Chunk] = []
    for experiment in papers.load(paper).experiments:
        step = min(_LARGEST_CHUNK, math.ceil(_CHUNK_SECONDS * 1e6 / experiment.microseconds))
        step -= step % 8 if step > 8 else 0
        numbers = range(replications(experiment, plan))
        chunks += [(experiment, numbers[first : first + step]) for first in numbers[::step]]
    costs = [experiment.microseconds * len(numbers) / 1e6 for experiment, numbers in chunks]
    total, spent = sum(costs), 0.0
    dealt: list[list[Chunk]] = [[] for _ in range(math.ceil(total / _SHARD_SECONDS[plan.size]))]
    for chunk, cost in zip(chunks, costs, strict=True):
        dealt[int((spent + cost / 2) / total * len(dealt))].append(chunk)
        spent += cost
    return dealt


def simulate(paper: str, chunks: Iterable[Chunk], seed: int) -> dict[Key, Tally]:
    with warnings.catch_warnings(action="ignore", category=IntervalWarning):
        return merge(
            (cell, Tally.of(values))
            for experiment, numbers in chunks
            for streams in [Streams.of(numbers, seed, f"{paper}/{experiment.name}")]
            for cell, values in gathered(experiment.measure(streams)).items()
        )


def encode(tallies: dict[Key, Tally]) -> str:
    return json.dumps([[cell, tally.to_json()] for cell, tally in tallies.items()])


def read_merged(files: Iterable[Path]) -> dict[Key, Tally]:
    rows = (row for file in files for row in json.loads(file.read_bytes()))
    return merge((Key(*cell), Tally.from_json(stored)) for cell, stored in rows)
