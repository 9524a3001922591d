"""A message names a keyword to a Python caller, and a flag on the command line."""

import ast
import inspect
import re
import warnings
from pathlib import Path

import openpyxl
import pytest

import simcover
from simcover.cli.main import main

ROOT = Path(__file__).parents[1]
SCANNED = ["analysis", "estimators", "exploration", "processes"]
FLAG = re.compile(r"(?<![\w-])--[a-z][a-z-]*")


def sources(folders):
    for folder in folders:
        for file in sorted((ROOT / folder).rglob("*.py")):
            yield file.relative_to(ROOT).as_posix(), ast.parse(file.read_text("utf-8"))


def argument_calls(tree):
    calls = (node for node in ast.walk(tree) if isinstance(node, ast.Call))
    return [call for call in calls if getattr(call.func, "id", None) == "argument"]


def hard_coded_flags(tree):
    """The flags in string literals, except those given as `argument(..., flag=...)`."""
    allowed = {keyword.value for call in argument_calls(tree) for keyword in call.keywords}
    literals = (node for node in ast.walk(tree) if isinstance(node, ast.Constant))
    texts = (node.value for node in literals if isinstance(node.value, str) and node not in allowed)
    return [flag for text in texts for flag in FLAG.findall(text)]


def test_no_message_has_a_hard_coded_flag():
    found = {name: flags for name, tree in sources(SCANNED) if (flags := hard_coded_flags(tree))}
    assert found == {}


def test_the_scan_would_see_a_flag():
    code = """f"give --by {x} or {argument('transpose', False, flag='--no-transpose')} ---" """
    assert hard_coded_flags(ast.parse(code)) == ["--by"]


@pytest.mark.parametrize(
    ("folder", "functions"),
    [
        ("analysis/reading", ["read"]),
        ("analysis/structure", ["read", "analyze"]),
        ("analysis/structure", ["read", "compare"]),
    ],
)
def test_every_keyword_in_a_message_exists(folder, functions):
    signatures = [inspect.signature(getattr(simcover, name)) for name in functions]
    first = [call.args[0] for _, tree in sources([folder]) for call in argument_calls(tree)]
    named = {node.value for node in first if isinstance(node, ast.Constant)}
    assert named
    assert named <= {keyword for signature in signatures for keyword in signature.parameters}


def column(values):
    return "".join(f"{value}\n" for value in values)


def in_python(file, options):
    reading = {k: v for k, v in options.items() if k in inspect.signature(simcover.read).parameters}
    asking = {k: v for k, v in options.items() if k not in reading}
    said = []
    try:
        with warnings.catch_warnings(action="ignore"):
            results = simcover.analyze(simcover.read(file, **reading), note=said.append, **asking)
    except simcover.InputError as error:
        return str(error)
    return " ".join([*said, *(warning for result in results for warning in result.warnings)])


def on_command_line(file, options, capsys):
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in options.items()]
    main(["analyze", str(file), "--json", *flags])
    return " ".join(capsys.readouterr())


WAITS = [3.25, 1.75, 4.5, 2.25, 5.75, 2.5, 3.75, 1.25]
WIDE = column([",".join(map(str, WAITS * 2))] * 2)
BY_NAME = "who,x\n" + column(f"{who},{x}" for who, x in zip("abbabaaa", WAITS, strict=True))
RISING = "load,x\n" + column(f"{0.5 + i / 8},{x}" for i, x in enumerate(WAITS * 2))
SWEEP = "k,x\n" + column(f"{3 + i // 4},{x}" for i, x in enumerate(WAITS))
MESSAGES = [
    ('x,y\n"1,234",1\n"2,500",2\n', {}, "decimal='.'", "--decimal ."),
    ("1,5\n2,5\n", {}, "delimiter=','", "--delimiter ,"),
    ("x\n1\n2\n", {"delimiter": "ab"}, "delimiter= must", "--delimiter must"),
    ("x\n1\n2\n", {"header": -1}, "header= must", "--header must"),
    ("x\n1\n2\n", {"header": 2, "skip_footer": -1}, "skip_footer= must", "--skip-footer must"),
    ("x\né\n2\n", {"encoding": "ascii"}, "give encoding=", "give --encoding"),
    ("0,1\n1.5,2.5\n2.5,3.5\n", {}, "header=1 or header=0", "--header 1 or --header 0"),
    ("rep,x\n1,5\n2,7\nTotal,12\n", {}, "skip_footer=1", "--skip-footer 1"),
    ("x,y\n1,5\n4,7\n2,6\n3", {}, "skip_footer=0", "--skip-footer 0"),
    ("x\n1\n4\n2\ndone\n", {}, "file with skip_footer=1", "file with --skip-footer 1"),
    (WIDE, {}, "transpose=True if", "--transpose if"),
    (WIDE, {}, "transpose=False if", "--no-transpose if"),
    ("1\nnan\n3\n", {}, "missing='drop'", "--missing drop"),
    ("x\n1\n4\n2\n", {"weight": "time"}, "with clock=", "with --clock"),
    ("id,run\n1,1\n2,2\n3,3\n", {}, "with column=", "with --column"),
    (BY_NAME, {}, "system='who'", "--system who"),
    (RISING, {}, "system='load'", "--system load"),
    (SWEEP, {}, "with by=", "with --by"),
]


@pytest.mark.parametrize(("text", "options", "keyword", "flag"), MESSAGES)
def test_both_spellings(text, options, keyword, flag, tmp_path, capsys):
    file = tmp_path / "data.csv"
    file.write_text(text, "utf-8")
    assert flag in on_command_line(file, options, capsys)
    message = in_python(file, options)
    assert keyword in message
    assert not FLAG.search(message)


def test_both_spellings_for_a_workbook(tmp_path, capsys):
    book = openpyxl.Workbook()
    for name in "first", "second":
        book.create_sheet(name).append(WAITS)
    file = tmp_path / "two.xlsx"
    book.save(file)
    assert "give --sheet" in on_command_line(file, {}, capsys)
    assert "give sheet=" in in_python(file, {})
