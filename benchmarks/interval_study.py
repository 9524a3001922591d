"""The measurements behind docs/mean-interval.md: python benchmarks/interval_study.py

Writes results/mean-interval/, in about a quarter of an hour on two cores. The seed differs from the
one that the constants were fitted on.
"""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd
import peers

from simcover import benchmark
from simcover._runtime import storage
from simcover.estimators import batch_means
from simcover.presentation.style import TWO_COLUMNS, journal_figure, render
from simcover.presentation.tables import Entry, Table
from simcover.studies.benchmarking import BenchmarkResult, Method, Scenario
from simcover.studies.benchmarking.suites import SUITES
from simcover.studies.figures import plot_coverage_against_length

OUT, SEED, REPLICATIONS = Path(__file__).parents[1] / "results" / "mean-interval", 7, 10_000
LENGTHS = 640, 2560, 10240, 100_000
RIVALS = [
    peers.pyblock,
    peers.pymbar,
    peers.arviz_stats,
    peers.kim_convergence,
    Method(
        lambda x, level: batch_means(x, batches=2, level=level),
        name="batch_means_2",
        vectorised=True,
    ),
]


def scenarios(suite: str, lengths: tuple[int, ...], labels: tuple[str, ...] = ()) -> list[Scenario]:
    processes = {one.label: one.process for one in SUITES[suite].scenarios}
    return [
        Scenario(processes[label], n, label=label) for label in labels or processes for n in lengths
    ]


def grid(
    result: BenchmarkResult, rows: list[str], columns: str, measures: dict[str, str], caption: str
) -> Table:
    """The first measure, with the others in brackets."""
    scores = result.scores.astype(dict.fromkeys([*rows, columns], str))
    values = scores.set_index([*rows, columns, "measure"])["value"].to_dict()

    def entry(*place: str) -> Entry:
        first, *rest = (
            f"{values[*place, m]:{form}}" if (*place, m) in values else "–"
            for m, form in measures.items()
        )
        return Entry(first, "; ".join(rest))

    heads = scores[columns].unique().tolist()
    labels = scores[rows].drop_duplicates().to_numpy().tolist()
    body = [[*label, *(entry(*label, head) for head in heads)] for label in labels]
    return Table(
        caption,
        [*rows, *(f"n = {head}" if columns == "n" else head for head in heads)],
        body,
        len(rows),
    )


def tables(studies: dict[str, BenchmarkResult]) -> Iterator[Table]:
    width = {"coverage": ".3f", "relative_half_width": ".2f"}
    warned = {"warned": ".0%", "coverage_when_warned": ".2f", "coverage_when_not_warned": ".2f"}
    yield grid(
        studies["peers"],
        ["process", "estimator"],
        "n",
        width,
        "Beside other libraries, at 0.90: coverage (width over the ideal)",
    )
    for name, result in studies.items():
        if name.startswith(("development", "held-out")):
            yield grid(
                result,
                ["process"],
                "n",
                width,
                f"{name.capitalize()}: coverage (width over the ideal)",
            )
    for name in "development, 0.9", "held-out, 0.9":
        yield grid(
            studies[name],
            ["process"],
            "n",
            warned,
            f"{name.capitalize()}: runs warned (coverage with a warning; without)",
        )
    yield grid(
        studies["transient"],
        ["process", "estimator"],
        "n",
        {"coverage": ".3f", "warned": ".0%"},
        "With a transient, at 0.90: coverage (runs warned)",
    )
    yield grid(
        studies["sequential"],
        ["process", "precision"],
        "estimator",
        {"coverage": ".3f", "sample_size": ",.0f"},
        "Sequential, at 0.90: coverage (mean sample size)",
    )


def main() -> None:
    shown = "M/M/1 rho=0.9", "AR(1) phi=0.99"
    studies = {
        "peers": benchmark(
            *RIVALS,
            suite=scenarios("steady-state-v1", (640, 1280, 2560, 5120, 10240), shown),
            baselines=["batch_means_5", "mean_interval"],
            replications=2000,
            seed=SEED,
        )
    }
    for name, suite in ("development", "steady-state-v1"), ("held-out", "held-out-v1"):
        for level in 0.9, 0.95:
            studies[f"{name}, {level}"] = benchmark(
                suite=scenarios(suite, LENGTHS),
                baselines=["mean_interval"],
                replications=REPLICATIONS,
                level=level,
                seed=SEED,
            )
    studies["transient"] = benchmark(
        suite="transient",
        baselines=["mean_interval", "mser5+mean_interval", "confirmed_mser+mean_interval"],
        replications=2000,
        seed=SEED,
    )
    studies["sequential"] = benchmark(suite="sequential", replications=4000, seed=SEED)

    with journal_figure(TWO_COLUMNS, 2.9) as figure:
        names = [
            "mean_interval",
            "batch_means_5",
            "kim_convergence",
            "arviz_stats",
            "pymbar",
            "pyblock",
        ]
        for ax, process in zip(figure.subplots(1, 2, sharey=True), shown, strict=True):
            plot_coverage_against_length(
                studies["peers"], process, estimators=names, ax=ax
            ).label_outer()
        figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside right center")
        files: dict[str, str | bytes] = {
            f"coverage.{kind}": data for kind, data in render(figure).items()
        }
    counts = "; ".join(
        f"{name}: {result.settings['replications']:,}" for name, result in studies.items()
    )
    files["README.md"] = "\n".join(
        [
            "# mean_interval, measured\n",
            f"Made by `python benchmarks/interval_study.py`. Replications: {counts}. "
            "[scores.csv](scores.csv) has the standard errors.\n",
            "![Coverage against run length](coverage.png)\n",
            *(table.markdown() for table in tables(studies)),
        ]
    )
    scores = pd.concat(
        {name: result.scores for name, result in studies.items()}, names=["study"]
    ).reset_index(0)
    kept = scores[scores["measure"].str.contains("coverage$|when|relative|warned|failures|sample")]
    files["scores.csv"] = kept[["study", "scenario", "estimator", "measure", "value", "se"]].to_csv(
        index=False, float_format="%.5g"
    )
    with storage.locked(OUT):
        storage.publish(OUT, "interval-study", files, {"seed": SEED})


if __name__ == "__main__":
    main()
