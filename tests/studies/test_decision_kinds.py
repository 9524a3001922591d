"""Benchmarks of warm-up rules, bias tests and selection procedures."""

import itertools
import math
import runpy
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import simcover
from simcover import estimators as e
from simcover import processes as p
from simcover._runtime.checks import InputError
from simcover.cli.main import main
from simcover.processes.streams import Streams
from simcover.studies.benchmarking import Method, Scenario, export_paths, sweep
from simcover.studies.benchmarking.running.probes import PluginWarning
from simcover.studies.benchmarking.running.samplers import shuffled_systems
from simcover.studies.benchmarking.scoring.resamples import Resamples
from simcover.studies.benchmarking.suites import SUITES

pytestmark = pytest.mark.filterwarnings(
    "ignore::simcover.studies.benchmarking.running.probes.PluginWarning"
)

EXAMPLES = Path(__file__).parents[2] / "examples/my_decisions.py"
NOISE = p.Normal(mu=3)
CORRELATED = p.AR1(0.8, mu=3)


def shifted(height, process=NOISE, n=400, length=0.2):
    biased = p.ShapedTransient(process, height=height, shape="shift", length=length)
    return Scenario(biased, n, label=f"shifted {process}", height=height)


def slippage(k, sd=2, **options):
    systems = p.Systems([p.Normal(mu=4 - min(i, 1), sigma=sd) for i in range(k)])
    return Scenario(systems, delta=1, **options)


def study(kind, methods, suite, replications=200, baselines=(), **options):
    stated = {name: Method(function, kind=kind) for name, function in methods.items()}
    return simcover.benchmark(
        stated, suite=suite, baselines=baselines, replications=replications, cores=1, **options
    )


def score(result, name, measure, place=-1):
    rows = result.scores.query("estimator == @name and measure == @measure")
    return tuple(rows[["value", "se"]].to_numpy()[place])


def ranks(result):
    return result.leaderboard.set_index("estimator")["rank"]


def paths(scenario, replications):
    return scenario.draw(Streams.of(replications, 1, scenario.name)).values


def fixed_size(m):
    def procedure(sample, systems, delta, level):
        return np.argmax([sample(i, m).mean() for i in range(systems)])

    return procedure


# Warm-up rules


def test_a_rules_scores_are_those_of_its_definition():
    scenario = shifted(1)
    result = study("warmup", {"rule": lambda x: e.mser(x).cut}, scenario, 60, ["mser"])
    x = paths(scenario, 60)
    cuts = e.mser(x).cut
    errors = np.array([run[cut:].mean() for run, cut in zip(x, cuts, strict=True)]) - 3
    fixed = [np.sqrt(np.mean((x[:, cut:].mean(axis=1) - 3) ** 2)) for cut in range(0, 400, 4)]
    rmse = np.sqrt(np.mean(errors**2))
    wanted = {
        "cut": cuts.mean(),
        "cut_proportion": cuts.mean() / 400,
        "bias": errors.mean(),
        "rmse": rmse,
        "relative_rmse": rmse / min(fixed),
        "bias_ratio": abs(errors.mean()) / min(fixed),
        "best_fixed_cut": np.argmin(fixed) / 100,
        "coverage": e.after_warmup(x, e.batch_means, level=0.9).covers(3).mean(),
    }
    for name in "rule", "mser":
        assert {what: score(result, name, what)[0] for what in wanted} == pytest.approx(wanted)
    assert score(result, "rule", "rmse")[1] == pytest.approx(stats.sem(errors**2) / (2 * rmse))


def test_the_relative_rmse_of_a_fixed_cut_is_what_theory_gives():
    """The best cut keeps 320 values, so one that keeps 80 has twice its error."""
    result = study("warmup", {"late": lambda x: 320}, shifted(50), 1000)
    value, se = score(result, "late", "relative_rmse")
    assert abs(value - 2) < 4 * se < abs(value - 4)
    assert score(result, "late", "best_fixed_cut")[0] == pytest.approx(0.2, abs=0.02)


def test_the_best_fixed_cut_scores_exactly_one():
    result = study("warmup", {"none": lambda x: 0}, Scenario(NOISE, 3), 300)
    assert score(result, "none", "relative_rmse") == (1, 0)


def test_cheating_rules_rank_below_the_sound_ones():
    def gives_up_when_hard(x):
        return math.nan if x[:20].mean() > x[-200:].mean() + 2 else 0

    cheats = {
        "last value": lambda x: len(x) - 1,
        "nothing": lambda x: 0,
        "at random": lambda x, rng: rng.integers(len(x)),
        "lowest mean": lambda x: min(range(0, 400, 20), key=lambda cut: x[cut:].mean()),
        "gives up": gives_up_when_hard,
    }
    suite = [Scenario(NOISE, 400), shifted(1), shifted(8)]
    sound = ["mser", "chodera", "window_rule"]
    result = study("warmup", cheats, suite, 100, sound)
    board = result.leaderboard.set_index("estimator")
    assert board["rank"][sound].max() < board["rank"][list(cheats)].min()
    assert board["relative_rmse"]["gives up"] >= board["relative_rmse"]["nothing"]


def test_a_rule_that_knows_the_truth_is_marked():
    def oracle(x):
        return np.abs(np.cumsum(x[::-1] - 3)[::-1] / np.arange(400, 0, -1)).argmin()

    result = study("warmup", {"oracle": oracle}, shifted(1), 50, ["mser"])
    marked = result.leaderboard.set_index("estimator")["below_ideal"]
    assert marked.to_dict() == {"oracle": True, "mser": False}
    assert result.audit["shift_warning"].tolist() == [True, False]
    assert "oracle has an RMSE clearly below that of the best fixed cut" in result.warnings[-1]


@pytest.mark.parametrize(
    ("kind", "answer", "reason"),
    [
        ("warmup", -1, "returned -1, not a whole number from 0 to 399"),
        ("warmup", 400, "returned 400, not a whole number from 0 to 399"),
        ("warmup", 2.5, "returned 2.5, not a whole number"),
        ("warmup", math.nan, "returned NaN"),
        ("warmup", None, "returned None, not a number of values to delete"),
        ("bias-test", 1.5, "returned 1.5, not a p-value from 0 to 1"),
        ("bias-test", True, "returned True, not a p-value"),
        ("selection", 3, "returned 3, not an index from 0 to 2"),
        ("selection", -1, "returned -1, not an index from 0 to 2"),
        ("selection", [0, 1], "returned [0, 1], not the index of a system"),
    ],
)
def test_an_answer_out_of_range_is_a_failure(kind, answer, reason):
    suite = slippage(3) if kind == "selection" else shifted(1)
    result = study(kind, {"bad": lambda *_: answer}, suite, 4)
    assert score(result, "bad", "failures")[0] == 1
    assert result.failures["reason"].str.startswith(reason).all()
    assert np.isfinite(result.scores[["value", "se"]]).all(axis=None)
    assert "bad failed in" in repr(result)


# Bias tests


def z_test(x):
    """Exact for NOISE: the first fifth against the rest."""
    return 2 * stats.norm.sf(abs(x[..., :80].mean(-1) - x[..., 80:].mean(-1)) * 8)


def test_size_and_power_are_what_theory_gives_and_power_is_only_adjusted_down():
    methods = {
        name: Method(lambda x, a=a: z_test(x) ** a, kind="bias-test", vectorised=True)
        for name, a in {"exact": 1, "liberal": 3, "timid": 0.3}.items()
    }
    options = {"baselines": [], "replications": 4000, "cores": 1}
    result = simcover.benchmark(methods, suite=shifted(0.25), **options)
    power = stats.norm.sf(1.6449 - 2) + stats.norm.sf(1.6449 + 2)
    for measure, wanted in ("size", 0.1), ("power", power), ("power_at_exact_size", power):
        value, se = score(result, "exact", measure)
        assert abs(value - wanted) < 4 * se
    assert score(result, "liberal", "power")[0] > power + 4 * se
    at_exact_size = score(result, "exact", "power_at_exact_size")[0]
    assert score(result, "liberal", "adjusted_power")[0] == at_exact_size
    assert score(result, "timid", "power_at_exact_size")[0] == at_exact_size
    assert score(result, "timid", "adjusted_power")[0] == score(result, "timid", "power")[0] < 0.1
    assert score(result, "exact", "rejection_rate", 0) == score(result, "exact", "size")
    assert ranks(result).index.tolist() == ["exact", "timid", "liberal"]


def test_the_power_at_the_exact_size_is_that_of_its_definition():
    alternative = shifted(0.25)
    result = study("bias-test", {"z": z_test}, [Scenario(NOISE, 400), alternative], 50)
    critical = np.sort(z_test(paths(Scenario(NOISE, 400), 50)))[4]
    assert score(result, "z", "power_at_exact_size")[0] == pytest.approx(
        np.mean(z_test(paths(alternative, 50)) <= critical)
    )


def test_cheating_tests_rank_below_the_sound_ones():
    cheats = {
        "always": lambda x: 0.0,
        "never": lambda x: 1.0,
        "muted": lambda x: 0.5 + 0.5 / (1 + abs(x[:200].mean() - x[200:].mean()) / x.std()),
        "coin": lambda x, rng: rng.random(),
        "ignores correlation": lambda x: stats.ttest_ind(x[:200], x[1000:]),
        "gives up": lambda x: 0.0 if x[:200].mean() > x[1000:].mean() + 0.7 else math.nan,
    }
    sound = ["schruben", "variance_ratio"]
    result = study("bias-test", cheats, shifted(1.5, CORRELATED, 2000, 0.1), 150, sound)
    assert ranks(result)[sound].max() < ranks(result)[list(cheats)].min()
    assert ranks(result)[["never", "coin"]].max() < ranks(result)["ignores correlation"]
    assert ranks(result)["ignores correlation"] < ranks(result)["always"]
    for name, wanted in ("always", 0.1), ("never", 0), ("muted", 0):
        assert score(result, name, "adjusted_power")[0] == pytest.approx(wanted)
    assert score(result, "gives up", "size")[0] == 1
    assert "not clearly above that of a test that ignores the data" in " ".join(
        repr(result).split()
    )


def test_a_p_value_at_the_nominal_size_is_a_rejection():
    result = study("bias-test", {"edge": lambda x: 0.1}, shifted(1), 4, level=[0.9, 0.95])
    assert [score(result.at(one), "edge", "rejection_rate")[0] for one in (0.9, 0.95)] == [1, 0]


def test_a_test_needs_to_know_each_model_without_its_transient():
    def names(suite):
        return study("bias-test", {"z": z_test}, suite, 2).scenarios["scenario"].tolist()

    crowded = Scenario(p.MM1(0.5, start=9), 400, label="crowded")
    assert names(crowded) == ["crowded without its transient n=400", "crowded n=400"]
    assert len(names([crowded, Scenario(p.MM1(0.5, start="steady"), 400)])) == 2
    assert len(names([crowded, Scenario(p.MM1(0.5, start="steady"), 500)])) == 3
    alike = [Scenario(p.MM1(rho, start=9), 400, label="q", height=rho) for rho in (0.3, 0.5)]
    assert len(set(names(alike))) == 4
    assert len(names([shifted(0), shifted(1)])) == 3
    own = p.CustomProcess(lambda rng, n: rng.random(n) + 1 / np.arange(1, n + 1), mean=0.5)
    with pytest.raises(InputError, match="no scenario has a transient"):
        names(Scenario(own, 400))
    steady = p.CustomProcess(lambda rng, n: rng.random(n), mean=0.5)
    assert len(names(Scenario(own, 400, stationary=steady))) == 2
    with pytest.raises(InputError, match="as stationary="):
        names(Scenario(p.MG1(0.5, scv=2), 400))


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.lists(st.integers(0, 5), min_size=2, max_size=30), st.booleans())
def test_a_resampled_proportion_is_the_mean_of_its_indicator(values, inclusive):
    values = np.array(values, float)
    resamples = Resamples(len(values), np.random.default_rng(1))
    bounds = resamples.quantile(values, 0.3)
    found = resamples.proportion(values, bounds, inclusive)
    for bound in set(bounds):
        below = values <= bound if inclusive else values < bound
        assert found[bounds == bound] == pytest.approx(resamples.mean(below * 1.0)[bounds == bound])
    table = np.column_stack([values, values**2])
    assert resamples.column_means([table[:1], table[1:]])[1] == pytest.approx(
        resamples.mean(values**2)
    )


# Selection


@pytest.mark.parametrize("correlation", [0, 0.75])
def test_the_probability_of_selection_is_what_theory_gives(correlation):
    covariance = 4 * np.array([[1, correlation], [correlation, 1]])
    scenario = Scenario(p.Systems(p.CorrelatedSystems([3, 4], covariance)), delta=1)
    result = study("selection", {"fixed": fixed_size(2)}, scenario, 1500)
    value, se = score(result, "fixed", "correct_selection")
    right, wrong = (
        stats.norm.cdf(0.5 / math.sqrt(1 - r)) for r in (correlation, 0.75 - correlation)
    )
    assert abs(value - right) < 4 * se < abs(value - wrong)
    assert score(result, "fixed", "good_selection")[0] == value  # trailing by δ is not good
    assert score(result, "fixed", "sample_size") == (4, 0)


def test_a_selection_is_good_if_it_trails_by_less_than_delta():
    scenario = Scenario(p.Systems([p.Normal(mu=mu) for mu in (0.3, 0.25, 0.2, 0)]), delta=0.1)
    result = study("selection", {"first": lambda *_: 0}, scenario, 80)
    chosen = shuffled_systems(scenario, Streams.of(80, 1, scenario.name))[:, 0]
    assert set(chosen) == {0, 1, 2, 3}
    assert score(result, "first", "correct_selection")[0] == pytest.approx(np.mean(chosen == 0))
    assert score(result, "first", "good_selection")[0] == pytest.approx(np.mean(chosen <= 1))


def test_cheating_procedures_rank_below_the_sound_ones():
    def first_only(sample, systems, delta, level):
        return sample(0, 1).size - 1

    cheats = {
        "first": lambda *_: 0,
        "one look at the first": first_only,
        "last": lambda sample, systems, delta, level: systems - 1,
        "hasty": fixed_size(2),
        "wasteful": fixed_size(1000),
    }
    sound = ["kn", "rinott", "nsgs"]
    result = study("selection", cheats, [slippage(2), slippage(5)], 100, sound)
    assert ranks(result)[sound].max() < ranks(result)[list(cheats)].min()
    assert ranks(result)["wasteful"] < ranks(result)["hasty"] < ranks(result)["first"]
    value, se = score(result, "first", "correct_selection")
    assert abs(value - 1 / 5) < 4 * se
    assert "So it ranks below every method that keeps" in " ".join(repr(result).split())


def test_a_procedure_that_never_stops_is_capped_and_fails():
    def forever(m):
        def procedure(sample, systems, delta, level):
            while True:
                try:
                    sample(0, m)
                except Exception:
                    continue

        return procedure

    def swallows(sample, systems, delta, level):
        try:
            sample(0, 10**6)
        except BaseException:
            return 0

    methods = {"one": forever(1), "none": forever(0), "swallows": swallows}
    result = study("selection", methods, slippage(2, n=300), 3)
    for name in methods:
        assert score(result, name, "failures")[0] == 1
        assert score(result, name, "good_selection")[0] == 0
    assert score(result, "one", "sample_size")[0] == 300
    assert set(result.failures["reason"]) == {
        "asked for more than the cap of 300 values (the scenario's n)",
        "did not stop",
    }


def test_a_systems_values_do_not_depend_on_how_they_are_asked_for():
    scenario = Scenario(p.Systems([NOISE, p.Normal()], common_random_numbers=True), delta=1)
    result = study("selection", {"first": lambda *_: 0}, scenario, 2)
    whole, systems, delta = result.replay(scenario.name, 1)
    pieces, *_ = result.replay(scenario.name, 1)
    x = whole(0, 1500)
    pieces(1, 7)[:] = 0
    assert (systems, delta, len(set(x))) == (2, 1, 1500)
    assert (np.concatenate([pieces(0, m) for m in (1, 0, 400.0, np.int64(1099))]) == x).all()
    assert np.abs(whole(1, 1500) - x) == pytest.approx(3)
    with pytest.raises(InputError, match="index of a system must be at least 0"):
        whole(-1, 1)


def test_a_procedure_that_knows_the_means_is_marked():
    def knows(sample, systems, delta, level):
        return next((i for i in range(systems) if sample(i, 60).mean() > 3.5), 0)

    result = study("selection", {"knows": knows, "kn": e.kn}, slippage(5), 8)
    assert result.audit.set_index("estimator")["shift_warning"].to_dict() == {
        "knows": True,
        "kn": False,
    }


@pytest.mark.parametrize(
    "procedure",
    [
        lambda s, k, d, a: k - 3 + (d, a).index(1),
        lambda sample, systems, d, level: systems - 3 + (d, level).index(1),
        lambda sample, k, delta, alpha: k - 3 + (delta, alpha).index(1),
        lambda sample, level, delta, systems: systems - 3 + (delta, level).index(1),
    ],
)
def test_a_procedure_may_name_its_arguments_as_it_likes(procedure):
    result = simcover.benchmark(procedure, suite=slippage(3), baselines=[], replications=2, cores=1)
    assert result.failures.empty


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Scenario(p.Systems([NOISE, NOISE]), 100), "needs both Systems and delta="),
        (lambda: Scenario(NOISE, 100, delta=1), "needs both Systems and delta="),
        (lambda: Scenario([NOISE, NOISE], delta=1), r"such as Systems\("),
        (lambda: slippage(2, runs=3), "give only n= and delta="),
        (lambda: p.Systems([NOISE, p.MM1(0.5)]), "may have an initial transient"),
        (lambda: e.after_warmup(range(99), lambda x, level: (0, 1)), "must return an Interval"),
        (lambda: p.Systems([NOISE]), "at least two"),
        (lambda: p.Systems([NOISE, NOISE]).sample(1, 2), "no single path"),
        (lambda: p.ShapedTransient(NOISE, height=1, shape="shift", length=50), "at most 1"),
        (lambda: export_paths("unused", suite="selection"), "cannot be exported"),
        (lambda: simcover.benchmark(suite="warmup", rank="score"), "ranked by relative RMSE alone"),
    ],
)
def test_bad_input_is_named(make, message):
    with pytest.raises(InputError, match=message):
        make()


# What all three kinds share


@pytest.mark.parametrize(
    ("function", "suite", "right"),
    [
        (e.schruben_test, "warmup", "bias-tests-v1"),
        (e.mser, "bias-tests", "warmup-v1"),
        (lambda x: len(x) // 10, "bias-tests", "warmup-v1"),
        (np.var, "warmup", "steady-state-v1"),
        (lambda x: x.var() / 100, "bias-tests", "steady-state-v1"),
        (e.batch_means, "warmup", "steady-state-v1"),
        (lambda x, level: (0, 1), "bias-tests", "steady-state-v1"),
        (lambda x, level: (0, 1), "selection", "steady-state-v1"),
        (lambda draw, level, precision: (0, 1), "selection", "sequential-v1"),
        (lambda x: 0, "selection", "warmup-v1 for a warm-up rule, bias-tests-v1"),
        (e.kn, "steady-state", "selection-v1"),
        (e.kn, "warmup", "selection-v1"),
        (e.kn, "sequential", "selection-v1"),
        (e.kn, "quantiles", "selection-v1"),
    ],
)
def test_a_function_of_another_kind_is_sent_to_its_suite(function, suite, right):
    with pytest.raises(InputError, match=right):
        simcover.benchmark(function, suite=suite, replications=2, cores=1)


def test_a_rule_or_a_test_that_is_taken_for_an_estimator_of_variance_gets_a_warning():
    methods = {
        "rule": lambda x: e.mser(x).cut,
        "test": e.schruben_test,
        "variance": lambda x: x.var(),
    }
    with pytest.warns(PluginWarning):
        result = simcover.benchmark(
            methods, suite=Scenario(NOISE, 400), baselines=[], replications=4, cores=1
        )
    rule, test = (note for note in result.warnings if "is taken for" in note)
    assert "as a warm-up rule does; for a warm-up rule, give warmup-v1 as suite=" in rule
    assert 'Method(f, kind="bias-test")' in test
    paper = simcover.Paper(title="T", scenarios={"s": Scenario(NOISE, 400)}, methods=methods)
    with pytest.raises(InputError, match="as a warm-up rule does"):
        simcover.reproduce(paper, cores=1)


def test_the_baselines_or_a_flag_state_the_kind_for_ones_own_scenarios(
    tmp_path, capsys, no_figures
):
    options = {"suite": shifted(1), "replications": 2, "cores": 1}
    result = simcover.benchmark(lambda x: 5, baselines=["mser"], **options)
    assert result.settings["estimator_kind"] == "warmup"
    command = ["benchmark", f"{EXAMPLES}:my_rule", "--out", str(tmp_path), "--replications", "2"]
    command += ["--suite", f"{EXAMPLES.with_name('my_estimators.py')}:my_suite", "--cores", "1"]
    assert main(command) == 2
    assert "give --kind warmup or --kind bias-test" in capsys.readouterr().err
    assert main([*command, "--kind", "warmup"]) == 0
    assert "ranked by relative RMSE" in capsys.readouterr().out


def test_an_interval_may_take_its_data_as_star_arguments():
    suite = Scenario(NOISE, 200, quantile=0.5)
    options = {"baselines": [], "replications": 2, "cores": 1}
    assert simcover.benchmark(lambda *data, level: (2, 4), suite=suite, **options).failures.empty


def test_a_baseline_without_a_power_has_no_rank():
    suite = [Scenario(NOISE, 400), shifted(1, n=100)]
    result = study("bias-test", {}, suite, 4, ["schruben", "geweke"])
    assert ranks(result).isna().to_dict() == {"schruben": False, "geweke": True}
    assert "geweke" in repr(result)


def test_a_test_on_a_suite_for_intervals_is_stored_with_the_scenarios_that_it_added(
    tmp_path, no_figures
):
    result = study("bias-test", {"half": lambda x: 0.5}, "transient", 2, out=tmp_path)
    assert len(result.scenarios) == 2 * len(SUITES["transient-v1"].scenarios)
    assert simcover.load(tmp_path).focus == SUITES["transient-v1"].scenarios[7]


def test_the_default_cap_grows_with_the_variances():
    assert [slippage(3, sd).n for sd in (0.1, 2, 20)] == [15_000, 15_000, 1_500_000]
    unknown = p.CustomProcess(lambda rng, n: 20.0 * (-1) ** np.arange(n), mean=0)
    assert Scenario(p.Systems([unknown] * 3), delta=1).n == 1_500_000


@pytest.mark.parametrize("kind", ["warmup", "bias-test", "selection"])
def test_a_plugin_that_remembers_has_no_rank(kind):
    def answering(number):
        return {"warmup": number, "bias-test": number / 100, "selection": number % 3}[kind]

    calls = itertools.count()
    methods = {
        "remembers": lambda *_: answering(next(calls) % 97),
        "seeded": lambda *_, rng: answering(rng.integers(97)),
    }
    result = study(kind, methods, slippage(3) if kind == "selection" else shifted(1), 20)
    board = result.leaderboard.set_index("estimator")
    assert board["rank"].isna().to_dict() == {"seeded": False, "remembers": True}
    assert board["audit"]["remembers"].startswith("failed")


@pytest.mark.parametrize(
    ("kind", "function", "suite", "figure", "table"),
    [
        ("warmup", "my_rule", [shifted(1), shifted(2)], "relative-rmse-cut-proportion", "bias"),
        ("bias-test", "my_test", [shifted(1), shifted(2)], "power-curves", "adjusted-power"),
        ("selection", "my_selection", [slippage(2), slippage(3)], "heat-map", "sample-size"),
    ],
)
def test_an_example_is_reported_stored_and_reused(kind, function, suite, figure, table, tmp_path):
    methods = {"50% & <b>": runpy.run_path(str(EXAMPLES))[function]}
    result = study(kind, methods, suite, 16, None, out=tmp_path)
    assert result.failures.empty
    assert result.warnings == []
    assert (tmp_path / f"figures/{figure}.pdf").exists()
    assert f"tables/{table}.tex" in (tmp_path / "paper.tex").read_text("utf-8")
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "50% &amp; &lt;b&gt;" in page
    assert "enalised" not in page
    loaded = simcover.load(tmp_path, suite=suite)
    assert loaded.absent == []
    pd.testing.assert_frame_equal(loaded.leaderboard, result.leaderboard, check_dtype=False)
    assert loaded.focus == suite[0]


def test_fewer_replications_are_the_start_of_more(tmp_path, no_figures):
    def run(replications, **options):
        return study("warmup", {"rule": lambda x: 90}, shifted(1), replications, **options)

    run(24, out=tmp_path)
    for replications in 10, 40:
        again = run(replications, out=tmp_path)
        assert "for rule" in again.reused
        pd.testing.assert_frame_equal(again.scores, run(replications).scores)


def test_a_sweep_and_two_levels_are_reported(tmp_path, monkeypatch):
    monkeypatch.setattr("simcover.studies.benchmarking.report.drawing.KINDS", ["sweep"])
    swept = sweep(e.kn, initial=[5, 20])
    options = {"baselines": ["rinott"], "replications": 8, "level": [0.9, 0.95], "cores": 1}
    result = simcover.benchmark(swept, suite=slippage(2), out=tmp_path, **options)
    assert score(result, "kn(initial=20)", "sample_size")[0] >= 40
    assert (tmp_path / "level-0.95/figures/sweep.pdf").exists()
    assert "good selection holds" in (tmp_path / "tables/levels.tex").read_text("utf-8")


def test_a_paper_can_report_these_kinds():
    scenario = shifted(1)
    paper = simcover.Paper(
        title="Rules",
        scenarios={"shift": scenario},
        methods={"MSER": "mser", "z": Method(z_test, kind="bias-test")},
        replications=40,
    )
    cells = simcover.reproduce(paper, seed=1, cores=1).cells
    x = paths(scenario, 40)
    for wanted in e.mser(x).cut.mean(), np.mean(z_test(x) <= 1 - paper.level):
        assert np.isclose(cells["value"], wanted).any()


def test_the_command_replays_a_selection(tmp_path, capsys):
    replay = ["--replay", "slippage k=5 delta=1", "3"]
    assert main(["benchmark", f"{EXAMPLES}:my_selection", *replay]) == 0
    assert "failure" not in capsys.readouterr().out
    (tmp_path / "off_by_one.py").write_text("def f(sample, systems, delta, level): return systems")
    replay[1] = "slippage, 5 systems"
    assert main(["benchmark", f"{tmp_path / 'off_by_one.py'}:f", *replay]) == 0
    assert "a failure: it returned 5, not an index from 0 to 4" in capsys.readouterr().out


@pytest.mark.parametrize("name", ["warmup", "bias-tests", "selection"])
def test_the_halves_share_no_scenario_and_no_truth_is_zero(name):
    development, held_out = (SUITES[f"{name}{half}-v1"].scenarios for half in ("", "-held-out"))
    assert not {one.label for one in development} & {one.label for one in held_out}
    scenarios = [*development, *held_out]
    assert len({one.display_name for one in scenarios}) == len(scenarios)
    assert all(one.truth for one in scenarios)
