"""Delimited text and workbooks, through simcover.read."""

import io
import re
import unicodedata
import warnings
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import simcover
from simcover.analysis.reading import Hints
from simcover.analysis.reading.text import streaming


@pytest.fixture
def read(tmp_path):
    def table(contents, **options):
        file = tmp_path / "data"
        file.write_bytes(contents.encode() if isinstance(contents, str) else contents)
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            return simcover.read(file, **options)

    return table


def said(table):
    hints = Hints.of(table)
    return " ".join([*hints.notes, *hints.warnings])


def scenarios(labels, name="scenario", delimiter=","):
    rows = [[label, str(i), f"{i}.25"] for label in labels for i in (1, 2, 4)]
    return "".join(delimiter.join(row) + "\n" for row in [[name, "rep", "wait"], *rows])


def test_a_python_user_hears_of_what_was_left_out(tmp_path):
    file = tmp_path / "a.csv"
    file.write_text("Results of Monday\n\nx,y\n1,2\n#5,6\n3,5\n")
    with pytest.warns(UserWarning, match="line") as heard:
        simcover.read(str(file))
    assert "line 5" in str(heard[0].message)
    assert "line 1" in str(heard[1].message)
    file.write_text("x,y\n1,2\n3,5\n")
    with warnings.catch_warnings(action="error"):
        assert simcover.read(file).index.tolist() == [2, 3]


@pytest.mark.parametrize(
    "options",
    [{"decimal": ";"}, {"delimiter": "ab"}, {"header": -1}, {"encoding": "hex"}, {"sheet": 1}],
)
def test_bad_options_are_refused(read, options):
    with pytest.raises(simcover.InputError):
        read("x\n1\n2\n", **options)


@pytest.mark.parametrize(
    "cell",
    ["#WERT!", "#¡VALOR!", "#ЗНАЧ!", "#NOM?", "#NV", "#N/D", "########", "1.#INF", "-1.#IND00"],
)
@pytest.mark.parametrize("form", ["{}", "{},7", "7,{}", "7 {}", "{}\t7"])
@pytest.mark.parametrize("at", [0, 2, 4])
def test_a_failed_value_stays_in_its_row(read, cell, form, at):
    cells = ["1.5", "2.5", "4.5", "3.5"]
    cells.insert(at, cell)
    lines = [form.replace("7", "rep").format("wait"), *map(form.format, cells)]
    table = read("\n".join(lines) + "\n")
    assert table["wait"].loc[at + 2] == cell
    assert f"line {at + 2}" in said(table)


@pytest.mark.parametrize("name", ["scenario", "Aufbau"])
@pytest.mark.parametrize("delimiter", [",", ";", "\t"])
@pytest.mark.parametrize(
    "labels",
    [
        ["base", "#3 nurses", "more"],
        ["#1", "#2"],
        ["#a", "b"],
        ["a", "# of beds"],
        ["1.1", "1.10", "1.2"],
        ["01", "1"],
        ["none", "1", "2"],
        ["None", "NA", "some"],
        ["Line 3 #b", "Line 3 #c"],
    ],
)
def test_labels_stay_as_written(read, labels, name, delimiter):
    table = read(scenarios(labels, name, delimiter))
    assert table[name].tolist() == np.repeat(labels, 3).tolist()
    assert not Hints.of(table).warnings


def test_numbers_are_not_taken_for_labels(read):
    table = read("a,b\n1.5,0\n1.50,1.0\n2.5,None\n3,1\n1.25,1\n7,1.0\n8,0\n9,None\n")
    assert [dtype.kind for dtype in table.dtypes] == ["f", "f"]


def test_none_is_a_level_in_any_order(read):
    levels = ["none", "1", "1", "none", "2", "none", "2", "1"]
    table = read("plan,x\n" + "".join(f"{level},{i * i}\n" for i, level in enumerate(levels)))
    assert table["plan"].tolist() == levels


def test_two_forms_of_an_accent_are_one_label(read):
    table = read(scenarios(["Café", unicodedata.normalize("NFD", "Café")]))
    assert set(table["scenario"]) == {"Café"}


@pytest.mark.parametrize("line", ["#a,3,9.5", "# a,3,9.5"])
def test_a_row_that_is_commented_out_is_reported(read, line):
    table = read(f"scenario,rep,wait\na,1,1.5\n{line}\na,2,2.5\n")
    assert table["wait"].tolist() == [1.5, 2.5]
    assert "line 3" in Hints.of(table).warnings[0]


@pytest.mark.parametrize(
    "text",
    [
        '"wait"\n"r1" 7.277\n"r2" 2.497\n',
        '"wait"\n"3" 7.277\n"8" 2.497\n',
        '"wait"\n"1",7.277\n"2",2.497\n',
        "rep,wait\n1,7.277\n2,NA\n3,2.497\n",
        "rep\twait\n1\t7.277\n2\tNA\n3\t2.497\n",
        "| rep | wait |\n|---|---:|\n| 1 | 7.277 |\n| 2 | 2.497 |\n",
        "wait\n7.277 ## odd\n2.497\n",
        "wait,limit\n7.277,Inf\n2.497,Inf\n",
        'rep,"wait\n#(min)"\n1,7.277\n2,2.497\n',
        'note,wait\n"two\nlines",7.277\n5" pipe,2.497\n',
    ],
)
def test_ordinary_files_are_read(read, text):
    assert read(text).filter(like="wait").iloc[:, 0].dropna().tolist() == [7.277, 2.497]


def test_a_row_name_is_not_the_whole_part_of_a_number(read):
    assert read('"n"\n"1",20\n"2",31\n')["n"].tolist() == [20, 31]


def test_line_numbers_survive_a_quoted_line_break(read):
    assert read('rep,"mean\nwait"\n1,2.5\n2,3.5\n').index.tolist() == [3, 4]


def test_a_stray_quote_swallows_no_row(read):
    with pytest.raises(simcover.InputError, match="line 3"):
        read('k,x\na,1\n"b,2\nc,3\nd"e,4\nf,5\n')


@pytest.mark.parametrize("end", ["30,2", "30,241.", "30,241.2", "30,2.41e-", "30,", "30"])
def test_a_line_that_was_cut_off_is_left_out(read, end):
    whole = "step,x\n" + "".join(f"{i},{240 + i**2 % 7}.1255\n" for i in range(30))
    table = read(whole + end)
    assert len(table) == 30
    assert "line 32, looks cut off" in said(table)
    assert len(read(whole + end, skip_footer=0)) == 31
    assert not said(read(whole + "30,243.1255"))


def test_subtotals_amid_the_data_are_reported(read):
    table = read("rep,x\n1,2\n2,4\nMean,3\n1,5\n2,9\nMean,7\n")
    assert table["x"].tolist() == [2, 4, 5, 9]
    assert "lines 4, 7" in said(table)


def workbook(rows, edit=lambda xml: xml):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    saved, edited = io.BytesIO(), io.BytesIO()
    book.save(saved)
    with zipfile.ZipFile(saved) as old, zipfile.ZipFile(edited, "w") as new:
        for name in old.namelist():
            new.writestr(name, edit(old.read(name)))
    return edited.getvalue()


def test_formulas_count_only_once_calculated(read):
    rows = [["x", "y"], [1.5, "=2*A2"], [2.5, "=2*A3"]]

    def stored(result):
        return workbook(rows, lambda xml: re.sub(rb"<v ?/>|<v></v>", b"<v>%d</v>" % result, xml))

    assert "never calculated" in said(read(workbook(rows)))
    assert "never calculated" in said(read(stored(0)))
    assert read(stored(3))["y"].tolist() == [3, 3]
    with pytest.raises(simcover.InputError, match="never calculated"):
        read(workbook([["y"], ["=1+1"], ["=1+2"]]))


def test_a_workbook_may_hold_numbers_as_text(read):
    assert read(workbook([["x"], ["1,5"], [1.234], [7]]))["x"].tolist() == [1.5, 1.234, 7]


def test_a_workbook_keeps_labels_with_a_hash(read):
    rows = [["scenario", "x"], ["a", 1.5], ["#3 nurses", 2.5], ["b", 4.25]]
    rows = [[None, *row] for row in rows]
    assert read(workbook(rows))["scenario"].tolist() == ["a", "#3 nurses", "b"]


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
@pytest.mark.parametrize("late", ["1.10,NA", "1.10,#WERT!", "# remark", "NA,NA", "", '"1.1",2'])
def test_a_long_file_reads_like_a_short_one(read, monkeypatch, late, newline):
    values = np.random.default_rng(1).random(6000).round(4)
    lines = ["# made today", "build,x", *(f"{'1.10' if x < 0.3 else '1.1'},{x}" for x in values)]
    lines.insert(5000, late)
    text = newline.join(lines) + newline
    short = read(text)
    monkeypatch.setattr(streaming, "BLOCK", 15_000)
    monkeypatch.setattr(streaming, "_TAIL_BYTES", 5_000)
    is_streamed = streaming.streamed(io.BytesIO(text.encode()), len(text), None) is not None
    assert is_streamed == ("#" not in late)
    pd.testing.assert_frame_equal(read(text), short)


def test_wide_files_with_gaps(read):
    values = np.random.default_rng(2).random((30, 600)).round(3)
    values[values < 0.05] = np.nan
    table = read(pd.DataFrame(values).add_prefix("x").to_csv(index=False, na_rep="NA"))
    np.testing.assert_array_equal(table, values)


CELLS = st.sampled_from(["{}"] * 6 + ["#WERT!", "####", "1.#INF", "NA", "", "oops", "#{}", '"{}'])
ROWS = st.tuples(st.sampled_from(["a", "b", "#3 nurses", "#a", "# c", "none", "1.10", ""]), CELLS)


@settings(
    max_examples=200,
    derandomize=True,
    deadline=None,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
@given(
    st.lists(st.one_of(ROWS, ROWS, st.sampled_from(["", "# a remark", "End of it"])), max_size=8),
    st.sampled_from([",", ";", "\t", " "]),
    st.sampled_from([(0, 1), (1, 0), (1,)]),
)
def test_every_line_is_used_or_plainly_no_data_or_reported(read, rows, delimiter, order):
    def line(row, number):
        if isinstance(row, str):
            return row
        return delimiter.join(row[at].format(f"{number * number}.25") for at in order)

    rows = [("label", "x"), ("a", "{}"), *rows[:4], ("b", "{}"), *rows[4:]]
    lines = [line(row, number) for number, row in enumerate(rows)]
    try:
        table = read("\n".join(lines) + "\n")
    except simcover.InputError:
        return
    named = re.findall(r"lines? ([\d, ]+)", said(table))
    reported = {int(number) for numbers in named for number in re.findall(r"\d+", numbers)}
    for number, text in enumerate(lines[1:], 2):
        has_no_value = text.startswith("#") and not re.search(r"\.25|WERT|INF", text)
        is_plainly_no_data = has_no_value or not text.strip(delimiter)
        assert number in table.index or number in reported or is_plainly_no_data, text
