"""A user's code is scored as it is now, known again later, and left as it was found."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

FIXTURES = Path(__file__).parent / "fixtures"
RELEASE = FIXTURES / "release-0.1.0"
SHOP = ["explore", "model.py:shop", "--set", "servers=2", "--response", "wait"]


@pytest.fixture
def python(tmp_path):
    def run(*words, status=0, **environment):
        done = subprocess.run(
            [sys.executable, "-B", *words],
            cwd=tmp_path,
            env=os.environ | environment,
            capture_output=True,
            text=True,
            timeout=200,
        )
        assert done.returncode == status, done.stderr
        assert "Traceback" not in done.stderr
        return done.stdout + done.stderr

    return run


WORKERS = """
import importlib, pathlib, sys, threading, warnings
from simcover._runtime.fingerprint import fingerprint
from simcover._runtime.workers import in_parallel

def write(value):
    pathlib.Path("lib/helper.py").write_text(f"def value(): return {value}")
    pathlib.Path("lib/late.py").write_text(f"def value(): return {value}")
    pathlib.Path("lib/mine.py").write_text(f'''
import functools, os, helper
@functools.lru_cache
def cached(k): return cached(k - 1) if k else {value}
def answer():
    import late
    return os.getpid(), helper.value(), cached(2), late.value()
''')

def answers():
    with in_parallel(mine.answer, [()] * 4, 2, ordered=True) as results:
        found = list(results)
    assert mine.os.getpid() not in {pid for pid, *_ in found}
    return {tuple(values) for _, *values in found}

def scene():
    global mine
    pathlib.Path("lib").mkdir()
    sys.path.append(str(pathlib.Path("lib").resolve()))
    write(1)
    import mine
    marks = [fingerprint(mine.answer)]
    assert answers() == {(1, 1, 1)}
    write(22)
    assert {found[:2] for found in answers()} == {(1, 1)}, "edited, but not reloaded"
    for name in "late", "helper", "mine":
        marks.append(fingerprint(mine.answer))
        importlib.reload(sys.modules[name])
    assert answers() == {(22, 22, 22)}
    assert len({*marks, fingerprint(mine.answer)}) == 5
"""
ON_DASK = """
if __name__ == "__main__":
    from distributed import Client
    from joblib import parallel_config
    with Client(n_workers=1, threads_per_worker=2, host="127.0.0.1", dashboard_address=None):
        with parallel_config(backend="dask"):
            scene()
"""


@pytest.mark.parametrize("ending", ["scene()", ON_DASK], ids=["processes", "dask"])
def test_workers_run_the_code_that_is_loaded_here(python, tmp_path, ending):
    (tmp_path / "notebook.py").write_text(WORKERS + ending)
    python("notebook.py")


def test_a_model_has_the_same_identity_in_every_process(python, tmp_path):
    (tmp_path / "model.py").write_text("""
import logging, os, threading
import pandas as pd
from scipy import stats

SERVICE, LOG, LOCK = stats.gamma(2), logging.getLogger("shop"), threading.Lock()
RATES = pd.DataFrame({"rate": [float(os.environ["RATE"])]})

class Kinds:
    def __init__(self):
        self.open = frozenset({"walk-in", "booked", "urgent", "child"})

KINDS = Kinds()

def shop(rng, kind="a"):
    return SERVICE, LOG, LOCK, RATES, KINDS, kind in {"a", "b", "c", "d", "e"}
""")
    script = (
        "import model; from simcover._runtime import fingerprint as f;"
        "print(f.fingerprint(model.shop), f.captured_values(model.shop))"
    )
    first, again, other = (
        python("-c", script, PYTHONHASHSEED=seed, RATE=rate).split()
        for seed, rate in [("1", "1"), ("2", "1"), ("1", "2")]
    )
    assert first == again
    assert not set(first) & set(other)


@pytest.mark.parametrize("name", ["fast", "sched"], ids=["a free name", "a standard module's"])
def test_numbas_cache_still_serves_the_users_own_import(python, tmp_path, name):
    (tmp_path / "own").mkdir()
    (tmp_path / f"own/{name}.py").write_text(
        "import numba\n@numba.njit(cache=True)\ndef twice(x): return [2 * x]"
    )
    python("-c", f"from simcover.cli.user_code import *; load_object('own/{name}.py:twice')(1.0)")
    script = f"import sys; sys.path.insert(0, 'own'); import {name}; print({name}.twice(1.0))"
    assert python("-c", script) == "[2.0]\n"


def explore(python, *words):
    return python("-m", "simcover", *words, "--precision", "0.5", "--out", "out")


def stored(tmp_path):
    return {file.name: json.loads(file.read_text()) for file in tmp_path.glob("out/data-*.json")}


@pytest.mark.parametrize(
    "folder", sorted(FIXTURES.glob("*/explore-*")), ids=lambda f: f"{f.parent.name}-{f.name}"
)
def test_the_releases_data_are_taken_up(python, tmp_path, folder):
    words = {
        "explore-built-in": ["explore", "mm1", "--set", "rho=0.5"],
        "explore-class": ["explore", "model_with_a_class.py:shop"],
        "explore-user": SHOP,
    }[folder.name]
    for model in folder.parent.glob("model*.py"):
        shutil.copy(model, tmp_path)
    shutil.copytree(folder, tmp_path / "out", copy_function=shutil.copy)
    ((name, before),) = stored(tmp_path).items()
    assert f"Going on from the data in {Path('out', name)}" in explore(python, *words)
    assert stored(tmp_path)[name]["data"] == before["data"]
    assert stored(tmp_path)[name]["model"]["name"] in words[1]


def test_after_an_upgrade_they_are_known_by_their_values_and_after_an_edit_not(python, tmp_path):
    (original,) = RELEASE.glob("explore-user/data-*.json")
    model = tmp_path / "model.py"
    (tmp_path / "out").mkdir()
    model.write_text((RELEASE / "model.py").read_text().replace("4 /", "5 /"))
    shutil.copy(original, tmp_path / "out/data-older.json")
    assert "data-older.json are kept, but not used: this model gives other" in explore(
        python, *SHOP
    )

    shutil.copy(RELEASE / "model.py", model)
    shutil.copy(original, tmp_path / "out/data-older.json")
    assert "Going on from the data in " + str(Path("out/data-older.json")) in explore(python, *SHOP)

    model.write_text(model.read_text() + "# a remark\n")
    assert "Going on" in explore(python, *SHOP, "--resume", "out/data-older.json")
    model.write_text(model.read_text() + "# another\n")
    assert "not used: model.py changed since" in explore(python, *SHOP)
    assert len(stored(tmp_path)) == 4


def test_a_terminal_without_the_sign_gets_an_escape(python, tmp_path):
    (tmp_path / "data.csv").write_text("ρ_wait\n1.5\n2.5\n2\n", encoding="utf-8")
    output = python("-m", "simcover", "analyze", "data.csv", PYTHONIOENCODING="cp1252")
    assert r"\u03c1_wait" in output


def test_numba_switched_off_is_named(python):
    output = python("-m", "simcover", "explore", "mm1", status=2, NUMBA_DISABLE_JIT="1")
    assert "NUMBA_DISABLE_JIT is set" in output


MODEL_WITH_A_TABLE = """
import json, pathlib

class Rates:
    table = json.loads(pathlib.Path("rates.json").read_text())

def make():
    def model(rng):
        return rng.normal(Rates.table[0]) if Rates.table else unassigned
    return model
    unassigned = 0

model = make()
"""


def test_explore_sees_a_class_attribute_change_and_takes_an_unassigned_variable(python, tmp_path):
    (tmp_path / "table.py").write_text(MODEL_WITH_A_TABLE)
    (tmp_path / "rates.json").write_text("[50]")
    explore(python, "explore", "table.py:model")
    (tmp_path / "rates.json").write_text("[60]")
    assert "not used: a value that the model" in explore(python, "explore", "table.py:model")
