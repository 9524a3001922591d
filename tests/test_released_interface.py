"""A program written against 0.1.0 keeps working. The fixture was recorded from that release."""

import argparse
import hashlib
import inspect
import json
from importlib import import_module
from pathlib import Path

import pytest

import simcover
from simcover.cli.main import main
from simcover.processes import MM1
from simcover.studies.benchmarking import Scenario
from simcover.studies.benchmarking.suites import SUITES

RELEASE = json.loads((Path(__file__).parent / "fixtures/release-0.1.0/interface.json").read_bytes())


def breaks(function, released):
    """The ways in which a call that suited the `released` parameters could now fail or differ."""
    now = inspect.signature(function).parameters
    before = [line.split(" ", 2) for line in released]
    for position, (name, kind, default) in enumerate(before):
        if name not in now:
            yield f"{name} is gone"
        elif kind.startswith("positional") and list(now).index(name) != position:
            yield f"{name} has moved"
        elif now[name].kind.name.lower() not in (kind, "positional_or_keyword"):
            yield f"{name} is passed in another way"
        elif default != "required" and now[name].default is inspect.Parameter.empty:
            yield f"{name} is now required"
        elif default not in ("required", "given", repr(now[name].default)):
            yield f"{name} has another default"
    for name in now.keys() - {name for name, _, _ in before}:
        if now[name].default is inspect.Parameter.empty and "VAR" not in now[name].kind.name:
            yield f"{name} is new and required"


def test_each_kind_of_break_would_be_seen():
    released = ["x positional_or_keyword required", "level keyword_only 0.95"]
    assert not list(breaks(lambda x, y=1, *, level=0.95: 0, released))
    for broken in (
        lambda x: 0,
        lambda y=1, x=1, *, level=0.95: 0,
        lambda x, *, level=0.9: 0,
        lambda x, *, level: 0,
        lambda x, y, *, level=0.95: 0,
        lambda *, x, level=0.95: 0,
    ):
        assert list(breaks(broken, released))


@pytest.mark.parametrize("path", RELEASE["names"])
def test_a_name_keeps_its_parameters_and_members(path):
    module, name = path.split(":")
    thing = getattr(import_module(module), name)
    released = RELEASE["names"][path]
    assert name in import_module(module).__all__
    if released.get("parameters"):
        assert not list(breaks(thing, released["parameters"]))
    for member, parameters in released.get("members", {}).items():
        annotated = any(member in inspect.get_annotations(base) for base in thing.__mro__)
        assert annotated or hasattr(thing, member), member
        if parameters:
            assert not list(breaks(getattr(thing, member), parameters)), member


@pytest.mark.parametrize("command", RELEASE["flags"])
def test_a_command_keeps_its_flags(command):
    parser = argparse.ArgumentParser()
    import_module(f"simcover.cli.{command}").add_arguments(parser)
    for flag, released in RELEASE["flags"][command].items():
        action = parser._option_string_actions[flag]
        assert action.nargs == released["nargs"], flag
        assert set(released["choices"] or ()) <= set(action.choices or released["choices"] or ())
        assert released["default"] in (repr(action.default), str(action.default)), flag


@pytest.mark.parametrize(
    "words",
    ["analyze data.csv", "compare data.csv --best min", "explore mm1 --set rho=0.5"],
    ids=lambda words: words.split()[0],
)
def test_json_keeps_its_keys(words, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    rows = [f"{'ab'[i % 2]},{i * 7 % 11 + i % 2}" for i in range(20)]
    Path("data.csv").write_text("\n".join(["scenario,x", *rows, ""]))
    assert main([*words.split(), "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    for path in RELEASE["json_keys"][words.split()[0]]:
        part = printed
        for key in path.split("."):
            part = (part[0] if isinstance(part, list) else part)[key]


def test_methods_and_baselines_keep_their_names():
    run = MM1(0.5).sample(1, 3000, seed=1)[0]
    for method in RELEASE["methods"]:
        assert simcover.analyze(run, method=method)[0].method == method
    plugins = {
        "interval": lambda x, level: (0, 1),
        "variance": lambda x: 1.0,
        "sequential": lambda draw, level, precision: (0, draw(2).sum()),
    }
    for kind, names in RELEASE["baselines"].items():
        scenario = Scenario(MM1(0.5), 3000, precision=0.5 if kind == "sequential" else None)
        result = simcover.benchmark(
            {"own": plugins[kind]}, suite=scenario, baselines=names, replications=2, cores=1
        )
        assert set(result.scores["estimator"]) == {"own", *names}


@pytest.mark.parametrize("suite", RELEASE["suites"])
def test_a_suite_keeps_its_scenarios_and_a_seed_its_paths(suite):
    scenarios = SUITES[suite].scenarios
    assert [scenario.name for scenario in scenarios] == RELEASE["suites"][suite]
    for scenario in scenarios:
        paths = scenario.process.sample(3, 50, seed=1, name="fixture")
        assert hashlib.sha256(paths.tobytes()).hexdigest()[:16] == RELEASE["paths"][scenario.label]
