"""Lee and Azadivar's paper: what it concludes, and what had to be assumed to reproduce it."""

from collections.abc import Collection
from itertools import pairwise, product

from ..claims import Claim, Contrast, mean_of
from ..design import Citation, PaperStudy, testing
from ..keys import Check, Key
from . import short_cycles
from .experiments import BATCHES, EXPERIMENTS, LENGTHS, SETTINGS, TABLES, grid_key
from .tables import tables

NEGLIGIBLE = 0.03
"""Our reading of "no significant difference": about the standard error of a printed coverage."""


def coverage(
    method: str,
    rho: Collection[float] = TABLES,
    n: Collection[int] = LENGTHS,
    k: Collection[int] = BATCHES,
) -> Contrast:
    return mean_of(grid_key("coverage", *setting, method) for setting in product(rho, n, k))


def claims() -> list[Claim]:
    by_length = [coverage("bm", n=[n]) for n in LENGTHS]
    by_batch_size = [coverage("bm", k=[k]) for k in reversed(BATCHES)]
    gain = coverage("ar") - coverage("bm")
    centred_gain = coverage("ar-centred") - coverage("bm")
    change = coverage("ac") - coverage("bm")
    light = coverage("bm", rho=[0.7])
    heavy = coverage("bm", rho=[0.9])
    ar_fall = coverage("ar", rho=[0.7]) - coverage("ar", rho=[0.9])
    return [
        Claim(
            "Longer runs and larger batches cover better.",
            [more - less for less, more in (*pairwise(by_length), *pairwise(by_batch_size))],
            "Batch means covers {:.3f} at n = 320 and {:.3f} at 2560; {:.3f} with 40 batches and "
            "{:.3f} with 5.",
            [by_length[0], by_length[-1], by_batch_size[0], by_batch_size[-1]],
        ),
        Claim(
            "The AR(2) correction, fitted as printed, always covers better than batch means.",
            [
                coverage("ar", [rho], [n], [k]) - coverage("bm", [rho], [n], [k])
                for rho, n, k in SETTINGS
            ],
            "It gains {:.3f} on average, but its width depends on where the data's zero lies.",
            [gain],
        ),
        Claim(
            "The autocorrelation correction makes little difference.",
            [NEGLIGIBLE - change, change + NEGLIGIBLE],
            f"Mean coverage changes by {{:+.3f}}; a change over {NEGLIGIBLE} counts.",
            [change],
        ),
        Claim(
            "Coverage improves as traffic grows heavier.",
            [heavy - light],
            "Batch means covers {:.3f} at ρ = 0.7 and {:.3f} at ρ = 0.9.",
            [light, heavy],
        ),
        Claim(
            "The AR(2) correction is less sensitive to traffic than batch means.",
            [(light - heavy) - ar_fall, (light - heavy) + ar_fall],
            "From ρ = 0.7 to 0.9 its coverage falls by {:.3f}, against {:.3f}.",
            [ar_fall, light - heavy],
        ),
        Claim(
            "More than half of the AR(2) correction's gain goes when the data are centred.",
            [gain * 0.5 - centred_gain],
            "Centred it gains {:.3f}, against {:.3f}.",
            [centred_gain, gain],
            ours=True,
        ),
    ]


def check(cell: Key) -> Check:
    return Check.INDEPENDENT if cell.factors["method"] == "bm" else Check.FITTED


CLAIMS = claims()
PAPER = PaperStudy(
    Citation(
        ["Young-Hae Lee", "Farhad Azadivar"],
        "An Efficient Method of Estimating Confidence Intervals for Use in Simulation-Optimization",
        remark="Venue unknown; inferred to be from 1991 or later.",
    ),
    testing(CLAIMS, [*EXPERIMENTS, short_cycles.EXPERIMENT]),
    tables,
    CLAIMS,
    exact=short_cycles.exact,
    check=check,
    fitted="The formulas of both corrections can be read in more than one way. We fit the AR(2) "
    "without centring, and cut equation 10 at 4 lags, because those readings match the printed "
    "ratios of half-widths. So only the batch-means cells are independent checks.",
    differences="The printed values are not those of a correct M/M/1 simulation: at ρ = 0.7 with "
    "five batches, coverage falls to 0.23 as the run grows, when it must tend to 0.90. The likely "
    "cause is the paper's generator. In double precision, with the remainder taken as "
    "p − int(p/m)·m, it falls into a cycle of one to three thousand numbers, and studies run on "
    "such cycles stray as far as the printed one does. But they stray so widely that most tables "
    "would fit, no arithmetic that we emulated gives the printed values themselves, and the paper "
    "does not name its computer. A short cycle is consistent with the tables, and not proved. "
    "Nothing was tuned to make them agree.",
)
