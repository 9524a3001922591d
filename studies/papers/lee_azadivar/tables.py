"""Lee and Azadivar's Tables 1 to 3, and our study of their generator."""

from collections.abc import Iterator
from itertools import product

from ....presentation.tables import Entry, Table
from ..cells import MARKS, Cells, sampling
from . import generator
from .experiments import BATCHES, LABELS, LENGTHS, METHODS, SETTINGS, TABLES, grid_key
from .short_cycles import (
    MAX_CYCLE_LENGTH,
    MIN_CYCLE_LENGTH,
    STATISTICS,
    misfit_key,
    misfits,
    short_cycle_band,
    sound_band,
)

_MEASURES = {"coverage": "coverage", "half_width": "half-width"}
_METHODS = (
    "BM is batch means. AR is the AR(2) correction, fitted without centring, as printed. AC is the "
    "autocorrelation correction, by equation 10 cut at 4 lags."
)
_ARITHMETICS = {
    "ieee": "IEEE double, 53 bits",
    "ibm": "IBM double, 14 hex digits",
    "vax": "VAX double, 56 bits",
    "exact-remainder": "IEEE double, exact remainder",
    "integers": "exact integers",
}


def tables(cells: Cells) -> dict[str, Table]:
    return {
        **{str(number): _grid(cells, rho) for rho, number in TABLES.items()},
        "ratios": _ratios(cells),
        "generator": _generator(cells),
    }


def _grid(cells: Cells, rho: float) -> Table:
    columns = list(product(_MEASURES, BATCHES))
    return Table(
        "Coverage and mean half-width of nominal 90% intervals from a run of n delays, divided "
        f"into k batches of n/k, in the M/M/1 queue with ρ = {rho}. {_METHODS} "
        + cells.sampling(TABLES[rho]),
        ["n", "method", *((_MEASURES[measure], f"k = {k}") for measure, k in columns)],
        [
            [str(n), label, *(cells[grid_key(s, rho, n, k, method)].entry() for s, k in columns)]
            for n, (method, label) in product(LENGTHS, LABELS.items())
        ],
        labels=2,
        note=MARKS,
    )


def _ratios(cells: Cells) -> Table:
    def ratio(rho: float, k: int, method: str) -> Entry:
        top = cells[grid_key("half_width", rho, 320, k, method)]
        bottom = cells[grid_key("half_width", rho, 320, k, "bm")]
        ours = f"{top.value / bottom.value:.2f}"
        if top.printed and bottom.printed:
            published = f"{top.printed.value / bottom.printed.value:.2f}"
            return Entry(ours, published, is_published=True)
        return Entry(ours)

    return Table(
        "Mean half-width of nominal 90% intervals over that of batch means, from a run of "
        "n = 320 delays in k batches. " + sampling(cells.where("half_width", n=320)),
        ["ρ", "method", *(f"k = {k}" for k in BATCHES)],
        [
            [str(rho), LABELS[method], *(ratio(rho, k, method) for k in BATCHES)]
            for rho, method in product(TABLES, list(METHODS)[1:])
        ],
        labels=2,
        note="The ratios of the published half-widths are in square brackets. Our readings of AR "
        "and AC were chosen to match them, so their agreement is no independent check.",
    )


def _generator(cells: Cells) -> Table:
    statistics = "coverage", "log half-width"
    random = [cells[misfit_key(statistic, "random")] for statistic in STATISTICS]
    return Table(
        "The cycles of the paper's generator, and how far a study of 200 runs on each source of "
        f"numbers lies from the {len(SETTINGS)} printed batch-means cells (nominal 90%). The row "
        "of random cycles is a mean. A band is the mean ± 2 standard deviations of such a study. "
        + sampling(random),
        [
            "source of numbers",
            "cycle length",
            f"starts, of {len(generator.STARTS)}",
            *product(["root mean square misfit"], statistics),
            *product(["printed values in the band"], statistics),
        ],
        [*_own_cycle_rows(cells), *_band_rows(cells)],
        note="The first three arithmetics take the remainder as p − int(p/m)·m. Short cycles have "
        "a wide band, so to lie in it is weak evidence for them.",
    )


def _own_cycle_rows(cells: Cells) -> Iterator[list[str]]:
    for arithmetic, name in _ARITHMETICS.items():
        count = int(cells("generator", "cycles_found", source=arithmetic).value)
        if not count:
            yield [name, f"none in {generator.MAX_STEPS:,}", "", "", "", "", ""]
        for source in (f"{arithmetic}-{number}" for number in range(1, count + 1)):
            length = cells("generator", "cycle_length", source=source).value
            starts = cells("generator", "starts", source=source).value
            distances = [f"{cells[misfit_key(s, source)].value:.2f}" for s in STATISTICS]
            yield [name, f"{length:,.0f}", f"{starts:.0f}", *distances, "", ""]


def _band_rows(cells: Cells) -> Iterator[list[str]]:
    yield [
        f"random cycles of {MIN_CYCLE_LENGTH:,} to {MAX_CYCLE_LENGTH:,}",
        "",
        "",
        *(f"{cells[misfit_key(s, 'random')].value:.2f}" for s in STATISTICS),
        *(str(short_cycle_band(cells, s).count_inside(s)) for s in STATISTICS),
    ]
    sound = {statistic: sound_band(cells, statistic) for statistic in STATISTICS}
    distances = misfits({statistic: band.centre for statistic, band in sound.items()})
    yield [
        "a sound generator (ours)",
        "",
        "",
        *(f"{distance:.2f}" for distance in distances.values()),
        *(str(band.count_inside(statistic)) for statistic, band in sound.items()),
    ]
