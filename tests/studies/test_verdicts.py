"""The verdicts pass what is right and fail what is subtly wrong."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from simcover.estimators import chow_robbins
from simcover.processes import AR1, MM1, Inventory
from simcover.studies import papers
from simcover.studies.papers.cells import Cells
from simcover.studies.papers.design import PaperStudy, tallied
from simcover.studies.papers.law import experiments as law
from simcover.studies.papers.ockerman_goldsman import experiments as ockerman_goldsman
from simcover.studies.papers.printed import Printed, critical_z, mean_z, proportion_z
from simcover.studies.tally import Tally


def differing(paper, tallies):
    cells = Cells(paper, tallies, papers.load(paper).exact())
    return {cell.key for cell in cells.where() if cell.verdict == "differs"}


def rerun(paper, name, measure=None):
    (experiment,) = (e for e in papers.load(paper).experiments if e.name == name)
    return tallied(paper, [replace(experiment, measure=measure or experiment.measure)], seed=1)


def whole(paper, max_count=10**6):
    experiments = papers.load(paper).experiments
    capped = [replace(e, replications=min(e.replications, max_count)) for e in experiments]
    return tallied(paper, capped, seed=1)


@pytest.fixture(scope="module")
def laws():
    return whole("law")


def test_law_agrees(laws):
    assert not differing("law", laws)


@pytest.mark.parametrize(
    ("model", "wrong"),
    [
        ("mm1", MM1(0.88).terminating(25)),
        ("inventory", Inventory(reorder_below=18).terminating(12)),
    ],
)
def test_a_subtly_wrong_model_differs(laws, model, wrong):
    tallies = rerun("law", f"stopping {model}", partial(law.stopping_rules, model, wrong))
    assert differing("law", laws | tallies)


def test_a_subtly_wrong_estimator_differs(laws, monkeypatch):
    def at_89_percent(x, level, **options):
        return chow_robbins(x, level=level - 0.01, **options)

    monkeypatch.setattr(law, "ABSOLUTE", [("chow-robbins", at_89_percent, 5)])
    found = differing("law", laws | rerun("law", "stopping mm1"))
    assert found
    assert all("chow-robbins" in key.cell for key in found)


def test_ockerman_goldsman_agrees_but_not_with_a_nearby_autoregression():
    right = whole("ockerman-goldsman", max_count=200) | rerun("ockerman-goldsman", "ar1 n=1024")
    assert not differing("ockerman-goldsman", right)
    wrong = rerun(
        "ockerman-goldsman",
        "ar1 n=1024",
        partial(ockerman_goldsman.variance_estimates, "ar1", AR1(0.89), 1024),
    )
    assert differing("ockerman-goldsman", right | wrong)


def test_the_transients_size_is_fitted_from_the_published_cells():
    sizes = [ockerman_goldsman.fitted_size(name) for name in ("step", "ar1", "ma1")]
    assert sizes == pytest.approx([6.58e-4, 6.58e-2, 6.58e-5], rel=0.005)


@pytest.mark.parametrize(
    ("ours", "theirs"), [(450, "0.860"), (497, "1.0"), (300, "0.9"), (450, "0.9")]
)
def test_coverages_are_compared_by_fishers_test(ours, theirs):
    z = proportion_z(Tally.of(np.arange(500) < ours), Printed(theirs, replications=200))
    covered = round(200 * float(theirs))
    side = "greater" if ours / 500 > float(theirs) else "less"
    p = stats.fisher_exact([[ours, 500 - ours], [covered, 200 - covered]], side).pvalue
    assert abs(z) == pytest.approx(max(0, stats.norm.isf(p)))


@pytest.mark.parametrize(("ours", "nearest"), [(8700, 8850), (9100, 8950), (8900, 8900)])
def test_a_rounded_proportion_stands_for_the_count_nearest_to_ours(ours, nearest):
    tally = Tally.of(np.arange(10_000) < ours)
    exact = Printed(str(nearest / 10_000), replications=10_000)
    assert proportion_z(tally, Printed("0.89", 0.005, 10_000)) == proportion_z(tally, exact)


def test_a_mean_is_scored_beyond_its_rounding_with_both_errors():
    ours = Tally.of([9, 11])  # its standard error is 1
    assert mean_z(ours, Printed("4", 0.5, 8)) == pytest.approx(5.5 / 1.25**0.5)
    assert mean_z(ours, Printed("4", 0.5, 8, se=2)) == pytest.approx(5.5 / 5**0.5)
    t = 5.5 / 1.25**0.5
    assert mean_z(ours, Printed("4", 0.5, 8, df=6)) == pytest.approx(
        stats.norm.isf(stats.t.sf(t, 6))
    )
    above, below = (mean_z(ours, Printed(text, 0, 2, is_skewed=True)) for text in ("20", "4"))
    assert (above, below) == pytest.approx((-10 * np.log(2) / 2**0.5, 6 / 2**0.5))


def test_the_threshold_is_benjamini_and_hochbergs():
    z = np.random.default_rng(1).normal(np.repeat([0, 3], 100))
    expected = stats.false_discovery_control(2 * stats.norm.sf(abs(z))) <= 0.01
    assert np.array_equal(abs(z) >= critical_z(z), expected)


def test_precise_is_at_least_ten_times_the_paper():
    written_out = [each for each in map(papers.load, papers.NAMES) if isinstance(each, PaperStudy)]
    for experiment in (e for paper in written_out for e in paper.experiments):
        assert experiment.precise >= 10 * experiment.replications


@given(st.lists(st.lists(st.floats(-1e6, 1e6), min_size=1, max_size=5), min_size=2, max_size=6))
def test_tallies_merge_exactly_in_any_order(chunks):
    parts = [Tally.from_json(Tally.of(chunk).to_json()) for chunk in chunks]
    merged, values = sum(parts, Tally()), np.concatenate(chunks)
    assert merged == sum(reversed(parts), Tally())
    assert (merged.mean, merged.se) == pytest.approx((values.mean(), stats.sem(values)), abs=1e-6)
