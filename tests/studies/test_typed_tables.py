"""A published table is read as it was printed, or refused with the cause."""

from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from simcover import InputError
from simcover.studies.any_paper.design import ALL_MEASURES
from simcover.studies.any_paper.reading.names import Names
from simcover.studies.any_paper.reading.published import read_table

SHORT, LONG = "rho=0.5, n=1000", "rho=0.5, n=5000"
NAMES = Names([SHORT, LONG, "queue", "Zürich"], ["BM", "OBM", "BM, nu=1/3"], ALL_MEASURES)
FOUR = {
    (SHORT, "BM", "coverage"): "0.912",
    (SHORT, "OBM", "coverage"): "0.900",
    (LONG, "BM", "coverage"): "0.941",
}


def read(source, names=NAMES):
    return read_table(source, names, "coverage", 0.95)


def values(source, names=NAMES):
    return {tuple(each.place): f"{each.value:f}" for each in read(source, names).numbers}


def one(cell, measure="coverage"):
    [number] = read(f"scenario;method;measure;value\nqueue;BM;{measure};{cell}").numbers
    return f"{number.value:f}", None if number.error is None else f"{number.error:f}"


LAYOUTS = {
    "long": f'scenario,method,measure,value\n"{SHORT}",BM,coverage,0.912\n'
    f'"{SHORT}",OBM,coverage,0.900\n"{LONG}",BM,coverage,0.941\n"{LONG}",OBM,coverage,',
    "wide": f'scenario,BM,OBM\n"{SHORT}",0.912,0.900\n"{LONG}",0.941,-',
    "unquoted names": f"scenario,BM,OBM\n{SHORT},0.912,0.900\n{LONG},0.941,—",
    "decimal commas": f"Scenario;bm;obm\n{SHORT};0,912;0,900\n{LONG};0,941;–",
    "quoted decimal commas": f',BM,OBM\n"{SHORT}","0,912","0,900"\n"{LONG}","0,941",n/a',
    "per cent": f"scenario\tBM\tOBM\n{SHORT}\t91.2%\t90,0 %\n{LONG}\t94.1%\t",
    "bare per cent": f"scenario\tBM\tOBM\n{SHORT}\t91.2\t90.0\n{LONG}\t94.1\t--",
    "transposed": f"method;{SHORT};{LONG}\nBM;0.912;0.941\nOBM;0.900;-",
    "factors": 'rho,n,BM,OBM\n0.50,"1,000",0.912,0.900\n,5e3,0.941,-',
    "factor as columns": "rho;method;n = 1000;n = 5000\n0,5;BM;0.912;0.941\n;OBM;0.900;-",
    "measure as a column": "rho,n,method,Coverage (%)\n.5,1000,BM,91.2\n,,OBM,90.0\n,5000,BM,94.1",
    "two rows of headings": ",n=1000,,n=5000,\nrho,BM,OBM,BM,OBM\n0.5,0.912,0.900,0.941,-",
    "markdown": f"| | BM | OBM |\n|:--|--:|--:|\n| {SHORT} | **0.912** | .900† |\n"
    f"| {LONG} | 0.941* | - |",
    "aligned": f"     BM    OBM\n{SHORT}  0.912  0.900\n{LONG}  0.941  -",
    "single spaces": f"scenario BM OBM\n{SHORT} 0.912 (0.009) 0.900 ± 0.01\n{LONG} 94.1 % -",
    "title and footnote": f"Table 1, coverage\n\nscenario;BM;OBM\n{SHORT};0.912;0.900\n"
    f"scenario;BM;OBM\n# 2;3\n{LONG};0.941;-\nSource: a paper; p. 3",
    "panels": "n,BM,OBM\ncoverage,,\nrho=0.5,,\n1000,0.912,0.900\n5000,0.941,-",
    "an empty row": f'scenario,BM,OBM\nqueue,,\n"{SHORT}",0.912,0.900\n"{LONG}",0.941,',
    "pasted": "Table 1. Coverage of 95% intervals\nrho n BM OBM\n0.5 1000 .912∗ .900\n"
    "0.5 5000 .941 –\nNote: standard errors are at most 0.01.\n* Based on 1000 replications",
    "a missing value first": f"scenario;method;value\nqueue;BM;\n{SHORT};BM;0.912\n;OBM;0.900\n"
    f"{LONG};;\n;BM;0.941",
    "row numbers": f',scenario,BM,OBM\n0,"{SHORT}",0.912,0.900\n1,"{LONG}",0.941,',
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_numbers_and_digits(layout):
    assert values(LAYOUTS[layout]) == FOUR


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_any_usual_encoding_and_line_end(encoding, ending, tmp_path):
    (tmp_path / "t.csv").write_bytes(f"scenario;BM{ending}Zürich;0,88 ± 0,02".encode(encoding))
    [number] = read(tmp_path / "t.csv").numbers
    assert (number.place.scenario, number.value, number.error) == (
        "Zürich",
        Decimal("0.88"),
        Decimal("0.02"),
    )


def test_a_dataframe_in_any_layout_gets_back_the_zeros_of_its_floats():
    long = pd.DataFrame(
        [(*place, float(text)) for place, text in FOUR.items()],
        columns=["scenario", "method", "measure", "value"],
    )
    wide = long.pivot_table(index="scenario", columns="method", values="value")
    both = long.pivot_table(index="scenario", columns=["measure", "method"], values="value")
    noisy = long.assign(value=[91.2 / 100, 0.3 * 3, 0.941])
    factors = long.assign(rho=0.5, n=[1000, 1000, 5000])
    by_factor = factors.pivot_table(index="method", columns=["rho", "n"], values=["value"])
    for frame in (
        by_factor,
        long,
        long.iloc[::-1],
        wide,
        wide.T,
        both,
        noisy,
        wide.astype(np.float32),
    ):
        assert values(frame) == FOUR


def test_floats_of_unlike_sizes_keep_their_significant_digits():
    frame = pd.DataFrame({"scenario": [SHORT, LONG, "queue"], "BM, mse": [123.0, 0.0123, 1.2]})
    assert list(values(frame).values()) == ["123", "0.0123", "1.20"]


@pytest.mark.parametrize(
    ("cell", "measure", "expected"),
    [
        ("0.912 (0.009)", "coverage", ("0.912", "0.009")),
        ("0.912(9)", "coverage", ("0.912", "0.009")),
        ("0.912(0.009)", "coverage", ("0.912", "0.009")),
        ("0.88 ± 0.02", "coverage", ("0.88", "0.02")),
        ("0,88+/-0,02", "coverage", ("0.88", "0.02")),
        ("0.88 (±0.02)", "coverage", ("0.88", "0.02")),
        ("91.2% (0.9)", "coverage", ("0.912", "0.009")),
        ("91.2 ± 0.9%", "coverage", ("0.912", "0.009")),
        ("91.2 (0.9)", "coverage", ("0.912", "0.009")),
        ("0.912 (0.9%)", "coverage", ("0.912", "0.009")),
        ("0.9", "coverage", ("0.9", None)),
        ("1", "coverage", ("1.00", None)),
        ("−5.2%", "relative_bias", ("-0.052", None)),
        ("125.5 (2)", "sample_size", ("125.5", "2")),
        ("12,345.6", "sample_size", ("12345.6", None)),
        ("12 345,6", "sample_size", ("12345.6", None)),
        ("1.234", "mse", ("1.234", None)),
        ("1,234 (0,05)", "mse", ("1.234", "0.05")),
        ("1,234 (12.5)", "mse", ("1234", "12.5")),
        ("1.20E-03", "mse", ("0.00120", None)),
    ],
)
def test_a_number_as_printed(cell, measure, expected):
    assert one(cell, measure) == expected


@given(st.integers(0, 9999), st.sampled_from(".,"), st.sampled_from(["{} ({})", "{} ± {}"]))
def test_a_percentage_and_its_error_keep_every_digit(hundredths, mark, form):
    cell = form.format(f"{hundredths / 100:.2f}%", "0.50").replace(".", mark)
    assert one(cell) == (f"{hundredths / 10_000:.4f}", "0.0050")


@pytest.mark.parametrize(
    "table",
    [
        "scenario,BM,se,OBM,se\nqueue,0.9,0.01,0.8,0.02",
        "scenario,BM,BM s.e.,OBM,OBM_se\nqueue,0.9,0.01,0.8,0.02",
        "scenario,method,value,se (%)\nqueue,BM,0.9,1\nqueue,OBM,0.8,2",
        "scenario,BM,OBM\nqueue,0.9,0.8\n,(0.01),(0.02)",
        "scenario,method,se,value\nqueue,BM,0.01,0.9\nqueue,OBM,0.02,0.8",
    ],
)
def test_errors_in_a_column_or_a_line_of_their_own(table):
    assert [str(each.error) for each in read(table).numbers] == ["0.01", "0.02"]


def test_settings_are_read_row_by_row():
    table = read(
        "table;scenario;BM;replications;level;seed;remark\n"
        "Table 2;queue;0,9;1.000;95%;7;ours\n;Zürich;0,8;200;0,95;;"
    )
    found = [(each.table, each.replications, each.seed) for each in table.numbers]
    assert found == [("2", 1000, 7), ("2", 200, None)]
    assert table.remarks == ["The table's column 'remark' was not used."]


def test_a_measure_on_a_line_of_its_own_labels_the_rows_below_it():
    table = "half-width\nscenario,BM\nqueue,0.1\nbias,\nZürich,0.2\nmse\nqueue,0.3"
    assert [place[2] for place in values(table)] == ["half_width", "bias", "mse"]
    [remark] = read("Table 2. Mean half-widths\nscenario,BM\nqueue,0.1").remarks
    assert "mentions half_width, but the numbers were read as coverage" in remark


def test_a_title_numbers_the_table_below_it():
    table = read("Table 1\nscenario,BM\nqueue,.9\nTable 2.1: half-width\nscenario,BM\nqueue,.1")
    assert [each.table for each in table.numbers] == ["1", "2-1"]
    assert "Row 4 of the table mentions half_width" in table.remarks[0]


def test_a_method_may_be_named_like_a_column_and_a_table_like_anything():
    names = Names(["s"], ["SE", "level"], ALL_MEASURES)
    table = "table,method,value,se,level\n1α,SE,0.9,0.01,0.95\n1β,SE,0.8,,\ncontrast,level,0.7,,"
    found = [(each.table, each.place.method) for each in read(table, names).numbers]
    assert found == [("1u03b1", "SE"), ("1u03b2", "SE"), ("contrast-table", "level")]


def test_a_name_that_is_part_of_another_is_not_taken_for_it():
    table = "scenario,method,nu,value\nqueue,BM,1/3,0.7\nqueue,BM,,0.8"
    assert [place[1] for place in values(table)] == ["BM, nu=1/3", "BM"]


def test_names_that_are_numbers_or_differ_only_in_case():
    names = Names(["5", "10"], ["5", "10", "a", "A"], ALL_MEASURES)
    found = values("scenario,5,10,a,A\n10,0.1,0.2,0.3,0.4", names)
    assert [place[:2] for place in found] == [("10", "5"), ("10", "10"), ("10", "a"), ("10", "A")]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("scenario,BM\nqeueu,0.9", r"row 2: there is no scenario 'qeueu' \(did you mean 'queue'"),
        ("scenario,BM,OMB\nqueue,0.9,0.9", r"no method 'OMB' \(did you mean 'OBM'"),
        ("scenario,method,value\nqueue,OMB,0.9", r"no method 'OMB' \(did you mean 'OBM'"),
        ("scenario,method,measure,value\nqueue,BM,covrage,0.9", "did you mean 'coverage'"),
        ("scenario,method,covrage\nqueue,BM,0.9", "no measure 'covrage'.*'coverage'"),
        ("rho,n,BM\n0.5,2000,0.9", "no scenario 'rho=0.5, n=2000'"),
        ("scenario,method,value,replication\nqueue,BM,0.9,10", "did you mean 'replications'"),
        ("method,value\nBM,0.9", "which scenario"),
        ("scenario,BM,OBM\nqueue,0.9", "row 2: it has 2 cells under 3 headings.*dash"),
        ("scenario,BM\nqueue,0,912", "3 cells under 2 headings.*quotation marks"),
        ("scenario,BM,\nqueue,0.9,0.8", "column 3 has no heading"),
        ("scenario,BM\nqueue,0.9l2", "cannot read '0.9l2'"),
        ("scenario,BM\nqueue,0.91²", "cannot read"),
        ("scenario,BM\nqueue,>0.99", "cannot read"),
        ("scenario,BM\nqueue,1e999", "too large"),
        ("scenario;BM, mse\nqueue;1,234", "decimal or separate thousands"),
        ("scenario,BM,OBM\nqueue,9.12,0.9", "not between 0 and 1"),
        ("scenario,BM,OBM\nqueue,91,0.9\nZürich,92,93", "'0.9' could be a proportion"),
        ("scenario,BM\nqueue,0.91 (9)", "too large for a proportion"),
        ("scenario,BM\nqueue,0.91 (-0.1)", "negative"),
        ("scenario,BM,se\nqueue,0.91 (0.01),0.01", "another in a column"),
        ("scenario,BM,OBM,se\nqueue,0.9,0.8,0.01", "as in 'OBM se'"),
        ("scenario,method,value,se\nqueue,BM,0,912", "0,912 could be one number or two"),
        ("scenario,BM,OBM\nqueue,.9,.9\nZürich .5 .5", "row 3: it has 1 cells"),
        ("scenario,BM,OBM\nqueue,.9,.9\nZurik;.5;.5", "row 3: it has 1 cells"),
        ("ρ,n,BM\n0.5,1000,.9", r"heading 'ρ' is no method .*factor \(n, nu, rho\)"),
        ("scenario,method,width\nqueue,BM,.9", "'half_width'.*halve a full width"),
        ("scenario,BM\nZürich,.9\n*queue,.5", r"no scenario '\*queue'"),
        ("scenario BM\nZürich .9\n†queue .5", "no scenario '†queue'"),
        (",BM,OBM\nZürich,.9,.8\n,OBM,BM\nqueue,.5,.6", "cannot read 'OBM'"),
        ("scenario,BM,note\nqueue,0,912", "one number or two"),
        ("scenario,BM\nqueue,0.9\nZurik,0.93a", "row 3: there is no scenario"),
        ("scenario,BM,OMB\nqueue,0.9,0.93a", "did you mean 'OBM'"),
        (
            "BM  OBM\nn  coverage  bias  coverage  bias\nqueue  0.9  1  0.8  1",
            "upper heading spans",
        ),
        ("scenario;BM, mse\nqueue;12 ± 3%", "only the error"),
        ("scenario,BM\nqueue,0.9\nqueue,0.8", "row 3.*already in row 2"),
        ("scenario,BM,level\nqueue,0.9,0.9", "its level is 0.9, but the paper's is 0.95"),
        ("scenario,BM,replications\nqueue,0.9,10.5", "whole number"),
        ("scenario,BM\nqueue,-", "no numbers"),
        ("queue,0.9\nZürich,0.8", "line of headings"),
    ],
)
def test_what_cannot_be_read_safely_is_refused(table, message):
    with pytest.raises(InputError, match=message):
        read(table)


def test_a_workbook_and_a_missing_file_are_refused(tmp_path):
    pd.DataFrame({"BM": [0.9]}).to_excel(tmp_path / "t.xlsx")
    for name, message in ("t.xlsx", "save the table as CSV"), ("none.csv", "no such file"):
        with pytest.raises(InputError, match=message):
            read(tmp_path / name)
