"""`analyze` and `compare` make the same decisions: on the warm-up, and on what the rows are."""

from importlib import import_module

import numpy as np
import pandas as pd
import pytest

from simcover import InputError, analyze, compare
from simcover.estimators.auto.decision import Question, answer
from simcover.estimators.auto.dependence import evidence_of_a_run
from simcover.estimators.auto.diagnostics import Code
from simcover.estimators.estimands import Mean, Ratio
from simcover.estimators.runs import Runs
from simcover.processes import AR1, Normal

TABLES = 200


def costs(runs, phi=0.5, n=600):
    """System a costs 1 per unit and b 0.95, but a starts with a surge of units."""
    y, x = 10 + AR1(phi).sample(4 * runs, n, seed=1).reshape(2, 2, runs, n) / 2
    y[1] *= 0.95
    x[0] += 40 * 0.97 ** np.arange(n)
    index = pd.MultiIndex.from_product([["a", "b"], range(runs), range(n)])
    table = index.to_frame(index=False, name=["policy", "run", "i"])
    return table.assign(y=y.ravel(), x=x.ravel()).drop(columns=["i"] if runs > 1 else ["i", "run"])


@pytest.mark.parametrize(
    ("table", "options"),
    [(costs(5), {"steady_state": True}), (costs(1), {}), (costs(1, phi=0), {})],
    ids=["several runs", "one run", "one run with independent numerators"],
)
def test_a_transient_in_the_denominator_is_removed(table, options):
    options = {"column": "y", "per": "x", **options}
    (ranking,) = compare(table, best="min", **options)
    estimates = [result.estimate for result in analyze(table, **options)]
    assert ranking.best == "b"
    assert estimates == pytest.approx([1, 0.95], abs=0.02)
    assert list(ranking.systems["mean"]) == pytest.approx(estimates, rel=1e-9)
    with_transient = table.groupby("policy")[["y", "x"]].sum()
    assert (with_transient["y"] / with_transient["x"]).idxmin() == "a"


def test_terminating_runs_are_warned_of_a_transient_in_the_denominator():
    def codes(policy):
        rows = costs(5).query("policy == @policy")
        runs = Runs(rows["y"].to_numpy(), np.full(5, 600), denominators=rows["x"].to_numpy())
        return [found.code for found in answer(runs, Question(Ratio(), 0.9)).diagnostics]

    assert Code.INITIAL_TRANSIENT in codes("a")
    assert codes("b") == []


def test_a_method_for_replications_is_warned_of_correlated_denominators():
    a, b = analyze(costs(1, phi=0), column="y", per="x", method="fieller")
    assert "correlated" in a.warnings[0]
    assert b.warnings == ()


@pytest.mark.parametrize("seed", range(5))
def test_a_fixed_unit_price_has_no_transient(seed):
    sold = np.random.default_rng(seed).poisson(3, 2400).astype(float)
    runs = Runs(0.3 * sold, np.full(12, 200), denominators=sold)
    found = answer(runs, Question(Ratio(), 0.9)).diagnostics
    assert Code.INITIAL_TRANSIENT not in [diagnostic.code for diagnostic in found]


def test_values_in_place_of_a_columns_name_are_refused():
    with pytest.raises(InputError, match="per= must be a column's name"):
        analyze(costs(1)["y"], per=costs(1)["x"])


def test_analyze_and_compare_see_a_run_about_equally_often():
    by_analyze = by_compare = 0
    for x in AR1(0.45).sample(2 * TABLES, 30, seed=1).reshape(TABLES, 2, 30):
        table = pd.DataFrame({"a": x[0], "b": x[1]})
        by_analyze += any(result.assumed == "long-run" for result in analyze(table))
        by_compare += not compare(table, best="min")[0].paired
    assert by_analyze > 0.85 * TABLES
    assert by_compare == pytest.approx(by_analyze, abs=3 * np.sqrt(2 * TABLES * 0.05 * 0.95))


@pytest.mark.parametrize("n", [50, 200])
@pytest.mark.parametrize("common", [0, 5], ids=["independent", "common random numbers"])
def test_many_columns_of_replications_are_seldom_taken_for_runs(n, common):
    def proportion_taken(process):
        noise = process.sample(51 * TABLES, n, seed=2).reshape(TABLES, 51, n)
        tables = noise[:, 1:] + common * noise[:, :1]
        return np.mean([bool(evidence_of_a_run(list(map(Runs.one, x)))) for x in tables])

    assert proportion_taken(Normal()) <= 0.01 + 3 * np.sqrt(0.01 * 0.99 / TABLES)
    assert proportion_taken(AR1(0.6)) > 0.8


def test_one_correlated_system_makes_them_all_long_runs():
    table = pd.DataFrame(Normal().sample(30, 200, seed=3).T).add_prefix("system ")
    assert compare(table, best="min")[0].paired
    table["system 7"] = AR1(0.6).sample(1, 200, seed=3)[0]
    (ranking,) = compare(table, best="min")
    assert not ranking.paired
    assert "neighbouring values are correlated" in ranking.reason
    assert compare(table, best="min", paired=True)[0].paired


def test_a_quantile_of_terminating_runs_names_a_method_that_gives_it():
    table = costs(5).query("policy == 'b'")
    (found,) = analyze(table, column="y", quantile=0.9)
    (again,) = analyze(table, column="y", quantile=0.9, method=found.method)
    assert found.method == "terminating_quantile"
    assert (again.low, again.high, again.n) == (found.low, found.high, 5)


def test_repeated_runs_are_reported_once():
    copies = np.tile(AR1(0.5).sample(4, 100, seed=1), (2, 1))
    found = answer(Runs.several(copies), Question(Mean(), 0.9)).diagnostics
    repeats = {Code.REPEATED_RUNS, Code.REPEATED_REPLICATIONS}
    assert sum(diagnostic.code in repeats for diagnostic in found) == 1


@pytest.mark.parametrize("name", ["analyze", "compare"])
def test_a_module_does_not_hide_the_function_of_its_name(name):
    module = import_module(f"simcover.analysis.{name}")
    assert getattr(import_module("simcover.analysis"), name) is getattr(module, name)
