"""Flegal and Jones (2010), Tables 1 and 2: the coverage of four intervals on an AR(1) process."""

from fractions import Fraction
from functools import partial
from itertools import product
from typing import Any

from scipy.special import stdtrit

from simcover import Paper
from simcover.estimators import bartlett, batch_means, overlapping_batch_means, tukey_hanning
from simcover.processes import AR1
from simcover.studies.benchmarking import Scenario, vectorised

METHODS = {"BM": batch_means, "Brt": bartlett, "OBM": overlapping_batch_means, "TH": tukey_hanning}
EXPONENTS = "1/3", "1/2", "2/3"
LENGTHS = 1000, 5000, 10_000, 50_000, 100_000


def interval(x: Any, level: float, name: str, nu: str) -> tuple[Any, Any]:
    n = x.shape[-1]
    b = int(n ** float(Fraction(nu)))
    found = METHODS[name](x, batch_size=b)
    t = stdtrit(n // b - 1 if name == "BM" else n - b, (1 + level) / 2)
    return found.estimate - t * found.se, found.estimate + t * found.se


paper = Paper(
    title="Batch Means and Spectral Variance Estimators in Markov Chain Monte Carlo",
    authors=["James M. Flegal", "Galin L. Jones"],
    citation="The Annals of Statistics 38(2), 1034–1070, 2010, doi:10.1214/09-AOS735",
    scenarios={f"rho={r}, n={n}": Scenario(AR1(r), n) for r, n in product([0.5, 0.95], LENGTHS)},
    methods={
        f"{name}, nu={nu}": vectorised(partial(interval, name=name, nu=nu))
        for nu, name in product(EXPONENTS, METHODS)
    },
    published="published.csv",
    level=0.95,
    replications=2000,
    assumed="Chains start in steady state. Batch means leaves out the first n mod b values. At "
    "n = 1,000 and ν = 1/3 we take b = 9, as floating point does: it matches better than 10.",
    fitted=lambda scenario, method: scenario.endswith("n=1000") and method.endswith("1/3"),
)
