"""`simcover reproduce my_paper.py`, through the real workflow."""

import subprocess
import sys

import pandas as pd
import pytest

SOURCE = """
import pathlib, threading
import simcover
from simcover.processes import Normal
from simcover.studies.benchmarking import Scenario
from width_helper import FACTOR

def mine(x, level):
    half_width = FACTOR * float(pathlib.Path("z.txt").read_text()) / len(x) ** 0.5
    return x.mean() - half_width, x.mean() + half_width

paper = simcover.Paper(
    title="Mine",
    scenarios={"short": Scenario(Normal(), 5), "long": Scenario(Normal(), 20)},
    methods={"mine": mine, "t": "t"},
    published="table.csv",
    replications=200,
)
"""
FILE = "a paper's folder/1e5.py"


@pytest.fixture
def file(tmp_path):
    file = tmp_path / FILE
    file.parent.mkdir()
    file.write_text(SOURCE)
    file.with_name("width_helper.py").write_text("FACTOR = 1")
    file.with_name("table.csv").write_text("scenario,mine,t\nshort,0.95,0.95\nlong,0.95,0.95")
    (tmp_path / "z.txt").write_text("1.96")
    return file


def command(folder, *words, patch="", status=0):
    program = f"{patch}\nfrom simcover.cli.main import program; program()"
    done = subprocess.run(
        [sys.executable, "-c", program, "reproduce", *words],
        cwd=folder,
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert (done.returncode, "Traceback" in done.stderr) == (status, False), done.stderr
    return done.stdout + done.stderr


def test_jobs_run_it_and_a_rerun_notices_only_an_edit(file, tmp_path):
    in_three_jobs = "import simcover.studies.any_paper.prepared as p\n" + (
        "p.PreparedPaper.timed = lambda *_: {'short': 0.025, 'long': 0.025}"
    )
    assert "Mine: agreement in 4 of 4" in command(tmp_path, FILE, patch=in_three_jobs)
    assert len(list(tmp_path.glob("results/.simcover/*/1e5/*.done"))) == 3
    assert "Nothing to be done" in command(tmp_path, FILE)

    direct = "import simcover; simcover.reproduce(__import__('sys').argv[2], out='python'); exit()"
    command(tmp_path, FILE, patch=direct)
    assert (tmp_path / "python/cells.csv").read_bytes() == (
        tmp_path / "results/cells.csv"
    ).read_bytes()

    file.with_name("width_helper.py").write_text("FACTOR = 0.5")
    assert 'gather in one method, "mine"' in command(tmp_path, FILE, "law", "--seed", "1")
    assert set(pd.read_csv(tmp_path / "results/cells.csv", dtype=str)["paper"]) == {"law", "1e5"}


def test_a_job_refuses_code_that_was_edited_while_it_waited(file, tmp_path):
    helper = file.with_name("width_helper.py")
    edit = f"open({str(helper)!r}, 'a').write('0')"
    patch = (
        "import simcover.studies.any_paper.prepared as p\n"
        f"p.PreparedPaper.timed = lambda *_: {edit} and {{}}"
    )
    output = command(tmp_path, FILE, patch=patch, status=1)
    assert "width_helper.py changed during the run" in output
    assert not list(tmp_path.glob("results/.simcover/shards/*"))


def test_code_that_cannot_be_pickled_runs_on_one_core_but_not_on_a_cluster(file, tmp_path):
    locked = SOURCE.replace("def mine(x, level):", "def mine(x, level, lock=threading.Lock()):")
    file.write_text(locked)
    assert "cannot be sent" in command(tmp_path, FILE, "--", "-n", status=2)
    output = command(tmp_path, FILE)
    assert "one core is used" in output
    assert "agreement in 4 of 4" in output


ONE = "simcover.Paper(title='t', scenarios={'s': Scenario(Normal(), 5)}, methods={'t': 't'})"


@pytest.mark.parametrize(
    ("source", "words", "message"),
    [
        ("x = 1", ["p.py"], "defines no paper"),
        ("x = y", ["p.py"], "line 4: NameError"),
        (f"a = {ONE}\nb = {ONE}", ["p.py"], "name one or more of p.py:a, p.py:b"),
        (f"first = {ONE}", ["p.py:frist"], "did you mean 'first'"),
        (f"a = {ONE}", ["p.py", "./p.py"], "share the folder p"),
        ("", ["q.py"], "there is no file q.py"),
        ("", ["flegal"], "did you mean 'flegal-jones'"),
    ],
)
def test_a_mistake_on_the_command_line_is_named(source, words, message, run, write, tmp_path):
    imports = "import simcover\nfrom simcover.processes import Normal\n"
    write(f"{imports}from simcover.studies.benchmarking import Scenario\n{source}", "p.py")
    outcome = run("reproduce", *words)
    assert (outcome.status, message in outcome.err) == (2, True), outcome.err
    assert not (tmp_path / "results").exists()
