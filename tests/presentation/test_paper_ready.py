"""Tables and figures that go into a paper untouched."""

import csv
import io
import re
import shutil
import subprocess

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.text import Text

from simcover import InputError
from simcover.estimators.registry import METHODS, PROCEDURES
from simcover.presentation import style as styles
from simcover.presentation import text
from simcover.presentation.grid import decimal_padding
from simcover.presentation.options import FigureStyle
from simcover.presentation.plots import plot_coverage
from simcover.presentation.report import (
    BulletList,
    Paragraph,
    Phrase,
    Report,
    Section,
    TableFile,
)
from simcover.presentation.style import journal_panels, legend_above, render
from simcover.presentation.tables import Entry, Table

AWKWARD = r"50% of $a_b^2 & \input{x} #1 [*] --y ρ≤σ² 待"


def in_grey(look):
    return look["marker"], look["linestyle"]


def test_baselines_are_registered_and_differ_in_grey():
    for group in styles._METHOD_FAMILIES:
        names = group.split()
        assert set(names) <= METHODS.keys() | PROCEDURES.keys()
        assert len({in_grey(styles.method_style(name)) for name in names}) == len(names)


@settings(derandomize=True, max_examples=30)
@given(st.sets(st.text(max_size=5), max_size=20))
def test_users_methods_look_like_no_other_and_move_no_built_in_one(names):
    looks = styles.method_styles([*names, "geyer"])
    assert looks["geyer"] == styles.method_style("geyer")
    assert len(set(map(in_grey, looks.values()))) == len(looks)


@pytest.mark.parametrize(("width", "inches"), [("one-column", 3.4), ("two-column", 7)])
def test_a_figure_has_its_width_and_8_point_type(width, inches):
    style = FigureStyle(width, serif=True, svg=True)
    with journal_panels(2, 2, 1, style) as (figure, axes):
        for name in "a long name for a method", "another long name", "a third long name":
            plot_coverage([1, 2], [0.8, 0.9], 0.01, label=name, style=name, ax=axes[0])
        legend_above(figure, axes[0])
        files = render(figure, style, [{"method": "=cmd()", "coverage": 0.8}])
        assert min(each.get_fontsize() for each in figure.findobj(Text)) >= 8
        assert figure.legends[0].get_window_extent().width <= figure.bbox.width
        assert render(figure, style)["svg"] == files["svg"]
    assert float(re.search(rb"/MediaBox \[ 0 0 (\S+)", files["pdf"])[1]) == round(72 * inches, 1)
    assert b"STIX" in files["pdf"]
    assert list(csv.reader(io.StringIO(files["csv"].decode())))[1] == ["'=cmd()", "0.8"]


def test_an_unknown_width_is_refused():
    with pytest.raises(InputError, match="one-column"):
        FigureStyle("wide")


def test_decimal_points_are_brought_in_line():
    assert decimal_padding(["1.5", "-10.25", "3", "n/a", "7 of 9"]) == ["5", "", ".25", "", ""]


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_a_large_table_is_continued_and_users_text_stays_text(tmp_path):
    columns = [(f"group {i // 3}", f"Method number {i}") for i in range(24)]
    values = [[f"{row}.{i:03}" for i in range(24)] for row in range(70)]
    rows = [[AWKWARD, Entry(row[0], "-1.5", marked=True), *row[1:]] for row in values]
    table = Table(AWKWARD, ["scenario", *columns], rows, note=AWKWARD, latex_label="my table")
    latex = table.latex()
    assert "resizebox" not in latex
    assert latex.count(r"\label{tab:my-table}") == latex.count(r"\label") == 1
    assert all(value in latex for row in values for value in row)
    (tmp_path / "table.tex").write_text(latex, encoding="utf-8")
    items = BulletList([Paragraph(Phrase(AWKWARD, bold=True), " ", AWKWARD)])
    paper = Report(AWKWARD, [Section(AWKWARD, [items, TableFile(table, "table.tex")])]).latex()
    (tmp_path / "paper.tex").write_text(paper, encoding="utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper.tex"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    log = (tmp_path / "paper.log").read_text(errors="replace")
    assert not re.search("Overfull|too large", log)


def test_two_hyphens_are_not_set_as_a_dash():
    assert text.latex("--size") == "-{}-size"


@pytest.mark.parametrize(
    ("value", "se", "decimals", "expected"),
    [
        (0.04, 0.004, 2, ("0.040", "0.004")),
        (0.9, 0.0096, 2, ("0.90", "0.01")),
        (0.9, 0.012, 3, ("0.900", "0.012")),
        (2.345, 0.51, 3, ("2.35", "0.51")),
        (-0.0001, 0.012, None, ("0.000", "0.012")),
        (28141, 119, 0, ("28,140", "120")),
        (1.234e9, 3e7, None, ("1.234e+09", "3.0e+07")),
        (3.1e-8, 2e-9, 3, ("3.1e-08", "2e-09")),
    ],
)
def test_the_standard_error_sets_the_digits(value, se, decimals, expected):
    assert text.with_error(value, se, decimals) == expected


@given(st.floats(-1e12, 1e12), st.floats(1e-12, 1e12), st.sampled_from([None, 0, 3]))
def test_no_standard_error_is_rounded_away(value, se, decimals):
    shown, error = (float(one.replace(",", "")) for one in text.with_error(value, se, decimals))
    assert error == pytest.approx(se, rel=0.35, abs=0)
    assert shown == pytest.approx(value, abs=0.6 * se, rel=1e-15)


def test_an_aside_follows_its_own_value_in_its_own_brackets():
    entries = Entry("1.5", "0.1"), Entry("10.25", "-9.75", is_published=True)
    table = Table("", ["a long heading"], [[entry] for entry in entries], labels=0, note="Note.")
    assert "| 1.5 (0.1) |" in table.markdown()
    assert r"1.5\rlap{\,{\footnotesize (0.1)}}\phantom{5" in table.latex()
    assert r"10.25\,{\footnotesize {[}$-$9.75{]}} \\" in table.latex()
    assert r"\raggedright Note." in table.latex()
