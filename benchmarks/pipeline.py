"""Score `analyze`, `compare` and `explore` from input to answer; see docs/pipeline.md."""

import argparse
from pathlib import Path

from simcover import InputError
from simcover.studies.pipeline import run
from simcover.studies.pipeline.suites import HALVES

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=Path("results/pipeline"))
    parser.add_argument("--replications", type=int, default=400)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--cores", type=int)
    parser.add_argument("--half", choices=HALVES, help="default: both")
    args = parser.parse_args()
    halves = [args.half] if args.half else list(HALVES)
    settings = {"replications": args.replications, "seed": args.seed, "cores": args.cores}
    try:
        tables = run(args.out, halves=halves, **settings)
    except InputError as error:
        parser.error(str(error))
    for table in tables:
        print(table.plain())
