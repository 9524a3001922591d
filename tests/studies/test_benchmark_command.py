"""What `simcover benchmark` prints besides its tables."""

from types import SimpleNamespace

import pytest

from simcover import InputError, benchmark, load
from simcover.cli.main import main

PLUGINS = """
import threading

from simcover.processes import Normal
from simcover.studies.benchmarking import Scenario

suite = [Scenario(Normal(), n, label="normal") for n in (20, 30)]
lock = threading.Lock()


def unpicklable(x, level):
    with lock:
        return x.mean() - 1, x.mean() + 1


def shifted(x, level, a=1, b=1):
    return x.mean() - a, x.mean() + b


def failing(x, level):
    raise ValueError
"""
COMMON = ["--suite", "my plugins.py:suite", "--replications", "8", "--baselines", "none"]


@pytest.fixture(autouse=True)
def plugins(tmp_path, monkeypatch, no_figures):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "my plugins.py").write_text(PLUGINS)


def test_each_warning_is_shown_once_as_a_plain_line(capsys):
    assert main(["benchmark", "my plugins.py:unpicklable", *COMMON, "--cores", "2"]) == 0
    out, err = capsys.readouterr()
    [line] = err.splitlines()
    assert line.startswith("simcover: warning: ")
    assert "one core" in line
    assert out.count("not scale equivariant") == 1


@pytest.mark.parametrize(("system", "quote"), [("linux", "'"), ("win32", '"')])
def test_printed_commands_are_quoted_for_the_shell(system, quote, monkeypatch, capsys):
    monkeypatch.setattr("simcover._runtime.arguments.sys", SimpleNamespace(platform=system))
    assert main(["benchmark", "my plugins.py:failing", *COMMON, "--cores", "1"]) == 0
    assert f"--replay {quote}normal n=20{quote} 0" in capsys.readouterr().out
    assert main(["benchmark", *COMMON, "--export", "paths"]) == 0
    assert f"--suite {quote}my plugins.py:suite{quote}" in capsys.readouterr().out


def test_a_message_names_keywords_in_python_and_flags_in_the_command(capsys):
    with pytest.raises(InputError, match="give replications= or target_se=, not both"):
        benchmark(replications=8, target_se=0.1)
    assert main(["benchmark", "--replications", "8", "--target-se", "0.1"]) == 2
    assert "give --replications or --target-se, not both" in capsys.readouterr().err


def test_two_parameters_are_swept_and_baselines_featured(capsys):
    words = ["benchmark", "my plugins.py:shifted", *COMMON, "--cores", "1", "--sweep", "a=1,2"]
    assert main([*words, "--sweep", "b=3", "--baselines", "t,willink", "--featured", "t"]) == 0
    settings = load("benchmark-results").settings
    assert settings["estimators"] == ["shifted(a=1, b=3)", "shifted(a=2, b=3)"]
    assert settings["featured"] == ["t"]
    for more, message in [
        (["--sweep", "a=3"], "names a twice"),
        (["--sweep", "b=1,a=2"], "again for a second parameter"),
        (["--featured", "t"], "no baselines to feature"),
    ]:
        assert main([*words, *more]) == 2
        assert message in capsys.readouterr().err


def test_a_swept_value_may_hold_an_equals_sign():
    words = ["benchmark", "my plugins.py:shifted", *COMMON, "--cores", "1"]
    assert main([*words, "--sweep", "a=<=,>="]) == 0
    assert load("benchmark-results").methods["setting"].tolist() == ["<=", ">="]
