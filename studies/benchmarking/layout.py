"""A benchmark's tables and notices, for the terminal and for the report."""

from collections.abc import Iterator

import pandas as pd
from scipy.special import ndtri

from ..._runtime.terminal import terminal
from ...presentation.tables import Entry, Table
from .findings import Findings
from .ranking import over_scenarios

_SCORES = {
    "interval": (
        "Score: the interval score (width plus a penalty for misses) over that of the ideal "
        "fixed-width interval; lower is better. Width: the mean half-width over the ideal."
    ),
    "variance": "Score: the mean squared error over σ⁴; lower is better.",
    "sequential": "Score: the interval score (width plus a penalty for misses) over that of a "
    "known-variance interval on as many values; lower is better.",
}
_FORMATS = {
    "calibrated_width": ("calibrated", ".2f"),
    "calibrated_width_se": ("se", ".2f"),
    "stretch": ("stretch", ".2f"),
    "score": ("score", ".3f"),
    "score_se": ("se", ".3f"),
    "coverage": ("coverage", ".3f"),
    "lowest_coverage": ("lowest", ".3f"),
    "scenarios_short": ("short", "d"),
    "width": ("width", ".2f"),
    "sample_size": ("mean n", ",.0f"),
    "failures": ("failed", ".1%"),
}


def featured(result: Findings, most: int = 5) -> list[str]:
    """The user's estimators, the best baselines, and two landmarks that readers know."""
    ranked, own = result.leaderboard["estimator"].tolist(), result.settings["estimators"]
    landmarks = [
        name for name in ("mean_interval", "batch_means_20") if name in ranked and name not in own
    ]
    others = [name for name in ranked if name not in own + landmarks]
    return own + others[: max(1, most - len(own) - len(landmarks))] + landmarks


def leaderboard_table(result: Findings, timed: bool = False) -> Table:
    board, settings = result.leaderboard, result.settings
    kind = settings["estimator_kind"]
    shown = {
        c: f
        for c, f in _FORMATS.items()
        if c in board and (c != "sample_size" or kind == "sequential")
    }
    times = result.timings.groupby("estimator")["seconds"].mean() * 1e6
    rows = [
        [
            "–" if pd.isna(row["rank"]) else str(row["rank"]),
            row["estimator"] + " *" * (row["estimator"] in settings["estimators"]),
            *(
                "–" if pd.isna(row[column]) else f"{row[column]:{form}}"
                for column, (_, form) in shown.items()
            ),
            *[f"{times[row['estimator']]:,.0f}"] * timed,
        ]
        for row in board.to_dict("records")
    ]
    note = f"Means over the scenarios. {_SCORES[kind]}"
    note += " Short: scenarios with clearly over 1.3 times the nominal misses." * (
        kind != "variance"
    )
    note += " Without a rank: some runs are too short for it." * bool(board["rank"].isna().any())
    note += " Yours have a star." * bool(settings["estimators"])
    level = "" if kind == "variance" else f", nominal {settings['level']:g}"
    caption = (
        f"Suite {settings['suite']}, {settings['replications']:,} replications a scenario{level}"
    )
    return Table(
        caption,
        ["rank", "estimator", *(name for name, _ in shown.values()), *["µs"] * timed],
        rows,
        2,
        note,
    )


def paired_table(result: Findings) -> Table:
    pairs, rows = result.paired.groupby(["estimator", "baseline"], sort=False), []
    critical = -ndtri(0.025 / max(1, pairs.ngroups))
    for (estimator, baseline), found in pairs:
        means = {
            name: over_scenarios(g["difference"], g["se"]) for name, g in found.groupby("measure")
        }
        gap, se = means["relative_score"]
        verdict = "unclear" if abs(gap) <= critical * se else "better" if gap < 0 else "worse"
        entries = [Entry(f"{d:+.3f}", f"{e:.3f}") for d, e in means.values()]
        rows.append((gap, [estimator, baseline, *entries, verdict]))
    columns = ["coverage", "score"] if "coverage" in result.leaderboard else ["score"]
    return Table(
        "Paired differences: the estimator minus the baseline, on the same paths",
        ["estimator", "baseline", *columns, "it is"],
        [row for _, row in sorted(rows, key=lambda pair: (pair[1][0], -pair[0]))],
        labels=2,
        note="Means over the scenarios that both ran, with standard errors in brackets. The "
        "verdict is on the score, at 5% for the whole table.",
    )


def scenario_table(result: Findings, measure: str, caption: str, form: str) -> Table:
    names, scores = featured(result), result.scores
    found = {
        (row["scenario"], row["estimator"]): Entry(f"{row['value']:{form}}", f"{row['se']:{form}}")
        for row in scores[scores["measure"] == measure].to_dict("records")
    }
    rows = [
        [s, *(found.get((s, name), "–") for name in names)] for s in scores["scenario"].unique()
    ]
    return Table(caption, ["scenario", *names], rows, note="Standard errors are in brackets.")


def notices(result: Findings) -> Iterator[str]:
    yield from (f"Warning: {terminal(note)}." for note in result.warnings)
    rates = result.scores[result.scores["measure"] == "failures"].groupby("estimator")["value"]
    size = result.settings["replications"]
    for first in result.failures.drop_duplicates("estimator").to_dict("records"):
        own = rates.get_group(first["estimator"])
        yield terminal(
            f"{first['estimator']} failed in {round(own.sum() * size):,} of {len(own) * size:,} "
            f'replications, first in replication {first["replication"]} of "{first["scenario"]}": '
            f"it {first['reason']}"
        )
