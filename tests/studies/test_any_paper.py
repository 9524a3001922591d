"""`Paper` and `reproduce`: the numbers, the verdicts on them, and the files."""

import re
import shutil
import subprocess
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import special, stats

import simcover
from simcover import InputError, Paper
from simcover.estimators import batch_means_variance
from simcover.processes import AR1, MM1, CustomProcess, Normal
from simcover.studies import papers
from simcover.studies.benchmarking import Scenario, vectorised
from simcover.studies.benchmarking.scoring.measures import MEASURES
from simcover.studies.figures import FigureStyle

SIZES = 5, 10, 20


def normal_interval(factor):
    """On standard normal values it covers with probability 2Φ(factor · z) − 1."""

    @vectorised
    def interval(x, level):
        half_width = factor * special.ndtri((1 + level) / 2) / x.shape[-1] ** 0.5
        return x.mean(axis=-1) - half_width, x.mean(axis=-1) + half_width

    return interval


FACTORS = {"A": 1.0, "B": 0.8, "C": 0.6}
TRUTHS = {name: 2 * stats.norm.cdf(f * stats.norm.ppf(0.975)) - 1 for name, f in FACTORS.items()}
PAPER = Paper(
    title="Normal",
    scenarios={f"n={n}": Scenario(Normal(), n, independent=True) for n in SIZES},
    methods={name: normal_interval(factor) for name, factor in FACTORS.items()},
    replications=1000,
)
ONE = replace(PAPER, scenarios={"n=5": PAPER.scenarios["n=5"]}, methods={"t": "t"})


def run(paper=PAPER, seed=1, out=None, **changes):
    return simcover.reproduce(replace(paper, **changes), seed=seed, out=out, cores=1)


def true_table():
    return pd.DataFrame(TRUTHS, index=list(PAPER.scenarios)).round(3)


def verdict(row, columns="value", paper=ONE, **changes):
    [found] = run(paper, published=f"scenario,{columns}\nn=5,{row}", **changes).cells["verdict"]
    return found


def sequential(draw, level, precision):
    x = draw(20)
    while (half_width := 2 * x.std(ddof=1) / len(x) ** 0.5) > precision * abs(x.mean()):
        x = np.append(x, draw(20))
    return x.mean() - half_width, x.mean() + half_width


KINDS = {
    "interval": (Scenario(AR1(0.9), 400), simcover.estimators.mean_interval),
    "variance": (Scenario(AR1(0.9), 400), batch_means_variance),
    "sequential": (Scenario(Normal(mu=1), 5000, precision=0.2, independent=True), sequential),
}


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("kind", KINDS)
def test_every_measure_is_the_benchmarks(kind, no_coverage_function):
    scenario, method = KINDS[kind]
    settings = {"replications": 64, "level": 0.9}
    paper = Paper(
        title=kind, scenarios={"s": scenario}, methods={"m": method}, measures=MEASURES[kind]
    )
    ours = run(paper, **settings).cells.set_index("statistic")
    scores = simcover.benchmark(method, suite=scenario, baselines=[], cores=1, **settings).scores
    theirs = scores.set_index("measure")
    assert set(ours.index) - {"unbounded"} == set(theirs.index)
    assert ours["value"][theirs.index].tolist() == pytest.approx(theirs["value"].tolist())
    with_ideal = {"relative_half_width", "relative_score"} if kind != "variance" else set()
    same = theirs.index.difference(list(with_ideal))
    assert ours["se"][same].tolist() == pytest.approx(theirs["se"][same].tolist(), rel=1e-3)


@pytest.mark.parametrize("measure", ["relative_half_width", "relative_score"])
def test_the_error_of_a_relative_measure_is_its_spread_over_seeds(measure, no_new_user_modules):
    seeds = 60
    cells = pd.concat(run(ONE, seed, measures=measure).cells for seed in range(seeds))
    assert cells["se"].mean() / cells["value"].std() == pytest.approx(1, abs=3 / (2 * seeds) ** 0.5)
    # Without the ideal's error it would be far off.
    scores = simcover.benchmark(
        suite=ONE.scenarios["n=5"], baselines=["t"], level=0.95, cores=1
    ).scores.set_index("measure")
    if measure == "relative_half_width":
        assert scores["se"][measure] / cells["value"].std() < 0.5


@pytest.mark.usefixtures("no_new_user_modules")
def test_false_alarms_are_rare_on_true_tables_and_falsified_numbers_are_found(monkeypatch):
    # Each of the 200 runs would fingerprint all of this file, as if it were a user's code.
    monkeypatch.setattr("simcover._runtime.fingerprint._loaded_code", list)
    # The audit of the methods adds only remarks, and would take as long as the simulation.
    monkeypatch.setattr("simcover.studies.any_paper.prepared._audits", lambda tasks: [])
    tables, rng = 100, np.random.default_rng(1)
    alarms, found, z = 0, 0, []
    for seed in range(tables):
        drawn = true_table().map(lambda p: rng.binomial(1000, p) / 1000)
        cells = run(seed=seed, published=drawn).cells
        alarms += (cells["verdict"] == "differs").any()
        z += cells["z"][[0, 4, 8]].tolist()  # from different scenarios, so independent
        drawn.loc["n=10", "B"] -= 5 * (2 * TRUTHS["B"] * (1 - TRUTHS["B"]) / 1000) ** 0.5
        found += run(seed=seed, published=drawn).cells["verdict"][4] == "differs"
    assert alarms <= stats.binom.isf(0.001, tables, 0.01)
    # Fisher's test is a little conservative. Leaving out one side's error would give 1.4.
    assert np.std(z) == pytest.approx(0.97, abs=3 / (2 * len(z)) ** 0.5)
    # The errors grow as the coverage falls, so the shift is 4.5 of them, against a bound of 3.26.
    assert found >= stats.binom.ppf(0.001, tables, stats.norm.cdf(4.5 - 3.26))


def test_the_printed_digits_the_papers_error_and_its_replications_all_count():
    assert [verdict("0.9"), verdict("0.900")] == ["agrees", "differs"]
    assert [verdict("0.850 (0.05)"), verdict("0.850 (0.011)")] == ["agrees", "differs"]
    assert [verdict(f"0.850,{n}", "value,replications") for n in (20, 500)] == ["agrees", "differs"]
    assert verdict("0.850 ± 0.05", plus_minus=0.95) == "differs"
    assert verdict("1") == "differs"
    widths = [verdict(cell, "half_width") for cell in ("1.5", "1.5 (0.2)", "1", "1.17")]
    assert widths == ["differs", "agrees", "agrees", "agrees"]


@pytest.mark.parametrize(
    ("table", "remark"),
    [
        ("scenario,A,B\nn=5,0.950 (0.2),0.883 (0.3)", "about 29 times.*plus_minus"),
        ("scenario,A,B\nn=5,0.950 (0.0007),0.883 (0.001)", "about 0.1 times.*unit"),
        ("scenario,A,B\nn=5,0.9,0.883", "fewer digits.*0.9 in row 2"),
        ("scenario,A,seed\nn=5,0.950,1", "made with seed 1"),
        ("scenario,A,B,seed\nn=5,0.95 (0.007),0.883 (0.010),2", "^$"),
    ],
)
def test_what_makes_agreement_cheap_is_pointed_out(table, remark):
    assert re.search(remark, " ".join(run(published=table).remarks))


def test_replications_that_are_not_given_are_said_to_be_assumed():
    assert "taken to be 1,000" in run(published=true_table(), replications=None).remarks[0]
    stated = run(published=true_table().assign(replications=50), replications=None)
    assert (stated.remarks, set(stated.cells["replications"])) == ([], {50})


@pytest.mark.parametrize(
    ("rows", "columns", "sentence"),
    [
        (
            slice(None),
            ["B"],
            'one method, "B": 3 of 3 numbers differ there, against 0 of the other 6',
        ),
        (["n=10"], slice(None), 'one scenario, "n=10": 3 of 3 .* Ours are all higher'),
        (["n=10"], ["B"], 'One number differs: the coverage of "B" in "n=10"'),
        (slice(None), slice(None), "do not gather.*3 of 3 methods"),
        (slice(None), ["A", "B"], 'do not gather.*2 of 3 methods: 3 in "A", 3 in "B"'),
        ([], [], "None does"),
    ],
)
def test_it_says_where_the_differences_gather(rows, columns, sentence):
    table = true_table()
    table.loc[rows, columns] -= 0.2
    assert re.search(sentence, run(published=table).differences)


def test_a_misread_parameter_is_traced_to_the_scenarios_that_share_it():
    scenarios = {
        f"sigma={sigma}, n={n}": Scenario(Normal(sigma=sigma), n) for sigma in (1, 2) for n in SIZES
    }
    table = pd.DataFrame(TRUTHS, index=list(scenarios)).round(3)
    found = run(scenarios=scenarios, published=table).differences
    assert 'the scenarios with "sigma=2": 9 of 9' in found


def test_an_authors_table_is_checked_by_a_reader_and_is_never_lost(tmp_path):
    written = run(ONE, out=tmp_path, measures=["coverage", "bias", "sample_size", "mse"])
    table = tmp_path / "normal" / "published.csv"
    assert str(table) in repr(written)
    contents = table.read_bytes()
    assert pd.read_csv(table)["value"].tolist() == pytest.approx(written.cells["value"], rel=0.01)
    checked = run(ONE, seed=2, out=tmp_path, published=table)
    assert (checked.cells["verdict"].tolist(), checked.remarks) == (["agrees"] * 4, [])
    assert table.read_bytes() == contents
    assert "differs" in set(
        run(ONE, published=table, methods={"t": PAPER.methods["B"]}).cells.verdict
    )


def test_a_benchmarks_scores_are_a_table(no_coverage_function):
    scenario = Scenario(AR1(0.5), 200)
    scores = simcover.benchmark(suite=scenario, baselines=["geyer"], level=0.95, cores=1).scores
    found = run(scenarios={scenario.name: scenario}, methods={"geyer": "geyer"}, published=scores)
    assert found.cells["z"].tolist() == [0] * len(scores)


def test_a_printed_error_is_allowed_to_be_too_small_only_where_it_may_well_be():
    def z(scenario, measure, se):
        paper = replace(ONE, scenarios={"s": scenario}, measures=measure, replications=200)
        ours = run(paper).cells.loc[0]
        table = pd.DataFrame({"value": [ours["value"] - 3 * ours["se"]], "se": se * ours["se"]})
        return run(paper, published=table).cells["z"][0]

    light, heavy = ONE.scenarios["n=5"], Scenario(MM1(0.8), 50)
    as_printed, as_ours = 3 / np.hypot(1, 0.5), 3 / np.hypot(1, 1)
    assert z(light, "bias", 2) == pytest.approx(3 / np.hypot(1, 2), rel=1e-3)
    assert z(light, "bias", 0.5) == pytest.approx(as_printed, rel=0.05)
    assert z(heavy, "mse", 0.5) == pytest.approx(as_ours, rel=1e-3)
    assert z(light, "relative_half_width", 0.1) == pytest.approx(as_ours, rel=1e-3)


def test_a_file_is_run_afresh_with_its_own_helpers(tmp_path):
    source = (
        "import simcover, typed_value\n"
        "from simcover.processes import Normal\n"
        "from simcover.studies.benchmarking import Scenario\n"
        "paper = simcover.Paper(title='t', scenarios={'s': Scenario(Normal(), 5)},"
        " methods={'t': 't'}, published=f'scenario,t\\ns,{typed_value.VALUE}')"
    )
    for folder, value in ("a", 0.95), ("a", 0.5), ("b", 0.125):
        (tmp_path / folder).mkdir(exist_ok=True)
        (tmp_path / folder / "p.py").write_text(source)
        (tmp_path / folder / "typed_value.py").write_text(f"VALUE = {value}")
        assert (
            simcover.reproduce(tmp_path / folder / "p.py", cores=1).cells["published"][0] == value
        )


def test_methods_of_every_kind_share_a_paper_and_each_runs_where_it_can():
    paper = Paper(
        title="Mixed",
        scenarios={
            "fixed": Scenario(AR1(0.5), 100),
            "median": Scenario(AR1(0.5), 100, quantile=0.5),
            "stopped": KINDS["sequential"][0],
        },
        methods={
            "BM": "batch_means(batch_size=10)",
            "V": lambda x: batch_means_variance(x, batch_size=10),
            "Q": "quantile_sectioning",
            "S": sequential,
        },
        measures=["coverage", "relative_bias"],
        replications=16,
    )
    cells = run(paper).cells
    assert cells["cell"].str.replace(r"\w+=", "", regex=True).tolist() == [
        *("fixed;BM", "median;Q", "stopped;S", "fixed;BM", "fixed;V")
    ]
    assert cells["value"][3] == pytest.approx(cells["value"][4])
    biases = run(
        paper,
        measures="bias",
        scenarios={"fixed": paper.scenarios["fixed"]},
        methods={name: paper.methods[name] for name in ("BM", "V")},
    ).cells["value"]
    assert biases[0] == pytest.approx(biases[1])


def test_scenarios_that_a_benchmark_would_name_alike_keep_their_own_paths():
    def shifted(mean):
        return Scenario(
            CustomProcess(lambda rng, n: rng.normal(mean, 1, n), mean=mean), 5, label="x"
        )

    cells = run(ONE, scenarios={"a": shifted(0), "b": shifted(9)}, measures="coverage").cells
    assert cells["value"].tolist() == pytest.approx([0.95, 0.95], abs=3 * cells["se"].max())


def test_failures_and_a_failed_audit_are_reported(tmp_path):
    methods = {
        "broken": lambda x, level: 1 / 0,
        "pooled": vectorised(lambda x, level: (x.mean() - x.std(axis=1), x.mean() + x.std(axis=1))),
    }
    found = run(
        methods=methods,
        published="scenario,method,coverage,half_width\nn=5,broken,0.95,1.2",
        conclusions=lambda result: {"Narrow.": result("n=5", "broken", "half_width") < 1},
        replications=20,
        out=tmp_path,
    )
    assert found.cells.dropna(subset="published")["verdict"].tolist() == ["differs", "unjudged"]
    for words in (
        "pooled cannot be trusted.*missing axis",
        "broken failed in 60 of 60 .* ZeroDivisionError",
        "No replication gives a value for 1",
        "A conclusion is not tested",
    ):
        assert re.search(words, repr(found))
        assert re.search(words, (tmp_path / "report.html").read_text("utf-8"))
    assert "nan" not in (tmp_path / "cells.csv").read_text("utf-8")


def test_conclusions_are_tested_on_paired_replications():
    def conclusions(result):
        a, b = result("n=5", "A"), result("n=5", "B")
        return {
            "holds": [a > b, a > 0.9, (a + b) / 2 < 0.99, sum([a, b]) >= np.float64(1)],
            "fails": [1 - a > 2 * (1 - b)],
            "undecided": result("n=5", "A") > result("n=10", "A"),
            "paired": a - b > 0,
        }

    found = run(
        conclusions=conclusions, fitted=lambda scenario, method: scenario == "n=10"
    ).conclusions
    assert found["verdict"].tolist() == ["holds", "fails", "undecided", "holds"]
    assert found["evidence"].str.contains("fitted").tolist() == [False, False, True, False]
    # A's interval contains B's, so their difference is itself a proportion.
    margin, se = found.loc[3, ["margin", "se"]]
    assert se == pytest.approx((margin * (1 - margin) / 999) ** 0.5, rel=1e-4)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"title": " "}, "needs a title"),
        ({"level": 95}, "write 0.95"),
        ({"scenarios": [Normal()]}, "must be a dict"),
        ({"scenarios": {"s": Normal()}}, "must be a Scenario"),
        ({"methods": {"m": 3}}, "function or a registry name"),
        ({"methods": {"m": "batch_mean"}}, "did you mean 'batch_means'"),
        ({"methods": {"m": "t(batches=3)"}}, "no parameter 'batches'"),
        ({"methods": {"m": "batch_means(batches=1)"}}, "batches must be at least 2"),
        ({"methods": {"m": sequential}}, "no precision goal"),
        ({"measures": "half_widht"}, "did you mean 'half_width'"),
        ({"measures": "variance"}, "none of the methods has"),
        ({"published": "nowhere.csv"}, "nowhere.csv: there is no such file"),
        ({"published": {"A": 1}}, "published must be"),
        ({"published": "scenario,A\nn=50,0.9"}, "row 2: .*did you mean 'n=5'"),
        ({"published": "scenario;A, variance\nn=5;1"}, "is an interval, which has no variance"),
        ({"conclusions": lambda r: {"c": r("n=50", "A") > 0}}, "did you mean 'n=5'"),
        ({"conclusions": lambda r: {"c": 0 < r("n=5", "A") < 1}}, "cannot chain"),
        ({"conclusions": lambda r: {"c": r("n=5", "A") / r("n=5", "B")}}, "by each other"),
        ({"conclusions": lambda r: {"c": [True]}}, "needs inequalities"),
        ({"conclusions": lambda r: {"c": r("n=5", "A") < 80}}, "write 0.9 for 90%"),
        ({"fitted": lambda scenario: True}, "fitted: TypeError"),
    ],
)
def test_a_mistake_is_named_before_any_work(changes, message, tmp_path):
    with pytest.raises(InputError, match=message):
        run(out=tmp_path / "out", **changes)
    assert not (tmp_path / "out").exists()


def test_an_edited_table_is_judged_again_without_simulating_but_an_edited_method_is_run(tmp_path):
    def shards():
        return set(tmp_path.glob(".simcover/shards/*/*"))

    settings = {"size": "paper", "out": tmp_path, "cores": 1}
    paper = replace(ONE, published="scenario,t\nn=5,0.950")
    assert simcover.reproduce(paper, **settings).cells["verdict"][0] == "agrees"
    before = shards()
    edited = replace(paper, published="scenario,t\nn=5,0.750")
    assert simcover.reproduce(edited, **settings).cells["verdict"][0] == "differs"
    assert shards() == before
    edited = replace(edited, methods={"t": PAPER.methods["C"]})
    assert simcover.reproduce(edited, **settings).cells["verdict"][0] == "agrees"


def test_an_edit_of_a_file_that_a_method_reads_is_noticed(tmp_path):
    def interval(x, level):
        half_width = float((tmp_path / "half-width.txt").read_text())
        return x.mean() - half_width, x.mean() + half_width

    for half_width in 1, 2:
        (tmp_path / "half-width.txt").write_text(str(half_width))
        found = run(ONE, methods={"m": interval}, measures="half_width", out=tmp_path / "out")
        assert found.cells["value"][0] == half_width


def test_a_quick_run_gives_readers_no_table_and_a_replaced_paper_is_named(tmp_path):
    simcover.reproduce(ONE, size="quick", out=tmp_path, cores=1)
    assert not (tmp_path / "normal/published.csv").exists()
    with pytest.warns(UserWarning, match='replaces the report on "Normal"'):
        run(ONE, title="Other", name="normal", out=tmp_path)


def test_a_coarse_number_hides_neither_ours_nor_what_would_pass(tmp_path):
    run(ONE, published="scenario,half_width\nn=5,1", out=tmp_path)
    table = (tmp_path / "normal/table-half-width.md").read_text("utf-8")
    assert re.search(r"1\.1\d \\\[1\\\].*under about 0\.5\d", table, re.DOTALL)
    assert "per cent" in run(ONE, published="scenario,half_width\nn=5,117.0").differences


def test_a_fixed_half_width_is_exact_and_may_be_rounded_either_way(tmp_path):
    fixed = replace(ONE, methods={"m": lambda x, level: (x.mean() - 0.375, x.mean() + 0.375)})
    cells = run(fixed, measures=["half_width", "half_width_sd"], out=tmp_path).cells
    assert (cells["value"].tolist(), cells["se"].tolist()) == ([0.375, 0], [0, 0])
    assert set(run(fixed, seed=2, published=tmp_path / "normal/published.csv").cells["z"]) == {0}
    found = [verdict(cell, "half_width", fixed) for cell in ("0.37", "0.38", "0.39")]
    assert found == ["agrees", "agrees", "differs"]
    run(fixed, published="scenario,half_width\nn=5,0.39", out=tmp_path)
    assert "inf" in (tmp_path / "normal/figure-agreement.csv").read_text()


def test_sizes():
    paper = replace(ONE, published="scenario,t\nn=5,0.5", replications=100)
    for size, count, found in ("quick", 20, "unjudged"), ("precise", 2000, "differs"):
        [cell] = simcover.reproduce(paper, size=size, scale=2, cores=1).cells.to_dict("records")
        assert (cell["replications"], cell["verdict"]) == (count, found)


def test_a_users_file_in_the_papers_folder_is_not_overwritten(tmp_path):
    (tmp_path / "normal").mkdir()
    (tmp_path / "normal/published.csv").write_text("mine")
    with pytest.raises(InputError, match="not simcover's"):
        run(ONE, out=tmp_path)


@pytest.mark.parametrize("width", ["auto", "one-column"])
def test_a_users_words_stay_text_and_the_paper_compiles(width, tmp_path):
    odd = r"<b>50% & $x_1^2$ \input{x}} #~"
    paper = Paper(
        title=odd,
        citation=odd,
        authors=[odd, "Łukasz Dvořák", "Pál Erdős"],
        assumed=odd,
        name="../Law",
        scenarios={f"={odd};{n}": Scenario(Normal(), n) for n in range(5, 35)},
        methods={f"@{odd}{n}": "t" for n in range(8)},
        published=pd.DataFrame(
            {"table": "../2", "scenario": [f"={odd};{n}" for n in range(5, 35)]}
            | {f"@{odd}{n}": 0.95 - n / 20 for n in range(8)}
        ),
        replications=16,
    )
    simcover.reproduce(paper, out=tmp_path, cores=1, figure_style=FigureStyle(width))
    assert (tmp_path / "my-law/table-2.tex").exists()
    assert "<b>" not in (tmp_path / "report.html").read_text("utf-8")
    assert not re.search('(?m)(^|,)"?[=@]', (tmp_path / "cells.csv").read_text("utf-8"))
    bibtex = (tmp_path / "references.bib").read_text("utf-8")
    assert (bibtex.count("{"), r"\input" in bibtex) == (bibtex.count("}"), False)
    if shutil.which("pdflatex"):
        command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper.tex"]
        subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
        assert "too large" not in (tmp_path / "paper.log").read_text(errors="replace")


def test_a_built_in_paper_gives_the_columns_and_numbers_of_its_file(tmp_path, monkeypatch):
    monkeypatch.setattr("simcover.studies.papers.law.figures.figures", lambda *_: [])
    cells = simcover.reproduce("Law", size="quick", out=tmp_path, cores=1).cells
    stored = pd.read_csv(tmp_path / "cells.csv", dtype={"table": str})
    pd.testing.assert_frame_equal(cells, stored, check_dtype=False)
    with pytest.raises(InputError, match="did you mean 'law'"):
        simcover.reproduce("lav")


def test_flegal_and_jones_agree_on_short_chains_but_not_with_a_nearby_process():
    paper = papers.load("flegal-jones")
    table = pd.read_csv(paper.published, dtype=str).drop(columns=["n=50000", "n=100000"])
    short = {name: each for name, each in paper.scenarios.items() if each.n <= 10_000}
    paper = replace(paper, scenarios=short, published=table, conclusions=None)
    assert run(paper).cells["verdict"].tolist() == ["agrees"] * 72
    nearby = {name: Scenario(AR1(0.93), each.n) for name, each in short.items() if "0.95" in name}
    assert 'with "rho=0.95"' in run(paper, scenarios=short | nearby).differences
