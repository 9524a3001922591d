"""Record a release's interface and stored data: python tests/record_release.py

Run it with a Python that imports the release. It writes tests/fixtures/release-VERSION/, and the
tests check every such folder from then on.
"""

import argparse
import hashlib
import inspect
import json
import os
import shutil
import subprocess
import sys
import tempfile
from importlib import import_module
from pathlib import Path

import simcover
from simcover.estimators.registry import METHODS, PROCEDURES
from simcover.processes import MM1
from simcover.studies.benchmarking import Scenario
from simcover.studies.benchmarking.suites import SUITES

FIXTURES = Path(__file__).parent / "fixtures"
PUBLIC_MODULES = [
    "simcover",
    "simcover.analysis",
    "simcover.estimators",
    "simcover.exploration",
    "simcover.processes",
    "simcover.studies.analysis",
    "simcover.studies.benchmarking",
    "simcover.studies.exploration",
    "simcover.studies.figures",
]
# The manual shows these paths. They must stay importable, but their members are not public.
DOCUMENTED_PATHS = {
    "simcover": ["__version__"],
    "simcover.estimators.entry": ["MethodEntry"],
    "simcover.estimators.estimands": [
        *("Estimand", "Mean", "Quantile", "Ratio", "ShareAbove", "TimeAverage")
    ],
    "simcover.estimators.registry": ["ENTRIES", "METHODS", "PROCEDURES"],
    "simcover.estimators.runs": ["Layout", "Runs"],
    "simcover.studies.benchmarking.suites": ["SUITES"],
    "simcover.studies.engine": ["Experiment"],
}
COMMANDS = "reproduce", "benchmark", "analyze", "compare", "explore"
JSON_COMMANDS = "analyze data.csv", "compare data.csv --best min", "explore mm1 --set rho=0.5"
DATA = "scenario,x\n" + "".join(f"{'ab'[i % 2]},{i * 7 % 11 + i % 2}\n" for i in range(20))
PLUG_INS = {
    "interval": lambda x, level: (0, 1),
    "variance": lambda x: 1.0,
    "sequential": lambda draw, level, precision: (0, draw(2).sum()),
}
MODEL_WITH_A_CLASS = '''import numpy as np


class Shop:
    """Its attributes are of many kinds, since the name of its stored data depends on them."""

    servers = 2
    kinds = ("walk-in", "booked")
    rates = [1.0, 2.0]
    prices = {"walk-in": 3}
    weights = np.array([0.25, 0.75])

    @property
    def mean(self):
        return float(self.weights @ self.rates) / self.servers


def shop(rng):
    return {"wait": rng.exponential(Shop().mean)}
'''
STORED = {
    "analyze": "analyze data.csv",
    "benchmark": "benchmark plugin.py:two_errors --suite terminating --replications 40 "
    "--baselines t_interval,willink --cores 1",
    "explore-built-in": "explore mm1 --set rho=0.5",
    "explore-class": "explore model_with_a_class.py:shop",
    "explore-user": "explore model.py:shop --set servers=2 --response wait",
    "reproduce": "reproduce matejcik --cores 1",
}


def parameters(function):
    """A line for each: its name, its kind and its default."""
    try:
        found = inspect.signature(function).parameters.values()
    except ValueError:  # a built-in, such as an exception
        return None
    return [f"{each.name} {each.kind.name.lower()} {default(each)}" for each in found]


def default(parameter):
    if parameter.default is parameter.empty:
        return "required"
    is_plain = isinstance(parameter.default, str | int | float | tuple | None)
    return repr(parameter.default) if is_plain else "given"


def members(kind):
    """The public members that simcover defines, with the parameters of those that are methods."""
    bases = [base for base in kind.__mro__ if base.__module__.startswith("simcover")]
    names = {name for base in bases for name in (*vars(base), *inspect.get_annotations(base))}
    found = {name: getattr(kind, name, None) for name in sorted(names) if name[0] != "_"}
    return {
        name: parameters(member) if inspect.isroutine(member) and callable(member) else None
        for name, member in found.items()
    }


def public_names():
    names = {}
    for module in map(import_module, PUBLIC_MODULES):
        for name in module.__all__:
            thing = getattr(module, name)
            record = {"parameters": parameters(thing)} if callable(thing) else {}
            if inspect.isclass(thing):
                record["members"] = members(thing)
            names[f"{module.__name__}:{name}"] = record
    return names


def flags(command):
    parser = argparse.ArgumentParser(add_help=False)
    import_module(f"simcover.cli.{command}").add_arguments(parser)
    return {
        flag: {
            "nargs": action.nargs,
            "choices": list(action.choices) if action.choices else None,
            "default": (str if isinstance(action.default, Path) else repr)(action.default),
        }
        for flag, action in parser._option_string_actions.items()
    }


def run(words, folder):
    command = [sys.executable, "-m", "simcover", *words.split()]
    return subprocess.check_output(command, cwd=folder)


def key_paths(value, prefix=""):
    """Such as "rows.low". A list is represented by its first item."""
    if isinstance(value, list) and value:
        yield from key_paths(value[0], prefix)
    elif isinstance(value, dict):
        for key, inner in value.items():
            yield prefix + key
            yield from key_paths(inner, f"{prefix}{key}.")


def accepted(names, call):
    """The names for which `call` raises no InputError."""
    for name in names:
        try:
            call(name)
        except simcover.InputError:
            continue
        yield name


def methods():
    series = MM1(0.5).sample(1, 3000, seed=1)[0]
    return list(accepted(METHODS, lambda name: simcover.analyze(series, method=name)))


def baselines(kind):
    scenario = Scenario(MM1(0.5), 3000, precision=0.5 if kind == "sequential" else None)

    def benchmark(name):
        own = {"own": PLUG_INS[kind]}
        simcover.benchmark(own, suite=scenario, baselines=[name], replications=2, cores=1)

    return list(accepted(PROCEDURES if kind == "sequential" else METHODS, benchmark))


def path_digest(process):
    """A digest of the values, and of any times or denominators, that seed 1 gives."""
    columns = process.sample_columns(3, 50, seed=1, name="fixture")
    contents = b"".join(column.tobytes() for column in columns if column is not None)
    return hashlib.sha256(contents).hexdigest()[:16]


def interface(scratch):
    printed = {words.split()[0]: run(f"{words} --json", scratch) for words in JSON_COMMANDS}
    return {
        "names": public_names(),
        "documented_paths": DOCUMENTED_PATHS,
        "flags": {command: flags(command) for command in COMMANDS},
        "json_keys": {name: list(key_paths(json.loads(text))) for name, text in printed.items()},
        "registry": {"METHODS": list(METHODS), "PROCEDURES": list(PROCEDURES)},
        "methods": methods(),
        "baselines": {kind: baselines(kind) for kind in PLUG_INS},
        "suites": {name: [one.name for one in suite.scenarios] for name, suite in SUITES.items()},
        "paths": {
            f"{name}/{one.label}": path_digest(one.process)
            for name, suite in SUITES.items()
            for one in suite.scenarios
        },
    }


def record(target, scratch):
    os.environ["SIMCOVER_CACHE"] = str(scratch / "cache")
    inputs = scratch / "inputs"
    inputs.mkdir()
    for name in "model.py", "plugin.py":
        shutil.copy(FIXTURES / "release-0.1.0" / name, inputs)
    (inputs / "model_with_a_class.py").write_text(MODEL_WITH_A_CLASS)
    (inputs / "data.csv").write_text(DATA)
    (inputs / "interface.json").write_text(json.dumps(interface(inputs), indent=1) + "\n")
    for folder, words in STORED.items():
        run(f"{words} --out {folder}", inputs)
    left_out = shutil.ignore_patterns(".simcover", "__pycache__", "explore-results")
    shutil.copytree(inputs, target, ignore=left_out)


if __name__ == "__main__":
    folder = FIXTURES / f"release-{simcover.__version__}"
    if folder.exists():
        sys.exit(f"{folder} exists, and a recorded release is never changed")
    with tempfile.TemporaryDirectory() as temporary:
        record(folder, Path(temporary))
