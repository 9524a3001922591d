"""The published leaderboard of a suite: its baselines at two levels, as tables without figures."""

from pathlib import Path

import pandas as pd

from ..._runtime import storage
from ...presentation import text
from ..benchmarking import BenchmarkResult, benchmark
from ..benchmarking.report.tables import leaderboard_table, scenario_table
from ..benchmarking.report.wording import notices
from ..benchmarking.scoring.result_tables import as_csv

LEVELS = 0.9, 0.95
_BY_SCENARIO = {
    "coverage": ("Coverage", ".3f"),
    "relative_half_width": ("Mean half-width over the ideal", ".2f"),
    "relative_size": ("Mean sample size over what a known σ² would need", ".2f"),
    "warned": ("Share of intervals with a warning", ".2f"),
}


def publish(suite: str, seed: int, folder: Path) -> None:
    result = benchmark(suite=suite, level=LEVELS, seed=seed, cores=1)
    levels = [result.at(level) for level in LEVELS]
    scores = pd.concat(_headline_scores(one) for one in levels)
    command = f"simcover benchmark --suite {suite} --level 0.9,0.95 --seed {seed}"
    origin = f"`{command}` gives these tables with their figures, and every other measure.\n"
    page = "\n".join([f"# {suite}\n", origin, *map(_section, levels)])
    settings = {"suite": suite, "levels": LEVELS, "seed": seed}
    files = {"README.md": page, "scores.csv": as_csv(scores)}
    with storage.locked(folder):
        storage.publish(folder, "reproduce -- leaderboards", files, settings)


def _headline_scores(result: BenchmarkResult) -> pd.DataFrame:
    rows = result.scores["measure"].isin([*_BY_SCENARIO, "failures"])
    scores = result.scores.loc[rows, ["scenario", "estimator", "measure", "value", "se"]]
    return scores.assign(level=result.settings["level"])


def _section(result: BenchmarkResult) -> str:
    parts = [f"## Nominal {result.settings['level']:g}\n", leaderboard_table(result).markdown()]
    parts += [text.markdown(remark) + "\n" for remark in notices(result)]
    for measure, (title, form) in _BY_SCENARIO.items():
        scores = result.scores.loc[result.scores["measure"] == measure]
        if len(scores):
            parts.append(scenario_table(result, scores, title, form).markdown())
    return "\n".join(parts)
