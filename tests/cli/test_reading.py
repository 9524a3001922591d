import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from simcover.analysis.reading import limits

CLEAN = "wait,cost\n1.5,1200.25\n2.25,900.5\n4.5,3100.75\n3.75,1000.5\n"
MEANS = {"wait": 3.0, "cost": 1550.5}
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
LINES = CLEAN.splitlines()


def means(run, file, *flags):
    return {row["column"]: row["estimate"] for row in run("analyze", file, "--json", *flags).json}


def each_line(form):
    return "".join(form(i, line) + "\n" for i, line in enumerate(LINES))


SAME = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "windows lines": CLEAN.replace("\n", "\r\n"),
    "old mac lines": CLEAN.replace("\n", "\r"),
    "no last newline": CLEAN.strip(),
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": each_line(lambda i, line: "  " + line.replace(",", "    ")),
    "padded": CLEAN.replace(",", " , "),
    "semicolons": CLEAN.replace(",", ";"),
    "decimal commas": EUROPEAN,
    "decimal commas, spaces": EUROPEAN.replace(";", " "),
    "decimal commas, quoted": '"'
    + EUROPEAN.strip().replace(";", '","').replace("\n", '"\n"')
    + '"',
    "grouped": CLEAN.replace("1200.25", '"1,200.25"'),
    "grouped, european": EUROPEAN.replace("1200,25", "1.200,25").replace("3100", "3\u00a0100"),
    "excel's directive": "sep=;\n" + EUROPEAN,
    "title": "Results of run 7, 12 May\n\n" + CLEAN,
    "padded title": "Results,\n,\n" + CLEAN,
    "settings above": "Model,clinic\nSeed,42\n\n" + CLEAN,
    "units": CLEAN.replace("cost\n", "cost\nmin,$\n"),
    "comments": "# made today\n" + CLEAN.replace("900.5\n", "900.5 # odd, this\n# 1,2\n") + "#end",
    "header in a comment": "# made today\n# " + CLEAN,
    "blank rows and columns": "\n"
    + each_line(lambda i, line: f",{line.replace(',', ',,')},\n,,,,\n"),
    "pandas index": each_line(lambda i, line: f"{i - 1 if i else ''},{line}"),
    "filtered index": each_line(lambda i, line: f"{3 * i if i else ''},{line}"),
    "R row names": each_line(lambda i, line: (f'"{i}" ' if i else "") + line.replace(",", " ")),
    "labels with #": each_line(lambda i, line: f"{f'Queue #{i}' if i else 'label'},{line}"),
    "closing remark": CLEAN + "End of report\n",
    "fortran": CLEAN.replace("1.5,", "0.15D+01,"),
    "long": "rep,Measure,Value\n"
    + "".join(
        f"{i},{name},{value}\n"
        for i, line in enumerate(LINES[1:])
        for name, value in zip(MEANS, line.split(","), strict=True)
    ),
    "arena": '"Statistic Name","Type","Rep 1","Rep 2","Rep 3","Rep 4"\n'
    '"wait","TALLY",1.5,2.25,4.5,3.75\n"cost","TALLY",1200.25,900.5,3100.75,1000.5\n',
}


@pytest.mark.parametrize("contents", SAME.values(), ids=SAME)
def test_a_file_as_people_save_it_reads_like_a_clean_one(run, write, contents):
    assert means(run, write(contents)) == pytest.approx(MEANS)


@pytest.mark.parametrize(
    ("contents", "name"),
    [
        ("1.5\n2.25\n4.5\n3.75\n", "column 1"),
        ("wait time\n1.5\n2.25\n\n4.5\n3.75\n", "wait time"),
        ("A title\nwait\n1.5\n2.25\n4.5\n3.75\n", "wait"),
        ("wait\n1,5\n2,25\n4,5\n3,75\n", "wait"),
        ("1.5, 2.25, 4.5, 3.75\n", "row 1"),
        ("0\n1\n8\n3\n", "column 1"),
        ("durée\n2\n4\n".encode("cp1252"), "durée"),
        ("Время ожидания в очереди\n2\n4\n".encode("cp1251"), "Время ожидания в очереди"),
        ("share\n2%\n4%\n", "share"),
        ("change\n(2)\n−1\n12\n", "change"),
    ],
)
def test_one_series(run, write, contents, name):
    assert means(run, write(contents)) == {name: 3.0}


def test_digits_are_not_lost(run, write):
    tiny = "0." + "0" * 20
    assert means(run, write(f"x\n{tiny}12\n{tiny}14\n"))["x"] == pytest.approx(
        1.3e-21, rel=1e-12, abs=0
    )


def test_workbooks_and_arrays(run, write):
    table = pd.read_csv(write(CLEAN))
    table.to_excel("book.xlsx", startrow=2, startcol=1)
    assert means(run, "book.xlsx") == pytest.approx(MEANS)
    with pd.ExcelWriter("two.xlsx") as book:
        (2 * table).to_excel(book, sheet_name="first")
        table.to_excel(book, sheet_name="second")
    assert "--sheet" in run("analyze", "two.xlsx").err
    assert means(run, "two.xlsx", "--sheet", "second") == pytest.approx(MEANS)
    np.save("matrix.npy", table.to_numpy(">f4"))
    assert list(means(run, "matrix.npy").values()) == pytest.approx(list(MEANS.values()))
    np.save("objects.npy", np.array([{}, {}]))
    assert "matrix of numbers" in run("analyze", "objects.npy").err


def test_standard_input():
    command = [sys.executable, "-m", "simcover", "analyze", "-", "--column", "COST"]
    assert "1550" in subprocess.run(command, input=CLEAN, text=True, capture_output=True).stdout


@pytest.mark.parametrize(
    ("contents", "line", "flags", "mean"),
    [
        ('x,y\n"1,234",1\n"2,500",2\n', 2, ["--decimal", "."], 1867),
        ("x\n1,234\n2,500\n", 2, ["--decimal", ","], 1.867),
        ("x;y\n1.234;1\n2.500;2\n", 2, ["--decimal", ","], 1867),
        ("1,5\n2,5\n", 1, ["--decimal", ","], 2),
        ("1,5\n4,5\n", 1, ["--delimiter", ","], 2.5),
        ("x,y\n1,1\n\n,2\n3,3\n", 4, ["--missing", "drop"], 2),
        ("1\nnan\n3\n", 2, ["--missing", "drop"], 2),
        ('x\n1\n""\n3\n', 3, ["--missing", "drop"], 2),
        ("x\n1\n#N/A\n3\n", 3, ["--missing", "drop"], 2),
        ("rep,x\n1,5\n2,7\nTotal,12\n", 4, ["--skip-footer", "1"], 6),
        ("x,y\n1,5\n3,7\n5,6\n9,18\n", 5, ["--skip-footer", "1"], 3),
        ("x,y\n1,5\n3,7\n5,6\n9,18\n", 5, ["--skip-footer", "0"], 4.5),
        ("name,Rep 1,Rep 2\na,1,3\nb,2,2\nc,3,4\nTotal,6,9\n", 5, ["--skip-footer", "1"], 2),
        ("0,1\n1.5,2.5\n2.5,3.5\n", 1, ["--header", "1"], 2),
    ],
)
def test_what_is_ambiguous_names_the_line_and_the_flag(run, write, contents, line, flags, mean):
    refusal = run("analyze", write(contents))
    assert refusal.status == 2
    assert f"line {line}" in refusal.err
    assert flags[0] in refusal.err
    assert next(iter(means(run, write(contents), *flags).values())) == pytest.approx(mean)


@pytest.mark.parametrize(
    ("contents", "cause"),
    [
        ("", "no data"),
        ("a,b\n", "no column of numbers"),
        ("x\n1\n2\noops\n3\n", "line 4: 'oops'"),
        ("1.2x\n2\n3\n", "line 1: '1.2x'"),
        ("# x,y\nabout 1,2\n3,4\n5,6\n", "line 2: 'about 1'"),
        ("x\n1\n#DIV/0!\n3\n", "line 3"),
        ("x\n1\ninf\n3\n", "line 3: column 'x' is infinite"),
        ("x,y\n1,2\n3,4,5\n6,7\n", "line 3 has more fields"),
        ("x,y\n" + "1,2\n" * 300 + "3,4,5\n", "line 302 has more fields"),
        ("x y z\n1 2 3\n4 5\n6 7 8\n", "line 3 has too few"),
        ('x,y\n1,2\n3,4\n"5,6\n', "line 4"),
        ("x\n5%\n0.05\n", "mixes units"),
        (b"\x00\x01\x02\xff" * 9, "not text"),
        (b"PK\x03\x04junk", "not a readable"),
    ],
)
def test_bad_files_name_their_cause(run, write, contents, cause):
    outcome = run("analyze", write(contents))
    assert (outcome.status, outcome.out) == (2, "")
    assert cause in outcome.err


def test_limits_are_stated(run, write, monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 10)
    assert "over the limit" in run("analyze", write(CLEAN)).err


@settings(max_examples=150, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.lists(
        st.sampled_from([*'12,,;. \t\n\n\n"#-x', "1.5", "NA", "run", "Rep 1", "Rep 2"]), max_size=40
    )
)
def test_no_text_gives_a_traceback(run, write, pieces):
    assert run("analyze", write("".join(pieces))).status in (0, 2)
