"""The long-running commands as real processes: finished, repeated, interrupted and killed."""

import csv
import json
import os
import re
import shlex
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from simcover.studies import papers
from simcover.studies.papers.printed import read_published

ROOT = Path(__file__).parents[2]
posix = pytest.mark.skipif(os.name != "posix", reason="needs process groups and signals")
# They share the uninterrupted runs, which one worker should make only once.
pytestmark = pytest.mark.xdist_group("processes")
REPRODUCE = ["reproduce", "law", "--size", "quick"]
BENCHMARK = [
    *["benchmark", f"{ROOT}/examples/my_estimators.py:my_interval"],
    *["--suite", "transient", "--baselines", "geyer", "--replications", "400"],
]


def start(words, out, **options):
    command = [sys.executable, "-m", "simcover", *words, "--out", str(out)]
    return subprocess.Popen(
        command,
        cwd=out.parent,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        start_new_session=True,
        **options,
    )


def finish(process, status=0):
    output = process.communicate(timeout=300)[0]
    assert process.returncode == status, output
    return output


def results(out):
    """Timings differ from run to run, and so does the manifest that lists them."""
    names = json.loads((out / "manifest.json").read_text())["files"]
    return {name: (out / name).read_bytes() for name in names if name != "timings.csv"}


def wait_for(process, out, pattern):
    while not list(out.glob(pattern)):
        assert process.poll() is None, process.communicate()[0]
        time.sleep(0.01)


@pytest.fixture(scope="module", params=[REPRODUCE, BENCHMARK], ids=["reproduce", "benchmark"])
def reference(request, tmp_path_factory):
    out = tmp_path_factory.mktemp("reference") / "out"
    # With OpenBLAS's usual threads, which must not change the bytes either.
    usual = {name: value for name, value in os.environ.items() if name != "OPENBLAS_NUM_THREADS"}
    finish(start([*request.param, "--cores", "1"], out, env=usual))
    shards = ".simcover/shards/*/*.shard"
    return [*request.param, "--cores", "2"], results(out), shards


@pytest.mark.parametrize(("size", "is_split"), [("paper", False), ("precise", True)])
def test_only_a_large_run_splits_a_paper_among_jobs(size, is_split, tmp_path):
    dry_run = [sys.executable, "-m", "simcover", "reproduce", "law", "--size", size, "--", "-n"]
    listed = subprocess.check_output(dry_run, cwd=tmp_path, stderr=subprocess.STDOUT, text=True)
    assert re.search(r"assemble +1\n", listed)
    assert bool(re.search(r"simulate +\d", listed)) == is_split


def test_every_published_number_is_reproduced_and_a_second_run_does_nothing(tmp_path):
    out, words = tmp_path / "an {odd} folder; 'quoted'", ["reproduce", "--size", "quick"]
    output = finish(start(words, out))
    assert len(output.splitlines()) == len(papers.NAMES) + 1, output
    assert "steps" in (out / ".simcover/snakemake.log").read_text()
    with (out / "cells.csv").open(encoding="utf-8") as file:
        rows = {
            (r["paper"], r["table"], r["cell"], r["statistic"]): r for r in csv.DictReader(file)
        }
    assert (
        sum(key[0] == "flegal-jones" and row["published"] != "" for key, row in rows.items()) == 120
    )
    written_out = set(papers.NAMES) - {"flegal-jones"}
    published = {(name, *key): p for name in written_out for key, p in read_published(name).items()}
    assert len(published) == 1031
    for key, printed in published.items():
        assert rows[key]["published"] == printed.text
        assert (rows[key]["verdict"] == "new") == (not printed.text)
    assert all(abs(float(row["value"])) + float(row["se"]) < 1e6 for row in rows.values())
    assert not re.search(r"(src|href)=\"(?!data:|#)", (out / "report.html").read_text("utf-8"))

    stamps = {file: file.stat().st_mtime_ns for file in out.glob("[!.]*")}
    assert "Nothing to be done" in finish(start(words, out))
    assert stamps == {file: file.stat().st_mtime_ns for file in out.glob("[!.]*")}

    before = results(out)
    (out / "law/table-1.tex").unlink()
    finish(start(words, out))
    assert results(out) == before
    finish(start([*REPRODUCE, "--seed", "2"], out))
    assert results(out)["law/table-1.tex"] != before["law/table-1.tex"]
    others = {name: data for name, data in before.items() if re.match("(?!law).*/", name)}
    assert others.items() <= results(out).items()


@posix
def test_interrupted_then_killed_it_ends_with_the_same_bytes(reference, tmp_path):
    (words, expected, shards), out = reference, tmp_path / "out"
    process = start(words, out)
    wait_for(process, out, shards)
    os.killpg(process.pid, signal.SIGINT)
    output = process.communicate(timeout=300)[0]
    assert "Traceback" not in output, output
    assert not (out / "manifest.json").exists()

    process = start(words, out)
    time.sleep(3)
    os.killpg(process.pid, signal.SIGKILL)
    process.communicate()

    (out / "notes.txt").write_text("mine")
    finish(start(words, out))
    assert results(out) == expected
    assert (out / "notes.txt").read_text() == "mine"


@posix
def test_after_writes_fail_two_runs_at_once_end_with_the_same_bytes(reference, tmp_path):
    import resource

    (words, expected, _), out = reference, tmp_path / "out"
    # A limit on file size makes writes fail part-way, as a full disk does.
    cramped = start(
        words, out, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (30_000,) * 2)
    )
    output = cramped.communicate()[0]
    assert cramped.returncode
    assert "File too large" in output
    outputs = [finish(process) for process in [start(words, out), start(words, out)]]
    assert any("Waiting for another run" in output for output in outputs)
    assert results(out) == expected


@posix
def test_explore_reports_on_ctrl_c_and_goes_on_with_a_new_goal(tmp_path):
    out, model = tmp_path / "out", ["explore", f"{ROOT}/examples/clinic.py:clinic", "--json"]
    process = start([*model, "--precision", "0.0001"], out)
    wait_for(process, out, "picture-*.png")
    os.killpg(process.pid, signal.SIGINT)
    assert '"done": false' in process.communicate(timeout=300)[0]
    assert process.returncode in (130, -signal.SIGINT)  # the same to a shell
    (data,) = out.glob("data-*.json")
    kept = json.loads(data.read_text())["data"]["{}"]

    output = finish(
        start(
            [
                *model,
                "--vary",
                "nurses=3,4,5",
                "--best",
                "min",
                "--response",
                "cost",
                "--cores",
                "2",
            ],
            out,
        )
    )
    assert "Going on" in output
    assert "Best: nurses=4." in output
    assert json.loads(data.read_text())["data"]["{}"] == kept


def test_a_failure_is_replayed_with_its_traceback(tmp_path):
    (tmp_path / "estimators.py").write_text(
        "def fragile(x, level):\n    assert x[0] < 3\n    return 0, 1\n"
    )
    words = ["benchmark", "estimators.py:fragile", "--suite", "terminating", "--replications", "16"]
    words += ["--baselines", "t"]
    hint = finish(start(words, tmp_path / "out")).split("To see it again, add: ")[1].splitlines()[0]
    assert "assert x[0] < 3" in finish(start(words + shlex.split(hint), tmp_path / "out"), 1)
