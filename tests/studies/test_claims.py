"""Conclusions hold, fail or stay undecided by a test with the right standard error."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from simcover.estimators import nadas, relative_width
from simcover.processes import Normal
from simcover.processes.base import paths
from simcover.studies import papers
from simcover.studies.papers.claims import Claim, ProportionExceeds, at_least, mean_of
from simcover.studies.papers.design import PaperExperiment, tallied
from simcover.studies.papers.design import testing as with_contrasts
from simcover.studies.papers.keys import key
from simcover.studies.papers.law import experiments as law
from simcover.studies.tally import Tally

A, B, C = (key(1, "mean", name=name) for name in "abc")


def pair(difference, streams):
    """Two cells that share nearly all their noise."""
    shared, own = paths(Normal(), streams, 2).T
    yield A, shared + difference + 0.1 * own
    yield B, shared


def alone(streams):
    yield C, paths(Normal(), streams, 1)[:, 0]


def judged(contrast, difference, seed=1):
    claim = Claim("", [contrast])
    experiments = [
        PaperExperiment("pair", partial(pair, difference), 400, 400, 1),
        PaperExperiment("alone", alone, 400, 400, 1),
    ]
    return claim.judge(tallied("test", with_contrasts([claim], experiments), seed))


def test_errors_cancel_within_an_experiment_and_add_between_them():
    # A standard error from 400 normal values is itself known to 3.5%.
    assert judged(mean_of([A]) - mean_of([B]), 0).se == pytest.approx(0.1 / 20, rel=0.14)
    assert judged(mean_of([B]) - mean_of([C]), 0).se == pytest.approx(2**0.5 / 20, rel=0.14)


@pytest.mark.parametrize(("difference", "verdict"), [(0.04, "holds"), (-0.04, "fails")])
def test_a_real_gap_is_decided(difference, verdict):
    assert judged(mean_of([A]) - mean_of([B]), difference).verdict == verdict


def test_no_gap_is_decided_one_time_in_a_hundred():
    verdicts = [judged(mean_of([A]) - mean_of([B]), 0, seed).verdict for seed in range(300)]
    assert verdicts.count("undecided") >= 300 - 10  # 3 expected, with a standard deviation of 1.7


@pytest.mark.parametrize(
    ("covered", "n", "verdict"),
    [(20, 20, "undecided"), (373, 400, "undecided"), (396, 400, "holds"), (352, 400, "fails")],
)
def test_a_coverage_needs_enough_replications(covered, n, verdict):
    assert (
        Claim("", at_least([A], 0.95)).judge({A: Tally.of(np.arange(n) < covered)}).verdict
        == verdict
    )


def test_one_unlucky_setting_among_many_refutes_nothing():
    tallies = {A: Tally.of(np.arange(400) < 366), B: Tally.of(np.arange(400) < 380)}
    unlucky = ProportionExceeds(A, 0.95)
    assert Claim("", [unlucky]).judge(tallies).verdict == "fails"
    assert (
        Claim("", [unlucky] + [ProportionExceeds(B, 0.95)] * 50).judge(tallies).verdict
        == "undecided"
    )


@pytest.mark.parametrize(("swapped", "verdict"), [(False, "holds"), (True, "fails")])
def test_laws_conclusion_fails_if_the_procedures_are_swapped(monkeypatch, swapped, verdict):
    if swapped:
        monkeypatch.setattr(law, "RELATIVE", {"relative": nadas, "nadas": relative_width})
    paper = papers.load("law")
    stopping = [replace(e, replications=200) for e in paper.experiments if "stopping" in e.name]
    (claim,) = (claim for claim in paper.claims if claim.text.startswith("Nadas"))
    assert claim.judge(tallied("law", stopping, seed=1)).verdict == verdict
