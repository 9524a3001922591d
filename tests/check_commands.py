"""Run every command once in an empty folder: python tests/check_commands.py

It needs no test library, so it checks any installation that has the `parquet` extra.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pandas as pd

from simcover.processes import MM1

ROOT = Path(__file__).resolve().parents[1]
PLUG_IN = f"{ROOT / 'examples/my_estimators.py'}:my_interval"
COMMANDS = [
    ["analyze", "runs.csv", "--quantile", "0.9", "--figure", "runs.pdf", "--out", "analysis"],
    ["analyze", "runs.parquet", "--steady-state"],
    ["analyze", "runs.xlsx", "--json"],
    ["analyze", "legacy.csv"],
    ["compare", "runs.csv", "--system", "run", "--best", "min", "--out", "comparison"],
    ["benchmark", PLUG_IN, "--replications", "16", "--cores", "2", "--svg"],
    ["reproduce", "--size", "quick"],
    ["explore", "mm1", "--set", "rho=0.5"],
]


def write_tables(folder):
    waits = MM1(0.5).sample(4, 500, seed=1)
    table = pd.DataFrame({"run": sorted([1, 2, 3, 4] * 500), "wait": waits.ravel()})
    table.to_csv(folder / "runs.csv", index=False)
    table.to_parquet(folder / "runs.parquet")
    table.to_excel(folder / "runs.xlsx", index=False)
    french = table.rename(columns={"wait": "durée"})
    french.to_csv(folder / "legacy.csv", index=False, sep=";", decimal=",", encoding="cp1252")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        write_tables(Path(scratch))
        os.environ["SIMCOVER_CACHE"] = str(Path(scratch, "cache"))
        for words in COMMANDS:
            print("simcover", *words, flush=True)
            command = [sys.executable, "-m", "simcover", *words]
            if subprocess.run(command, cwd=scratch, stdout=subprocess.DEVNULL).returncode:
                sys.exit(f"simcover {words[0]} failed")
    print("Every command ran.")
