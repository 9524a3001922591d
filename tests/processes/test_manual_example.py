"""The process that docs/extending.md gives as its example."""

import re
from pathlib import Path

import numpy as np
import pytest

from simcover import InputError

PAGE = Path(__file__).parents[2] / "docs/extending.md"


@pytest.fixture(scope="module")
def process():
    section = PAGE.read_text("utf-8").split("## A process\n")[1].split("\n## ")[0]
    (code,) = re.findall(r"```python\n(.*?)```", section, re.DOTALL)
    names = {}
    exec(code, names)
    return names["Uniform"]()


def agrees(values, truth):
    return abs(values.mean() - truth) <= 4 * values.std() / np.sqrt(values.size)


def test_its_true_values_agree_with_its_paths(process):
    x = process.sample(50, 2000, seed=1)
    assert agrees(x, process.mean)
    assert not agrees(x, 1.02 * process.mean)
    for p in 0.1, 0.5, 0.9:
        assert agrees(x <= process.quantile(p), p)
    for threshold in -1, 0.3, 2:
        assert agrees(x > threshold, process.share_above(threshold))


def test_a_replication_replays_alone_and_extends(process):
    x = process.sample(19, 150, seed=5)
    assert np.array_equal(process.sample([17, 2], 67, seed=5), x[[17, 2], :67])
    assert len(np.unique(x[:, 0])) == 19
    assert not np.array_equal(process.sample(19, 150, seed=6), x)


def test_its_hooks_keep_the_validation_of_arguments(process):
    with pytest.raises(InputError, match="between 0 and 1"):
        process.quantile(95)
    with pytest.raises(InputError, match="finite"):
        process.share_above(np.nan)
