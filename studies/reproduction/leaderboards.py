"""The published leaderboard of a suite: its baselines at two levels, as tables without figures."""

from pathlib import Path

import pandas as pd

from ..._runtime import storage
from ...presentation.report import CodePhrase, Paragraph, Report, Section
from ..benchmarking import BenchmarkResult, benchmark
from ..benchmarking.kinds import DecisionKind
from ..benchmarking.report.featuring import baselines_of
from ..benchmarking.report.files import glossary
from ..benchmarking.report.leaderboard import further_measures_table, leaderboard_table
from ..benchmarking.report.tables import scenario_tables
from ..benchmarking.report.wording import notices
from ..benchmarking.scoring.result_tables import as_csv, kind_of_result

LEVELS = 0.9, 0.95
_MEASURES = "coverage", "relative_half_width", "warned"


def publish(suite: str, seed: int, folder: Path) -> None:
    result = benchmark(suite=suite, level=LEVELS, seed=seed, cores=1)
    if isinstance(kind_of_result(result), DecisionKind):  # these kinds have few baselines
        result = result.featuring(baselines_of(result))
    levels = [result.at(level) for level in LEVELS]
    scores = pd.concat(_headline_scores(one) for one in levels)
    command = f"simcover benchmark --suite {suite} --level 0.9,0.95 --seed {seed}"
    origin = Paragraph(
        CodePhrase(command), " gives these tables with their figures, and every other measure."
    )
    terms = Section("Terms", glossary(result))
    report = Report(suite, [Section("", [origin]), *map(_section, levels), terms])
    settings = {"suite": suite, "levels": LEVELS, "seed": seed}
    files = {"README.md": report.markdown(), "scores.csv": as_csv(scores)}
    with storage.locked(folder):
        storage.publish(folder, "reproduce -- leaderboards", files, settings)


def _measures(result: BenchmarkResult) -> tuple[str, ...]:
    kind = kind_of_result(result)
    return tuple(kind.measures) if isinstance(kind, DecisionKind) else _MEASURES


def _headline_scores(result: BenchmarkResult) -> pd.DataFrame:
    rows = result.scores["measure"].isin([*_measures(result), "failures"])
    scores = result.scores.loc[rows, ["scenario", "estimator", "measure", "value", "se"]]
    return scores.assign(level=result.settings["level"])


def _section(result: BenchmarkResult) -> Section:
    elements = [
        leaderboard_table(result),
        *map(Paragraph, notices(result)),
        *filter(None, [further_measures_table(result)]),
        *scenario_tables(result, _measures(result)).values(),
    ]
    return Section(f"Nominal {result.settings['level']:g}", elements)
