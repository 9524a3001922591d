"""The Γ method against pyerrors, and the AR spectrum and Geweke's test against R's coda."""

import shutil
import subprocess

import numpy as np
import pyerrors
import pytest
from scipy import stats

from simcover.estimators import ar_spectrum, gamma_method, geweke_test
from simcover.processes import AR1, MM1

CASES = {
    "shortest": (AR1(0.5), 12),
    "white noise": (AR1(0.0), 1000),
    "negative": (AR1(-0.8), 501),
    "queue": (MM1(0.8), 5000),
    "too short": (AR1(0.99), 100),
    "long memory": (AR1(0.9995), 30_000),
}
# What `spectrum0.ar` gave in coda 0.19-4.1.
RECORDED = {
    "shortest": 0.377866963604687,
    "white noise": 0.740902893379187,
    "negative": 0.109699581208183,
    "queue": 550.861841691699,
    "too short": 1.45447519366595,
    "long memory": 2922.47666395839,
}
# What `geweke.diag` gave in coda 0.19-4. The lengths round the two parts in different ways.
GEWEKE = [
    (AR1(0.5), 120, 2.09401436231385),
    (AR1(0.0), 121, 1.84739700873546),
    (AR1(-0.8), 502, 0.00804099226493835),
    (MM1(0.8), 5000, -0.492983927741827),
    (MM1(0.9, start=113), 1001, 5.13501531719727),
    (AR1(0.99), 2999, -0.150098628674082),
]


def run(case):
    process, n = CASES[case]
    return process.sample(1, n, seed=1)[0]


def coda(expression, x):
    script = f"""
        if (!requireNamespace("coda", quietly = TRUE)) quit(status = 77)
        x <- scan(file("stdin"), quiet = TRUE)
        cat(sprintf("%.15g", coda::{expression}))
    """
    if not shutil.which("Rscript"):
        pytest.skip("needs R")
    values = "\n".join(map(repr, x.tolist()))
    done = subprocess.run(["Rscript", "-e", script], input=values, capture_output=True, text=True)
    if done.returncode == 77:
        pytest.skip("needs coda")
    return float(done.stdout)


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("factor", [2.0, 1.5])
def test_gamma_method_matches_pyerrors(case, factor):
    x = run(case)
    theirs = pyerrors.Obs([x], ["run"])
    theirs.gamma_method(S=factor)
    ours = gamma_method(x, window_factor=factor, level=0.9)
    assert ours.se == pytest.approx(theirs.dvalue, rel=1e-9)
    df = (theirs.dvalue / theirs.ddvalue) ** 2 / 2
    assert ours.half_width == pytest.approx(stats.t.ppf(0.95, df) * theirs.dvalue)


def test_gamma_method_widens_its_transforms_until_they_hold_the_window():
    x = AR1(0.9999).sample(1, 100_001, seed=3)[0]
    theirs = pyerrors.Obs([x], ["run"])
    theirs.gamma_method()
    assert theirs.e_windowsize["run"] > 8192
    assert gamma_method(x).se == pytest.approx(theirs.dvalue, rel=1e-9)


def test_each_row_finds_its_own_window():
    x = np.array([AR1(phi).sample(1, 30_000, seed=2)[0] for phi in (0.9995, 0.0, 0.98)])
    assert gamma_method(x).se.tolist() == [gamma_method(row).se for row in x]


@pytest.mark.parametrize("case", CASES)
def test_ar_spectrum_matches_what_coda_gave(case):
    ours = ar_spectrum(run(case))
    assert ours.n * ours.se**2 == pytest.approx(RECORDED[case], rel=1e-9)
    assert ours.half_width == pytest.approx(stats.norm.ppf(0.975) * ours.se)


@pytest.mark.parametrize("case", CASES)
def test_coda_still_gives_what_was_recorded(case):
    assert coda("spectrum0.ar(x)$spec", run(case)) == pytest.approx(RECORDED[case], rel=1e-9)


@pytest.mark.parametrize(("process", "n", "z"), GEWEKE)
def test_geweke_matches_what_coda_gave(process, n, z):
    p_value = geweke_test(process.sample(1, n, seed=1)[0])
    assert stats.norm.isf(p_value / 2) == pytest.approx(abs(z), rel=1e-9)


@pytest.mark.parametrize(("process", "n", "z"), GEWEKE)
def test_coda_still_gives_the_recorded_geweke_statistic(process, n, z):
    assert coda("geweke.diag(x)$z", process.sample(1, n, seed=1)[0]) == pytest.approx(z, rel=1e-9)
