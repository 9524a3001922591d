"""FQUEST and FIRQUEST against line-solver, and Hoad's rule against sim-tools: make oracles

It takes about two minutes. With ARGS=--record it also rewrites the answers that the tests pin.
"""

import argparse
import json
import warnings
from collections.abc import Callable
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
from line_solver.api import sim
from sim_tools.output_analysis import ReplicationsAlgorithm
from timing import in_turns, stopwatch

from simcover import estimators as e
from simcover import processes

RECORD = Path(__file__).parents[1] / "tests/estimators/oracle_answers.json"
LEVEL = 0.9
Case = dict[str, Any]
Answers = tuple[list[float], list[float]]

CORRELATED = ["MM1", {"rho": 0.8}], ["MM1", {"rho": 0.9, "start": 113}], ["AR1", {"phi": 0.9}]
# (runs, n): the least lengths, every row of FIRQUEST's table, and room to lengthen the warm-up.
DESIGNS = (
    *((1, 100), (1, 5003), (1, 40_001), (1, 80_000), (2, 50), (2, 30_000), (3, 2000), (4, 999)),
    *((5, 1000), (9, 300), (10, 300), (16, 99), (17, 99), (22, 99), (23, 99), (32, 60), (33, 60)),
)
# The means are positive, since sim-tools takes any interval about a negative one for narrow enough.
INDEPENDENT = ["Normal", {"mu": 2}], ["LognormalAR1", {"phi": 0}], ["Normal", {"mu": 5}]


def sample(case: Case) -> np.ndarray:
    name, parameters = case["process"]
    return getattr(processes, name)(**parameters).sample(case["runs"], case["n"], seed=case["seed"])


def quantile_answers(case: Case) -> Answers:
    """Theirs and ours: the estimate, the ends, the values used, and whether it is heuristic."""
    x, p = sample(case), case["p"]
    if len(x) == 1:
        theirs, ours = sim.fquest(x[0], p, 1 - LEVEL), e.fquest(x[0], p, level=LEVEL)
    else:
        theirs, ours = sim.firquest(x.T, p, 1 - LEVEL), e.firquest(x, p, level=LEVEL)
    return (
        [float(theirs[key]) for key in ("estimate", "lower", "upper", "n", "heuristic")],
        [ours.estimate, ours.low, ours.high, ours.n, ours.flags != 0],
    )


class Replayed:
    """A model for sim-tools that returns recorded values, and counts its runs."""

    def __init__(self, values: np.ndarray) -> None:
        self.values = values
        self.runs = 0

    def single_run(self, replication_number: int) -> dict[str, float]:
        self.runs += 1
        return {"x": self.values[replication_number]}


def hoad_answers(case: Case) -> Answers:
    """Theirs and ours: the estimate, the ends, and the replications run.

    Beyond 100, sim-tools scales its look-ahead by the replications run, and not by those accepted.
    It then sometimes runs one more.
    """
    x, precision = sample(case)[0], case["precision"]
    model = Replayed(x)
    algorithm = ReplicationsAlgorithm(1 - LEVEL, precision, replication_budget=len(x) // 2)
    accepted, table = algorithm.select(model, ["x"])
    row = table.iloc[accepted["x"] - 1]
    ours = e.hoad(x, precision=precision, level=LEVEL)
    return (
        [row["Cumulative Mean"], row["Lower Interval"], row["Upper Interval"], model.runs],
        [ours.estimate, ours.low, ours.high, ours.n],
    )


def compared(name: str, cases: list[Case], answers: Callable[[Case], Answers]) -> list[Case]:
    """Print each disagreement, and return the cases with the oracle's answers."""
    recorded, agreeing = [], 0
    for seed, case in enumerate(cases):
        seeded = case | {"seed": seed}
        theirs, ours = answers(seeded)
        if np.allclose(ours, theirs, rtol=1e-9, atol=0):
            agreeing += 1
        else:
            print(f"{seeded}\n  theirs: {np.array(theirs)}\n  ours:   {np.array(ours)}")
        recorded.append(seeded | {"answer": theirs})
    print(f"{name}: {agreeing} of {len(cases)} agree to nine digits", flush=True)
    return recorded


def print_speed() -> None:
    for n in 10_000, 50_000, 200_000:
        x = processes.MM1(0.8).sample(1, n, seed=1)[0]
        works = partial(sim.fquest, x, 0.9), partial(e.fquest, x, 0.9)
        theirs, ours = in_turns(*(partial(stopwatch, work) for work in works), rounds=3)
        print(f"fquest, one run of {n:,}: {ours * 1e3:.1f} ms, {theirs / ours:,.0f}× line-solver")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--record", action="store_true")
    record = parser.parse_args().record
    warnings.simplefilter("ignore")
    quantile_cases = [
        {"process": process, "runs": runs, "n": n, "p": p}
        for (runs, n), (process, p) in product(
            DESIGNS, zip(CORRELATED, (0.5, 0.9, 0.99), strict=True)
        )
    ]
    hoad_cases = [
        {"process": process, "runs": 1, "n": 4000, "precision": precision}
        for process, precision, _ in product(INDEPENDENT, (0.4, 0.2, 0.1), range(5))
    ]
    answers = {
        "sim-tools": compared("sim-tools", hoad_cases, hoad_answers),
        "line-solver": compared("line-solver", quantile_cases, quantile_answers),
    }
    if record:
        lines = (json.dumps({"oracle": name} | case) for name in answers for case in answers[name])
        RECORD.write_text("[\n" + ",\n".join(lines) + "\n]\n")
    print_speed()


if __name__ == "__main__":
    main()
