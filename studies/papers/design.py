"""What a paper's module declares: experiments, exact numbers, tables and conclusions."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...presentation.tables import Table
from ...processes.base import Sampled, paths
from ...processes.streams import Streams
from .cells import Cells
from .keys import Exact, Key

# Enough for a standard error of at most 0.001, whatever the coverage.
PRECISE_COVERAGE = 251_000


Measurements = Iterator[tuple[Key, NDArray]]
"""Pairs of a cell and its value in each replication; a cell may come in several pieces."""


@dataclass(frozen=True)
class Experiment:
    name: str
    """With the seed and the paper's name, it fixes the random streams."""
    measure: Callable[[Streams], Measurements]
    replications: int
    precise: int
    microseconds: float
    """The rough cost of a replication. It sizes shards and chunks, so changing it can move the
    last digits of a result."""


class Conclusion(NamedTuple):
    claim: str
    holds: bool
    evidence: str


@dataclass(frozen=True)
class Paper:
    authors: str
    title: str
    experiments: Sequence[Experiment]
    tables: Callable[[Cells], Mapping[str, Table]]
    conclusions: Callable[[Cells], Sequence[Conclusion]]
    exact: Callable[[], Mapping[Key, Exact]] = field(default=dict)


def gathered(measurements: Measurements) -> dict[Key, NDArray]:
    pieces = defaultdict(list)
    for cell, values in measurements:
        pieces[cell].append(values)
    return {cell: np.concatenate(values) for cell, values in pieces.items()}


def run_to_goal(
    process: Sampled,
    streams: Streams,
    n: int,
    procedures: Mapping[Any, Callable[[NDArray], Any]],
    truth: Callable[[Any], Any],
) -> Iterator[tuple[Any, dict[str, NDArray]]]:
    """Each procedure's coverage, sample size and half-width, on paths as long as it needs.

    A path that proves too short is drawn again at twice the length; it begins as it did before.
    """
    for block in streams.blocks(n, 2**18):
        x, scores, short = paths(process, block, n), {}, {}
        for name, procedure in procedures.items():
            result = procedure(x)
            scores[name] = {
                "coverage": result.covers(truth(result)),
                "sample_size": result.n,
                "half_width": result.half_width,
            }
            if not result.reached.all():
                short[name] = ~result.reached
        if short:
            again = np.flatnonzero(np.any(list(short.values()), axis=0))
            unfinished, filled = {name: procedures[name] for name in short}, dict.fromkeys(short, 0)
            for name, longer in run_to_goal(process, block[again], 2 * n, unfinished, truth):
                rows = again[filled[name] :][: len(longer["coverage"])]
                filled[name] += len(rows)
                for statistic, values in longer.items():
                    scores[name][statistic][rows] = values
        yield from scores.items()
