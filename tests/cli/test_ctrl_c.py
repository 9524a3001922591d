"""Ctrl-C at each awkward moment. The program sends it itself, so nothing here depends on timing."""

import os
import signal
import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs process groups and signals")

PRELUDE = """
import atexit, os, signal, sys, time

def press(*_):
    os.killpg(0, signal.SIGINT)
    for _ in range(6000):
        time.sleep(0.01)
    print("Ctrl-C was lost")

def press_for_this_process():
    signal.raise_signal(signal.SIGINT)

def on_import(module, action):
    sys.addaudithook(lambda event, args: event == "import" and args[0] == module and action())

def press_within_matplotlib_patches(frame, *_):
    if frame.f_code.co_name == "FancyArrow":  # a class half-way through the module
        sys.settrace(None)
        press_for_this_process()

WORKER = "--process-name" in sys.orig_argv
JOB = "simcover.studies.reproduction" in sys.orig_argv
"""
PLUG_INS = """
import sys, time
from sitecustomize import press, press_for_this_process

def interval(x, level):
    return 0, 1

def slow_model(rng):
    time.sleep(0.002)
    return rng.normal()

def pressing(x, level):
    if "--process-name" in sys.orig_argv:
        press()
    return 0, 1

def pressed_alone(x, level):
    if "--process-name" in sys.orig_argv:
        press_for_this_process()
    return 0, 1

class Swallower:
    def __del__(self):
        press_for_this_process()

def swallowing(x, level):
    Swallower()
    for _ in range(6000):
        time.sleep(0.01)
    raise SystemExit

def as_numba_does():
    try:
        press_for_this_process()
    except KeyboardInterrupt as interrupt:
        raise SystemError("returned a result with an exception set") from interrupt

calls = 0

def disguising(x, level):
    global calls
    calls += 1
    if calls == 40:
        as_numba_does()
    return 0, 1

def disguising_model(rng):
    disguising(None, None)
    return rng.normal()
"""
# A shell shows both as 130. Python picks the second if the signal came within an `exec`.
INTERRUPTED = 130, -signal.SIGINT
SMALL = "--suite terminating --baselines none --replications 16"
REPRODUCE = "reproduce matejcik --size quick --cores 1"


@pytest.fixture
def simcover(tmp_path):
    """Runs the command with `hook` at the start of every Python process that it leads to."""

    def command(words, hook=""):
        (tmp_path / "hooks").mkdir()
        (tmp_path / "hooks/sitecustomize.py").write_text(PRELUDE + hook)
        (tmp_path / "mine.py").write_text(PLUG_INS)
        # It returns only when the pipe closes, so a worker left behind shows as a timeout.
        done = subprocess.run(
            [sys.executable, "-m", "simcover", *words.split(), "--out", "out"],
            cwd=tmp_path,
            env=os.environ | {"PYTHONPATH": str(tmp_path / "hooks")},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=200,
            start_new_session=True,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
        for noise in "Traceback", "KeyboardInterrupt", "UserWarning", "was lost":
            assert noise not in done.stdout, done.stdout
        return done.returncode, done.stdout

    return command


@pytest.mark.parametrize(
    ("words", "hook"),
    [
        (f"benchmark mine.py:interval {SMALL} --cores 2", "if WORKER: press()"),
        (f"benchmark mine.py:pressing {SMALL} --cores 2", ""),
        (f"benchmark mine.py:interval {SMALL} --cores 2", "if not WORKER: os.replace = press"),
        (f"benchmark mine.py:swallowing {SMALL} --cores 1", ""),
        (f"benchmark mine.py:disguising {SMALL} --cores 1", ""),
        ("explore mine.py:slow_model --precision 1e-6 --cores 2", "if WORKER: press()"),
        ("explore mine.py:disguising_model --precision 1e-6 --cores 1", ""),
        (
            "explore mine.py:slow_model --precision 1e-6 --cores 1",
            "sys.settrace(press_within_matplotlib_patches)",
        ),
        (REPRODUCE, "on_import('snakemake.api', press)"),
        (REPRODUCE, "if JOB: on_import('numpy', press)"),
        (REPRODUCE, "if JOB: atexit.register(press)"),
        (REPRODUCE, "if JOB: os.killpg(0, signal.SIGINT)"),
    ],
    ids=[
        "as a worker starts",
        "as a worker works",
        "as a shard is written",
        "in a destructor",
        "in a jitted plug-in",
        "as a model's worker starts",
        "in a jitted model",
        "as matplotlib loads",
        "as Snakemake loads",
        "as a job loads",
        "as a job shuts down",
        "as a job's Python starts",
    ],
)
def test_ctrl_c_stops_the_command_quietly(simcover, tmp_path, words, hook):
    status, output = simcover(words, hook)
    assert status in INTERRUPTED, output
    assert "interrupted" in output.lower()
    assert not (tmp_path / "out/manifest.json").exists()


@pytest.mark.parametrize(
    ("plug_in", "hook"),
    [
        ("pressed_alone", ""),
        (
            "interval",
            "import gc; gc.callbacks.append(lambda *_: WORKER and press_for_this_process())",
        ),
        ("interval", "atexit.register(press_for_this_process)"),
    ],
    ids=["a worker's task", "a worker between tasks", "a finished command"],
)
def test_ctrl_c_is_ignored_by(simcover, tmp_path, plug_in, hook):
    status, output = simcover(f"benchmark mine.py:{plug_in} {SMALL} --cores 2", hook)
    assert status == 0, output
    assert (tmp_path / "out/manifest.json").exists()
