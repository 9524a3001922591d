"""Whole studies and commands, and how they scale."""

import tempfile
from pathlib import Path

import numpy as np
from estimator_speed import bridges
from scipy.signal import lfilter
from timing import command, seconds

from simcover.presentation.tables import Table
from simcover.processes import AR1, MM1
from simcover.processes.streams import Streams
from simcover.studies.papers.ockerman_goldsman import study as paper

SCALED = (
    "from simcover.processes import MM1\nfrom simcover.studies.benchmarking import Scenario\n"
    "short, long = (Scenario(MM1(0.9), n) for n in (2560, 25600))\n"
)


def plain_numpy_study(replications: int) -> list[np.ndarray]:
    rng, found = np.random.default_rng(1), []
    for n in paper.LENGTHS:
        stationary = lfilter([0.436], [1, -0.9], rng.standard_normal((replications, n)))
        for x in stationary, stationary + paper.transient("ar1", n):
            for b in paper.BATCHES:
                t = bridges(x, b)
                found.append(12 * (t.mean(axis=2) ** 2).mean())
                found.append((np.abs(t).max(axis=2) ** 2).mean() * 12 / np.pi**2)
                found.append(
                    n // b * x.reshape(replications, b, -1).mean(axis=2).var(axis=1, ddof=1).mean()
                )
    return found


def our_study(replications: int) -> list[float]:
    streams = Streams.of(replications, 1)
    return [
        v.mean()
        for n in paper.LENGTHS
        for _, v in paper.variance_estimates("ar1", AR1(0.9), n, streams)
    ]


def measure(precise: bool) -> Table:
    ratio = seconds(lambda: plain_numpy_study(1000), 2) / seconds(lambda: our_study(1000), 2)
    rows = [["Ockerman-Goldsman Table 3 against plain NumPy", f"{ratio:.1f}×", ""]]
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)

        def timed(name: str, *words: object) -> float:
            own_folder = ["--out", folder / str(len(rows))] * (
                words[0] in ("reproduce", "benchmark")
            )
            elapsed, memory = command(*words, *own_folder)
            rows.append([name, f"{elapsed:.2f} s", f"{memory:,.0f}"])
            return elapsed

        run = MM1(0.9).sample(1, 10**7, seed=1)[0]
        for name, n in ("small", 500), ("large", 10**7):
            run[:n].tofile(folder / name, "\n", "%.6f")
        (folder / "scaled.py").write_text(SCALED)
        del run
        command("analyze", folder / "small")  # compile first
        command("reproduce", "--size", "quick", "--out", folder / "warm")
        command("benchmark", "--replications", 8, "--out", folder / "warm-benchmark")

        timed("--help", "--help")
        timed("analyze, 500 rows", "analyze", folder / "small")
        timed("analyze, 10 million rows", "analyze", folder / "large")
        timed(
            "benchmark, a plain plug-in on the default suite",
            "benchmark",
            f"{Path(__file__).parents[1]}/examples/my_estimators.py:my_interval",
        )
        one, two = (
            timed(f"reproduce, {cores} core{'s' * (cores > 1)}", "reproduce", "--cores", cores)
            for cores in (1, 2)
        )
        rows.append(["two cores against one", f"{one / two:.2f}×", ""])
        if precise:
            timed(
                "reproduce --size precise, 2 cores", "reproduce", "--size", "precise", "--cores", 2
            )
        for suite, size, cores in (
            ("short", 10**5, 1),
            ("long", 10**5, 1),
            ("short", 10**6, 1),
            ("short", 10**6, 2),
        ):
            name = (
                f"benchmark, two baselines, {size:,} runs of "
                f"{2560 if suite == 'short' else 25600:,}, {cores} core{'s' * (cores > 1)}"
            )
            options = (
                "--baselines",
                "mean_interval,batch_means_20",
                "--replications",
                size,
                "--cores",
                cores,
            )
            timed(name, "benchmark", "--suite", f"{folder}/scaled.py:{suite}", *options)
    return Table("Whole studies and commands, once compiled", ["work", "result", "peak MB"], rows)
