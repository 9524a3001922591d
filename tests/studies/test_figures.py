import matplotlib as mpl
import pytest
from matplotlib.figure import Figure

from simcover import benchmark
from simcover.estimators import batch_means
from simcover.exploration import Explorer, estimate, fit_response
from simcover.presentation.style import journal_figure, render
from simcover.processes import AR1
from simcover.studies import figures
from simcover.studies.benchmarking import Scenario, sweep


@pytest.fixture(scope="module")
def plots():
    suite = [
        Scenario(AR1(0.5), 200, label="a"),
        Scenario(AR1(0.5), 400, label="a"),
        Scenario(AR1(0), 300, label="b"),
    ]
    result = benchmark(suite=suite, baselines=["geyer", "lugsail"], replications=16, cores=1)
    swept = benchmark(
        sweep(batch_means, batches=[5, 10]),
        suite=suite,
        baselines=["geyer"],
        replications=16,
        cores=1,
    )
    *_, estimated = estimate(Explorer("normal"), precision=0.5)
    *_, surface = fit_response(Explorer("normal"), {"mean": (5, 6), "sd": (1, 2)}, precision=0.5)
    return {
        "plot_agreement": [([1, 2], [1, 3], [0.1, 0.1])],
        "plot_coverage": [([1, 2], [0.8, 0.9], [0.01, 0.01])],
        "plot_intervals": [(["$a^$", "_b"], [1, 2], [0, 1], [2, 3])],
        "plot_snapshot": [(estimated,), (surface,)],
        "plot_coverage_against_length": [(result, "a")],
        "plot_coverage_against_width": [(result,)],
        "plot_coverage_function": [(result,)],
        "plot_nested_loop": [(result,)],
        "plot_sweep": [(swept,)],
        "plot_zip": [(result, "geyer")],
    }


@pytest.mark.parametrize("name", [name for name in figures.__all__ if name.startswith("plot_")])
def test_a_plot_draws_on_the_given_axes_and_changes_no_setting(plots, name):
    before = mpl.rcParams.copy()
    for arguments in plots[name]:
        figure = Figure()
        ax = figure.subplots()
        assert getattr(figures, name)(*arguments, ax=ax) is ax
        assert ax.has_data()
        figure.draw_without_rendering()
    assert dict.__eq__(mpl.rcParams, before)


def test_saved_figures_embed_their_fonts_and_ignore_the_users_style():
    def saved():
        with journal_figure(2, 2) as figure:
            figures.plot_coverage([1, 2], [0.8, 0.9], [0.01, 0.01], level=0.9, ax=figure.subplots())
            return render(figure)

    plain = saved()
    with mpl.rc_context({"font.size": 20, "axes.facecolor": "red"}):
        assert saved() == plain
        assert mpl.rcParams["font.size"] == 20
    assert b"/FontFile2" in plain["pdf"]
