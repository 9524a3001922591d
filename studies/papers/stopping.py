"""Run sequential procedures, which need paths of a length that is not known beforehand."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...processes.base import Sampled, paths
from ...processes.streams import Streams

Scores = dict[str, NDArray]


def run_to_goal(
    process: Sampled,
    streams: Streams,
    n: int,
    procedures: Mapping[Any, Callable[[NDArray], Any]],
    truth: Callable[[Any], Any],
) -> Iterator[tuple[Any, Scores]]:
    """Each procedure's coverage, sample size and half-width, on paths as long as it needs.

    A path that proves too short is drawn again at twice the length; it begins as it did before.
    """
    for block in streams.blocks(n, 2**18):
        x = paths(process, block, n)
        results = {name: procedure(x) for name, procedure in procedures.items()}
        scores = {name: _scores(result, truth(result)) for name, result in results.items()}
        short = {name: ~each.reached for name, each in results.items() if not each.reached.all()}
        if short:
            again = np.flatnonzero(np.any(list(short.values()), axis=0))
            unfinished = {name: procedures[name] for name in short}
            _replace(scores, again, run_to_goal(process, block[again], 2 * n, unfinished, truth))
        yield from scores.items()


def _scores(result: Any, truth: Any) -> Scores:
    return {
        "coverage": result.covers(truth),
        "sample_size": result.n,
        "half_width": result.half_width,
    }


def _replace(
    scores: dict[Any, Scores], rows: NDArray, blocks: Iterator[tuple[Any, Scores]]
) -> None:
    waiting = dict.fromkeys(scores, rows)
    for name, block in blocks:
        filled, waiting[name] = np.split(waiting[name], [len(block["coverage"])])
        for statistic, values in block.items():
            scores[name][statistic][filled] = values
