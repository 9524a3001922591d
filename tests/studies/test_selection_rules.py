"""The rules of `select`, with and without common random numbers."""

import numpy as np
import pytest

from simcover.exploration import Explorer, select
from simcover.exploration.selection import select_as_procedure


def last(snapshots):
    *_, final = snapshots
    return final


def correlated(rng, mean):
    """With common random numbers, two alternatives share the first term only."""
    shared, *own = rng.normal(size=8)
    return mean + shared + own[round(10 * mean) % 7]


@pytest.mark.parametrize("paired", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_the_benchmarked_procedure_draws_what_select_draws(paired, seed):
    points = [{"mean": mean} for mean in (0, 0.5, 0.6, -1.7, 0.1)]
    explorer = Explorer(correlated, seed=seed, common_random_numbers=paired)
    drawn = [0] * len(points)

    def sample(i, m):
        drawn[i] += m
        return explorer.outputs(points[i], drawn[i])[0, -m:]

    leader = select_as_procedure(sample, len(points), 0.6, 0.9, paired=paired)
    result = last(select(explorer, points, best="max", half_width=0.3, level=0.9))
    assert drawn == [row.n for row in result.rows]
    assert len(set(drawn)) > 1
    contenders = [row.estimate if row.selected else -np.inf for row in result.rows]
    assert leader == np.argmax(contenders)
