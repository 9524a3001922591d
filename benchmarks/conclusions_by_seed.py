"""Whether any conclusion of the papers changes with the seed, at the papers' own size.

    python benchmarks/conclusions_by_seed.py [SEEDS [PAPER...]]

The last column tests as many replications as all the seeds have. Exits with 1 if a conclusion
holds at one seed and fails at another.
"""

import sys
from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

import simcover
from simcover.presentation.tables import Table
from simcover.studies import papers
from simcover.studies.papers.design import PaperExperiment, tallied
from simcover.studies.tally import merge

VERDICTS = "holds", "undecided", "fails"


def needed(name: str) -> list[PaperExperiment]:
    """The experiments that measure a cell of some claim."""
    paper = papers.load(name)
    cells = set().union(*(claim.cells for claim in paper.claims))
    return [
        experiment
        for experiment in paper.experiments
        if cells & tallied(name, [replace(experiment, replications=1)], seed=1).keys()
    ]


def verdicts_by_claim(name: str, seeds: int) -> dict[str, list[str]]:
    """Each claim's verdict at every seed, and last on as many replications as all have together."""
    paper = papers.load(name)
    if isinstance(paper, simcover.Paper):
        sizes = [{"seed": seed} for seed in range(1, seeds + 1)] + [{"scale": seeds}]
        tables = [simcover.reproduce(name, **size).conclusions for size in sizes]
        return pd.concat(tables).groupby("claim", sort=False)["verdict"].agg(list).to_dict()
    experiments = needed(name)
    runs = [tallied(name, experiments, seed) for seed in range(1, seeds + 1)]
    runs.append(merge(pair for run in runs for pair in run.items()))
    return {claim.text: [claim.judge(run).verdict for run in runs] for claim in paper.claims}


def main(seeds: int, names: Sequence[str]) -> int:
    flips = 0
    for name in names:
        rows = []
        for claim, (*verdicts, pooled) in verdicts_by_claim(name, seeds).items():
            if {"holds", "fails"} <= set(verdicts):
                flips += 1
            counts = [str(verdicts.count(verdict)) for verdict in VERDICTS]
            rows.append([claim, *counts, pooled])
        print(Table(name, ["conclusion", *VERDICTS, "pooled"], rows).plain(), flush=True)
    print(f"{flips} conclusions both hold and fail over seeds 1 to {seeds}.")
    return 1 if flips else 0


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if len(sys.argv) > 1 else 20, sys.argv[2:] or papers.NAMES))
