"""Whether any conclusion of the papers changes with the seed, at the papers' own size.

    python benchmarks/conclusions_by_seed.py [SEEDS]

The last column tests all the seeds' replications together. Exits with 1 if a conclusion holds at
one seed and fails at another.
"""

import sys
from dataclasses import replace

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


def main(seeds: int) -> int:
    flips = 0
    for name in papers.NAMES:
        experiments = needed(name)
        runs = [tallied(name, experiments, seed) for seed in range(1, seeds + 1)]
        pooled = merge(pair for run in runs for pair in run.items())
        rows = []
        for claim in papers.load(name).claims:
            verdicts = [claim.judge(run).verdict for run in runs]
            if {"holds", "fails"} <= set(verdicts):
                flips += 1
            counts = [str(verdicts.count(verdict)) for verdict in VERDICTS]
            rows.append([claim.text, *counts, claim.judge(pooled).verdict])
        print(Table(name, ["conclusion", *VERDICTS, "pooled"], rows).plain(), flush=True)
    print(f"{flips} conclusions both hold and fail over seeds 1 to {seeds}.")
    return 1 if flips else 0


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if len(sys.argv) > 1 else 20))
