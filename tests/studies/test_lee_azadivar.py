"""Their tables differ from ours, so ours are checked against theory; and their generator cycles."""

import math
from functools import partial

import numpy as np
import pytest

from simcover.estimators import batch_means
from simcover.processes import MM1
from simcover.studies.papers.cells import Cells
from simcover.studies.papers.design import PaperExperiment, tallied
from simcover.studies.papers.lee_azadivar import experiments, generator, short_cycles
from simcover.studies.papers.lee_azadivar.experiments import SETTINGS, grid_key


def plain_runs(uniforms, rho, runs, n):
    """Lindley's recursion, written out."""
    draws = np.resize(-np.log(uniforms), (runs, n, 2))
    delays = np.zeros((runs, n))
    for i in range(1, n):
        delays[:, i] = np.maximum(
            0, delays[:, i - 1] + rho * draws[:, i - 1, 0] - draws[:, i - 1, 1]
        )
    return delays


@pytest.mark.parametrize(("rho", "agrees"), [(0.7, True), (0.68, False)])
def test_our_cells_are_those_of_a_plainly_written_queue(rho, agrees):
    measure = partial(experiments.intervals, 0.7, MM1(rho))
    ours = tallied("lee-azadivar", [PaperExperiment("control", measure, 2000, 2000, 1)], seed=1)
    uniforms = 1 - np.random.default_rng(1).random(2000 * 2560 * 2)
    interval = batch_means(plain_runs(uniforms, 0.7, 2000, 2560), batches=5, level=0.9)
    plain = {"coverage": interval.covers(0.49 / 0.3), "half_width": interval.half_width}
    scores = []
    for statistic, values in plain.items():
        cell = ours[grid_key(statistic, 0.7, 2560, 5, "bm")]
        error = math.hypot(cell.se, values.std() / math.sqrt(len(values)))
        scores.append(abs(cell.mean - values.mean()) / error)
    assert (max(scores) < 3.5) == agrees


def test_the_printed_collapse_differs_and_the_shortest_heavy_run_agrees():
    cells = Cells("lee-azadivar", tallied("lee-azadivar", experiments.EXPERIMENTS, seed=1), {})
    assert cells[grid_key("coverage", 0.7, 2560, 5, "bm")].verdict == "differs"
    assert cells[grid_key("coverage", 0.9, 320, 5, "bm")].verdict == "agrees"


def test_the_emulation_is_this_machines_double_precision():
    m = float(generator.MODULUS)
    for x in generator.STARTS:
        for _ in range(200):
            product = 5**15 * float(x) + 1
            x = generator.ROUNDED["ieee"](x)
            assert x == product - float(int(product / m)) * m


@pytest.mark.parametrize(
    ("arithmetic", "lengths"), [("ieee", [1082]), ("ibm", [3218, 2215]), ("vax", [1327])]
)
def test_every_start_falls_into_a_short_cycle(arithmetic, lengths):
    step = generator.ROUNDED[arithmetic]
    cycles = generator.cycles(step)
    assert [len(cycle.states) for cycle in cycles] == lengths
    assert sum(cycle.starts for cycle in cycles) == len(generator.STARTS)
    for states, _ in cycles:
        assert list(map(step, states)) == states[1:] + states[:1]


def test_an_exact_remainder_hides_the_cycle():
    assert not generator.cycles(generator.exact_remainder)


def test_a_study_on_a_cycle_is_batch_means_on_the_repeated_numbers():
    cycle = 1 - np.random.default_rng(2).random(1237)
    figures = short_cycles.study_on_cycle(cycle)
    interval = batch_means(plain_runs(cycle, 0.8, 200, 2560)[:, :640], batches=10, level=0.9)
    place = SETTINGS.index((0.8, 640, 10))
    assert figures["coverage"][place] == interval.covers(3.2).mean()
    assert figures["log_half_width"][place] == pytest.approx(np.log(interval.half_width.mean()))
