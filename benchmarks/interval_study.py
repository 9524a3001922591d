"""The measurements behind docs/mean-interval.md: python benchmarks/interval_study.py

Writes results/mean-interval/, in about six minutes on one core. The seed differs from the one that
the constants were fitted on.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import pandas as pd
import peers
from matplotlib.axes import Axes

from simcover import benchmark
from simcover._runtime import storage
from simcover.estimators.registry import METHODS, PROCEDURES
from simcover.presentation import style
from simcover.presentation.plots import log_ticks, plot_coverage
from simcover.presentation.tables import Entry, Table
from simcover.processes import AR1, Normal, Sum
from simcover.processes.lifo import LifoMM1
from simcover.studies.benchmarking import BenchmarkResult, Method, Scenario
from simcover.studies.benchmarking.suites import SUITES
from simcover.studies.benchmarking.suites.suite import grid, with_symbols

OUT = Path(__file__).parents[1] / "results" / "mean-interval"
SEED = 7
LEVELS = 0.9, 0.95
LENGTHS = 640, 2560, 10240, 100_000
SHOWN = "M/M/1 rho=0.9", "AR(1) phi=0.99"
SHOWN_LENGTHS = 640, 1280, 2560, 5120, 10240
# Processes on which `mean_interval` is known to fall short.
HARD = {
    "white noise + 0.2 AR(1) phi=0.99": Sum([Normal(), AR1(0.99)], weights=[1, 0.2]),
    "last come first served rho=0.8": LifoMM1(0.8),
}
BUILT_IN = "mean_interval", "gamma_method", "batch_means_5"
LIBRARIES = (
    Method(peers.kim_convergence, name="kim_convergence", display_name="kim-convergence"),
    Method(peers.arviz_stats, name="arviz_stats", display_name="arviz-stats"),
    Method(peers.pymbar, name="pymbar", display_name="pymbar"),
    Method(peers.pyblock, name="pyblock", display_name="pyblock"),
)
DISPLAY_NAMES = {
    name: method.display_name
    for name, method in (METHODS | PROCEDURES | {one.name: one for one in LIBRARIES}).items()
}

# Measures, each with its format.
WIDTH = {"coverage": ".3f", "relative_half_width": ".2f"}
WARNED = {"warned": ".0%", "coverage_when_warned": ".2f", "coverage_when_not_warned": ".2f"}

Studies = dict[str, BenchmarkResult]


def scenarios(suite: str, lengths: Sequence[int], labels: Sequence[str] = ()) -> list[Scenario]:
    """A suite's processes, or those with the given labels, at other lengths."""
    by_label = {one.label: one for one in SUITES[suite].scenarios}
    return [replace(by_label[label], n=n) for label in labels or by_label for n in lengths]


def measure() -> Studies:
    run = partial(benchmark, seed=SEED, cores=1)
    shown = scenarios("steady-state-v1", SHOWN_LENGTHS, SHOWN)
    studies = {"peers": run(*LIBRARIES, suite=shown, baselines=BUILT_IN, replications=1000)}
    for name, suite in ("development", "steady-state-v1"), ("held-out", "held-out-v1"):
        everywhere = scenarios(suite, LENGTHS)
        both = run(suite=everywhere, baselines=["mean_interval"], replications=2000, level=LEVELS)
        studies |= {f"{name}, {level}": both.at(level) for level in LEVELS}
        shorter = scenarios(suite, LENGTHS[:-1])
        studies[f"gamma, {name}"] = run(
            suite=shorter, baselines=["gamma_method"], replications=2000
        )
    hard = grid(HARD, (500, 2000, 8000))
    studies["hard"] = run(suite=hard, baselines=BUILT_IN, replications=2000)
    rules = ["mean_interval", "mser5+mean_interval", "confirmed_mser+mean_interval"]
    studies["transient"] = run(suite="transient", baselines=rules, replications=1000)
    studies["sequential"] = run(suite="sequential", replications=1000)
    return studies


def table(
    result: BenchmarkResult,
    caption: str,
    measures: dict[str, str],
    rows: Sequence[str] = ("process",),
    columns: str = "n",
) -> Table:
    """The first measure, with the others in brackets."""
    scores = result.scores.assign(
        process=result.scores["process"].map(with_symbols),
        estimator=result.scores["estimator"].map(DISPLAY_NAMES),
        n=result.scores["n"].map("n = {:,}".format),
        precision=result.scores["precision"].astype(str),
    )
    values = scores.set_index([*rows, columns, "measure"])["value"].to_dict()

    def entry(*place: str) -> Entry:
        first, *rest = (
            f"{values[*place, name]:{form}}" if (*place, name) in values else "–"
            for name, form in measures.items()
        )
        return Entry(first, "; ".join(rest))

    heads = scores[columns].unique().tolist()
    labels = scores[list(rows)].drop_duplicates().to_numpy().tolist()
    body = [[*label, *(entry(*label, head) for head in heads)] for label in labels]
    return Table(caption, [*rows, *heads], body, len(rows))


def tables(studies: Studies) -> Iterator[Table]:
    by_method = "process", "estimator"
    words = "coverage (width over the ideal)"
    yield table(studies["peers"], f"Beside other libraries, at 0.90: {words}", WIDTH, by_method)
    for half in "development", "held-out":
        title = half.capitalize()
        for level in LEVELS:
            yield table(studies[f"{half}, {level}"], f"{title}, at {level:.2f}: {words}", WIDTH)
        caption = f"{title}, Wolff's Γ method on the same runs, at 0.90: {words}"
        yield table(studies[f"gamma, {half}"], caption, WIDTH)
        caption = f"{title}, at 0.90: runs warned (coverage with a warning; without)"
        yield table(studies[f"{half}, 0.9"], caption, WARNED)
    caption = "Known to be hard, at 0.90: coverage (width over the ideal; runs warned)"
    yield table(studies["hard"], caption, WIDTH | {"warned": ".0%"}, by_method)
    caption = "With a transient, at 0.90: coverage (runs warned)"
    yield table(studies["transient"], caption, {"coverage": ".3f", "warned": ".0%"}, by_method)
    caption = "Sequential, at 0.90: coverage (mean sample size)"
    cost = {"coverage": ".3f", "sample_size": ",.0f"}
    yield table(studies["sequential"], caption, cost, ("process", "precision"), "estimator")


def draw_process(scores: pd.DataFrame, above: Axes, below: Axes) -> None:
    """Coverage, and beneath it the width that it costs."""
    names = [*BUILT_IN, *(method.name for method in LIBRARIES)]
    looks = style.method_styles(names)
    for place, library in enumerate(LIBRARIES, start=1):
        looks[library.name]["color"] = style.series_style(place)["color"]  # one that is still free
    for name in names:
        own = scores.loc[scores["estimator"] == name]
        coverage, width = (own.loc[own["measure"] == measure] for measure in WIDTH)
        label = DISPLAY_NAMES[name]
        plot_coverage(
            coverage["n"],
            coverage["value"],
            coverage["se"],
            label=label,
            style=looks[name],
            ax=above,
        )
        below.errorbar(width["n"], width["value"], 2 * width["se"], elinewidth=0.6, **looks[name])
    style.reference_line(above, 0.9)
    style.reference_line(below, 1)
    log_ticks(below, SHOWN_LENGTHS)
    below.set(xlabel="run length", ylabel="width over the ideal")


def figure_files(result: BenchmarkResult) -> dict[str, bytes]:
    scores = result.scores.loc[result.scores["measure"].isin(list(WIDTH))]
    data = scores[["process", "n", "estimator", "measure", "value", "se"]].round(5)
    with style.journal_figure(style.TWO_COLUMNS, 4.6) as figure:
        axes = figure.subplots(2, len(SHOWN), sharex=True, sharey="row")
        for (above, below), process in zip(axes.T, SHOWN, strict=True):
            draw_process(scores.loc[scores["process"] == process], above, below)
            above.set_title(with_symbols(process))
        for ax in axes.flat:
            ax.label_outer()
        style.legend_above(figure, axes[0, 0], columns=4)
        rendered = style.render(figure, data=data.to_dict("records"))
    return {f"coverage.{kind}": contents for kind, contents in rendered.items()}


def page(studies: Studies) -> str:
    counts = "; ".join(f"{name}: {one.settings['replications']:,}" for name, one in studies.items())
    return "\n".join(
        [
            "# mean_interval, measured\n",
            f"Made by `python benchmarks/interval_study.py`. Replications: {counts}. "
            "[scores.csv](scores.csv) has the standard errors.\n",
            "![Coverage and width of nominal 90% intervals against run length](coverage.png)\n",
            *(one.markdown() for one in tables(studies)),
        ]
    )


def scores_text(studies: Studies) -> str:
    each = {name: result.scores for name, result in studies.items()}
    scores = pd.concat(each, names=["study"]).reset_index(0)
    kept = scores["measure"].isin([*WIDTH, *WARNED, "failures", "sample_size"])
    columns = ["study", "scenario", "estimator", "measure", "value", "se"]
    return scores.loc[kept, columns].to_csv(index=False, float_format="%.5g")


def publish(studies: Studies) -> None:
    files: dict[str, str | bytes] = {
        "README.md": page(studies),
        "scores.csv": scores_text(studies),
        **figure_files(studies["peers"]),
    }
    with storage.locked(OUT):
        storage.publish(OUT, "interval-study", files, {"seed": SEED})


if __name__ == "__main__":
    publish(measure())
