"""Every speed measurement, side by side in one run: make speed"""

import argparse
import os
import sys
import warnings

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import estimator_speed
import generators
import whole_studies

TABLES = {
    "generators": generators.measure,
    "estimators": estimator_speed.measure,
    "growth": estimator_speed.measure_growth,
    "studies": lambda: whole_studies.measure(args.precise),
    "first-runs": whole_studies.measure_first_runs,
}

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--only", choices=TABLES)
parser.add_argument("--precise", action="store_true", help="also time --size precise")
parser.add_argument("--at", metavar="COMMIT", help="measure that commit, with its own benchmarks")
args = parser.parse_args()
if args.at:
    flags = ["--only", args.only] if args.only else []
    sys.exit(whole_studies.run_speed_at(args.at, flags + ["--precise"] * args.precise))
warnings.simplefilter("ignore")
for name, measure in TABLES.items():
    if args.only in (None, name):
        print(measure().markdown(), flush=True)
