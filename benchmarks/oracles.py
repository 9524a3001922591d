"""Our answers and our speed, against line-solver, sim-tools, pymbar and red: make oracles

It takes about three minutes. With ARGS=--record it also rewrites the answers that the tests pin,
and with ARGS=--speed it only measures the speed.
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
import oracle_speed
import peers
from line_solver.api import sim
from sim_tools.output_analysis import ReplicationsAlgorithm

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
WARMING_UP = [*CORRELATED, ["AR1", {"phi": 0}], ["AR1", {"phi": 0.99}]]


def sample(case: Case) -> np.ndarray:
    name, parameters = case["process"]
    process = getattr(processes, name)(**parameters)
    if case.get("height"):
        process = processes.WithTransient(process, height=case["height"])
    return process.sample(case["runs"], case["n"], seed=case["seed"])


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


def cut_answers(theirs: Callable[..., int], ours: Callable[..., Any], case: Case) -> Answers:
    """Theirs and ours: the cut.

    pymbar sums the first three lags whatever their sign, and counts one value more than is kept.
    It then sometimes cuts elsewhere.
    """
    x = sample(case)[0]
    return [theirs(x)], [ours(x).cut]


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


def compare_answers(record: bool) -> None:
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
    warmup_cases = [
        {"process": process, "height": height, "runs": 1, "n": n}
        for process, height, n in product(WARMING_UP, (0, 5), (25, 203, 1500))
    ]
    rules = {
        "red, Chodera": (peers.red_chodera, e.chodera),
        "red, window": (peers.red_window, e.window_rule),
        "pymbar": (peers.pymbar_chodera, e.chodera),
    }
    answers = {
        "sim-tools": compared("sim-tools", hoad_cases, hoad_answers),
        "line-solver": compared("line-solver", quantile_cases, quantile_answers),
    }
    for name, pair in rules.items():
        answers[name] = compared(name, warmup_cases, partial(cut_answers, *pair))
    if record:
        lines = (json.dumps({"oracle": name} | case) for name in answers for case in answers[name])
        RECORD.write_text("[\n" + ",\n".join(lines) + "\n]\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument("--record", action="store_true")
    choice.add_argument("--speed", action="store_true")
    args = parser.parse_args()
    warnings.simplefilter("ignore")
    if not args.speed:
        compare_answers(args.record)
    print(oracle_speed.measure().markdown())


if __name__ == "__main__":
    main()
