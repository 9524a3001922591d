"""A program written against any release keeps working. record_release.py makes the fixtures."""

import argparse
import hashlib
import inspect
import json
import shutil
from importlib import import_module
from pathlib import Path

import pandas as pd
import pytest

import simcover
from simcover.cli.main import main
from simcover.estimators import registry
from simcover.processes import MM1
from simcover.studies.benchmarking import Scenario
from simcover.studies.benchmarking.suites import SUITES

FIXTURES = Path(__file__).parent / "fixtures"
RELEASES = {
    file.parent.name.removeprefix("release-"): json.loads(file.read_bytes())
    for file in sorted(FIXTURES.glob("release-*/interface.json"))
}


# Defaults that the changelog says were changed. The old value is still accepted.
NEW_DEFAULTS = {("rank", "'calibrated'"): "'penalised'"}


def each(section):
    """Run a test on each item of that section, in each release that recorded it."""
    cases = [
        pytest.param(path, released, id=f"{version}-{path}")
        for version, release in RELEASES.items()
        for path, released in release.get(section, {}).items()
    ]
    return pytest.mark.parametrize(("path", "released"), cases)


def in_any_release(section, key):
    return sorted({name for release in RELEASES.values() for name in release[section][key]})


def breaks(function, released):
    """The ways in which a call that suited the `released` parameters could now fail or differ."""
    now = inspect.signature(function).parameters
    before = [line.split(" ", 2) for line in released]
    for position, (name, kind, default) in enumerate(before):
        default = NEW_DEFAULTS.get((name, default), default)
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


@each("names")
def test_a_name_keeps_its_parameters_and_members(path, released):
    module, name = path.split(":")
    thing = getattr(import_module(module), name)
    assert name in import_module(module).__all__
    if released.get("parameters"):
        assert not list(breaks(thing, released["parameters"]))
    for member, parameters in released.get("members", {}).items():
        annotated = any(member in inspect.get_annotations(base) for base in thing.__mro__)
        assert annotated or hasattr(thing, member), member
        if parameters:
            assert not list(breaks(getattr(thing, member), parameters)), member


@each("documented_paths")
def test_a_documented_path_still_imports(path, released):
    assert [name for name in released if not hasattr(import_module(path), name)] == []


@each("flags")
def test_a_command_keeps_its_flags(path, released):
    parser = argparse.ArgumentParser()
    import_module(f"simcover.cli.{path}").add_arguments(parser)
    for flag, before in released.items():
        action = parser._option_string_actions[flag]
        assert action.nargs == before["nargs"], flag
        assert set(before["choices"] or ()) <= set(action.choices or before["choices"] or ())
        default = NEW_DEFAULTS.get((action.dest, before["default"]), before["default"])
        assert default in (repr(action.default), str(action.default)), flag


@pytest.mark.parametrize(
    "words",
    ["analyze data.csv", "compare data.csv --best min", "explore mm1 --set rho=0.5"],
    ids=lambda words: words.split()[0],
)
def test_json_keeps_its_keys(words, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    shutil.copy(FIXTURES / "release-0.2.0/data.csv", tmp_path)
    assert main([*words.split(), "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    for path in in_any_release("json_keys", words.split()[0]):
        part = printed
        for key in path.split("."):
            part = (part[0] if isinstance(part, list) else part)[key]


@each("registry")
def test_the_registry_keeps_its_names(path, released):
    assert set(released) <= set(getattr(registry, path))


@pytest.mark.filterwarnings("ignore:own is not")
def test_methods_and_baselines_keep_their_names():
    run = MM1(0.5).sample(1, 3000, seed=1)[0]
    for method in {name for release in RELEASES.values() for name in release["methods"]}:
        assert simcover.analyze(run, method=method)[0].method == method
    plugins = {
        "interval": lambda x, level: (0, 1),
        "variance": lambda x: 1.0,
        "sequential": lambda draw, level, precision: (0, draw(2).sum()),
    }
    for kind, plugin in plugins.items():
        names = in_any_release("baselines", kind)
        scenario = Scenario(MM1(0.5), 3000, precision=0.5 if kind == "sequential" else None)
        result = simcover.benchmark(
            {"own": plugin}, suite=scenario, baselines=names, replications=2, cores=1
        )
        assert set(result.scores["estimator"]) == {"own", *names}


@each("suites")
def test_a_suite_keeps_its_scenarios_and_a_seed_its_paths(path, released):
    scenarios = SUITES[path].scenarios
    assert [scenario.name for scenario in scenarios] == released
    for scenario in scenarios:
        columns = scenario.process.sample_columns(3, 50, seed=1, name="fixture")
        contents = b"".join(column.tobytes() for column in columns if column is not None)
        keys = [f"{path}/{scenario.label}"]
        if path in RELEASES["0.1.0"]["suites"]:
            keys.append(scenario.label)  # its record does not name the suite
        recorded = {each["paths"].get(key) for each in RELEASES.values() for key in keys}
        assert recorded - {None} == {hashlib.sha256(contents).hexdigest()[:16]}


@pytest.mark.parametrize("version", RELEASES)
def test_a_stored_benchmark_opens_with_its_numbers(version):
    folder = FIXTURES / f"release-{version}/benchmark"
    result = simcover.load(folder)
    for name in "leaderboard", "scores":
        stored = pd.read_csv(folder / f"{name}.csv").select_dtypes("number")
        loaded = getattr(result, name)[stored.columns]
        pd.testing.assert_frame_equal(loaded, stored, check_dtype=False)
    assert "two_errors" in repr(result)


@pytest.mark.parametrize("stored", sorted(FIXTURES.glob("*/analyze")), ids=lambda f: f.parent.name)
def test_a_stored_report_is_replaced_by_one_with_its_files_and_numbers(stored, tmp_path):
    out = shutil.copytree(stored, tmp_path / "out")
    assert main(["analyze", str(stored.with_name("data.csv")), "--out", str(out)]) == 0
    assert {file.name for file in stored.iterdir()} <= {file.name for file in out.iterdir()}
    (table,) = stored.glob("*.csv")
    before = pd.read_csv(table).select_dtypes("number")
    pd.testing.assert_frame_equal(pd.read_csv(out / table.name)[before.columns], before)
