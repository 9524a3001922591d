"""What the commands print beside their results: warnings, and the notice of compilation."""

import subprocess
import sys
import warnings
from contextlib import nullcontext

import pytest

from simcover._runtime import arguments, jit
from simcover.cli import analyze


def test_a_warning_is_shown_once_as_one_plain_line(run, monkeypatch):
    def warning_twice(args):
        for _ in range(2):
            with warnings.catch_warnings(action="always"):
                warnings.warn("first\n  second \x1b[2J", stacklevel=1)
        return 0

    monkeypatch.setattr(analyze, "run", warning_twice)
    before = warnings.showwarning
    assert run("analyze", "data.csv").err == "simcover: warning: first second \\x1b[2J\n"
    assert warnings.showwarning is before


def test_a_letter_that_a_figure_cannot_show_is_reported(run, write):
    outcome = run("analyze", write("待\n1.5\n2.5\n2\n"), "--figure", "figure.png")
    assert "simcover: warning: Glyph" in outcome.err


def test_a_workers_warning_is_plain_too():
    script = """
import warnings
from simcover._runtime.arguments import command_line
from simcover._runtime.workers import in_parallel
with command_line(), in_parallel(warnings.warn, [("careful",)], 2, ordered=True) as results:
    list(results)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stderr == "simcover: warning: careful\n"


@pytest.mark.parametrize(
    ("terminal", "command", "module", "notices"),
    [
        (True, True, "simcover.kernels", 1),
        (False, True, "simcover.kernels", 0),
        (True, False, "simcover.kernels", 0),
        (True, True, "mine", 0),
    ],
    ids=["on a terminal", "in a pipe", "from Python", "a user's function"],
)
def test_compilation_is_announced_once(terminal, command, module, notices, monkeypatch, capsys):
    def twice(x):
        return 2 * x

    twice.__module__ = module
    monkeypatch.setitem(sys.modules, module, sys.modules[__name__])
    monkeypatch.setattr(jit._NOTICE, "shown", False)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    helper = jit.inline(twice)
    with arguments.command_line() if command else nullcontext():
        assert (helper(1), helper(1.5)) == (2, 3)
    assert capsys.readouterr().err.count("Compiling") == notices
