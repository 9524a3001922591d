"""Lee and Azadivar: batch means and two corrections of it, 90% intervals on the M/M/1 queue."""

from functools import partial
from itertools import product

from ....estimators import ar2_batch_means, autocorrelation_batch_means, batch_means
from ....presentation.tables import Entry, Table
from ....processes import MM1, Process
from ....processes.base import paths
from ....processes.streams import Streams
from ..cells import MARKS, Cell, Cells, average
from ..design import PRECISE_COVERAGE, Conclusion, Experiment, Measurements, Paper
from ..keys import key
from . import generator

LEVEL = 0.9
TABLES = {0.9: 1, 0.8: 2, 0.7: 3}
LENGTHS = 320, 640, 1280, 2560
BATCHES = 5, 10, 20, 40
METHODS = {
    "bm": batch_means,
    "ar": partial(ar2_batch_means, centred=False),
    "ac": autocorrelation_batch_means,
    "ar-centred": ar2_batch_means,
    "ac-printed": partial(autocorrelation_batch_means, lags=None, as_printed=True),
}
LABELS = {
    "bm": "BM",
    "ar": "AR",
    "ac": "AC",
    "ar-centred": "AR, centred",
    "ac-printed": "AC, eq. 13",
}


def intervals(rho: float, process: Process, streams: Streams) -> Measurements:
    for block in streams.blocks(max(LENGTHS), 2**20):
        run = paths(process, block, max(LENGTHS))
        for n in LENGTHS:
            # Every method depends on the data through batch means alone, and 40 divides into all.
            means = run[:, :n].reshape(len(run), 40, -1).mean(axis=2)
            for k, (name, method) in product(BATCHES, METHODS.items()):
                interval = method(means, batches=k, level=LEVEL)
                cell = partial(key, TABLES[rho], rho=rho, n=n, k=k, method=name)
                yield cell("coverage"), interval.covers(MM1(rho).mean)
                yield cell("half_width"), interval.half_width


def own_generator(streams: Streams) -> Measurements:
    for block, arithmetic in product(
        streams.blocks(2 * max(LENGTHS), 2**19), generator.ARITHMETICS
    ):
        u = generator.uniforms(block, 2 * max(LENGTHS), arithmetic)
        for rho in TABLES:
            size = min(LENGTHS) // 5
            means = generator.delays(u, rho).reshape(len(block), -1, size).mean(axis=2)
            for n in LENGTHS:
                interval = batch_means(means[:, : n // size], batches=5, level=LEVEL)
                cell = partial(key, "generator", rho=rho, n=n, k=5, arithmetic=arithmetic)
                yield cell("coverage"), interval.covers(MM1(rho).mean)
                yield cell("half_width"), interval.half_width


def grid_cell(cells: Cells, statistic: str, rho: float, n: int, k: int, method: str) -> Cell:
    return cells(TABLES[rho], statistic, rho=rho, n=n, k=k, method=method)


def tables(cells: Cells) -> dict[str, Table]:
    at, statistics = partial(grid_cell, cells), {"coverage": "coverage", "half_width": "half-width"}
    laid_out = {
        str(number): Table(
            f"Coverage and half-width of 90% intervals, M/M/1 with ρ = {rho}",
            ["n", "method", *product((f"k = {k}" for k in BATCHES), statistics.values())],
            [
                [
                    str(n),
                    label,
                    *(at(s, rho, n, k, method).entry() for k, s in product(BATCHES, statistics)),
                ]
                for n, (method, label) in product(LENGTHS, LABELS.items())
            ],
            labels=2,
            note=f"{MARKS} AR is fitted without centring, as printed. AC divides by equation 10, "
            "cut at 4 lags.",
        )
        for rho, number in TABLES.items()
    }

    def ratio(rho: float, k: int, method: str) -> Entry:
        top, bottom = (at("half_width", rho, 320, k, name) for name in (method, "bm"))
        printed = top.printed and bottom.printed and top.printed.value / bottom.printed.value
        return Entry(f"{top.value / bottom.value:.2f}", f"{printed:.2f}" if printed else "")

    laid_out["ratios"] = Table(
        "Mean half-width relative to batch means, n = 320",
        ["ρ", "method", *(f"k = {k}" for k in BATCHES)],
        [
            [str(rho), LABELS[method], *(ratio(rho, k, method) for k in BATCHES)]
            for rho, method in product(TABLES, list(METHODS)[1:])
        ],
        labels=2,
        note="The ratios of the published half-widths are in brackets.",
    )
    sources = "ours", *generator.ARITHMETICS
    laid_out["generator"] = Table(
        "Five batch means on the paper's own generator, in three arithmetics",
        ["ρ", "n", *product(statistics.values(), sources)],
        [
            [str(rho), str(n)]
            + [
                at(s, rho, n, 5, "bm").entry()
                if source == "ours"
                else cells("generator", s, rho=rho, n=n, k=5, arithmetic=source).entry()
                for s, source in product(statistics, sources)
            ]
            for rho, n in product(TABLES, LENGTHS)
        ],
        labels=2,
        note=f"{MARKS} Double and single are floating-point precisions.",
    )
    return laid_out


def conclusions(cells: Cells) -> list[Conclusion]:
    def coverage(**factors: object) -> float:
        return average(cells.where("coverage", tables=TABLES.values(), **factors))

    def wins(method: str) -> int:
        return sum(
            grid_cell(cells, "coverage", *place, method).value
            > grid_cell(cells, "coverage", *place, "bm").value
            for place in settings
        )

    settings = list(product(TABLES, LENGTHS, BATCHES))
    by_length = [coverage(method="bm", n=n) for n in LENGTHS]
    by_batches = [coverage(method="bm", k=k) for k in BATCHES]
    light, heavy = (coverage(method="bm", rho=rho) for rho in (0.7, 0.9))
    ar_light, ar_heavy = (coverage(method="ar", rho=rho) for rho in (0.7, 0.9))
    gap = coverage(method="ac") - coverage(method="bm")
    return [
        Conclusion(
            "Longer runs and larger batches cover better.",
            by_length == sorted(by_length) and by_batches == sorted(by_batches, reverse=True),
            f"Batch means covers {by_length[0]:.3f} at n = 320 and {by_length[-1]:.3f} at 2560; "
            f"{by_batches[0]:.3f} with 5 batches and {by_batches[-1]:.3f} with 40.",
        ),
        Conclusion(
            "The AR(2) correction, fitted as printed, always covers better than batch means.",
            wins("ar") == len(settings),
            f"It does in {wins('ar')} of {len(settings)} settings, but its width depends on where "
            "the data's zero lies.",
        ),
        Conclusion(
            "That gain comes from modelling the correlation, so it survives centring the data.",
            wins("ar-centred") == len(settings),
            f"Centred, it wins in {wins('ar-centred')} of {len(settings)}; with 5 batches it "
            f"covers {coverage(method='ar-centred', k=5):.3f} against {by_batches[0]:.3f}.",
        ),
        Conclusion(
            "The autocorrelation correction makes little difference.",
            abs(gap) < 0.03,
            f"Mean coverage changes by {gap:+.3f}; a change over 0.03 counts.",
        ),
        Conclusion(
            "Coverage improves as traffic grows heavier.",
            heavy > light,
            f"Batch means covers {light:.3f} at ρ = 0.7 and {heavy:.3f} at ρ = 0.9.",
        ),
        Conclusion(
            "The AR(2) correction is less sensitive to traffic than batch means.",
            abs(ar_heavy - ar_light) < abs(heavy - light),
            f"From ρ = 0.7 to 0.9 coverage moves by {ar_heavy - ar_light:+.3f} against "
            f"{heavy - light:+.3f}.",
        ),
    ]


PAPER = Paper(
    "Lee and Azadivar",
    "An Efficient Method of Estimating Confidence Intervals for Use in Simulation-Optimization",
    [
        *(
            Experiment(f"rho={rho}", partial(intervals, rho, MM1(rho)), 200, PRECISE_COVERAGE, 70)
            for rho in TABLES
        ),
        Experiment("generator", own_generator, 200, PRECISE_COVERAGE, 150),
    ],
    tables,
    conclusions,
)
