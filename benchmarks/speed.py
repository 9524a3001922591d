"""Every speed measurement, side by side in one run: make speed"""

import argparse
import os
import warnings

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import estimator_speed
import generators
import whole_studies

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--only", choices=["generators", "estimators", "growth", "studies"])
parser.add_argument("--precise", action="store_true", help="also time --size precise")
args = parser.parse_args()
warnings.simplefilter("ignore")
for name, measure in {
    "generators": generators.measure,
    "estimators": estimator_speed.measure,
    "growth": estimator_speed.measure_growth,
    "studies": lambda: whole_studies.measure(args.precise),
}.items():
    if args.only in (None, name):
        print(measure().markdown(), flush=True)
