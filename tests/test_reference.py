"""Every public name explains its arguments, and its example runs."""

import doctest
import enum
import inspect
import re
from importlib import import_module

import pytest

from simcover.estimators.registry import ENTRIES

MODULES = [
    "simcover",
    "simcover.estimators",
    "simcover.processes",
    "simcover.studies.analysis",
    "simcover.studies.benchmarking",
    "simcover.studies.exploration",
    "simcover.studies.figures",
]
PUBLIC = {
    name: getattr(module, name) for module in map(import_module, MODULES) for name in module.__all__
}
FUNCTIONS = {name: thing for name, thing in PUBLIC.items() if inspect.isfunction(thing)}


def callables(name):
    """The name itself, and for a class the public methods that simcover gives it."""
    thing = PUBLIC[name]
    if not inspect.isclass(thing):
        return [thing]
    if issubclass(thing, enum.Enum | BaseException):
        return []
    methods = inspect.getmembers(thing, inspect.isfunction)
    return [thing, *(method for label, method in methods if not label.startswith("_"))]


def described(thing):
    lines = re.findall(r"^([\w*\\, ]+?)(?: : .*)?$", inspect.getdoc(thing) or "", re.MULTILINE)
    return {name.strip(" *\\") for line in lines for name in line.split(",")}


def test_whatever_is_recommended_can_be_imported():
    assert {entry.name for entry in ENTRIES if entry.recommended} <= FUNCTIONS.keys()


@pytest.mark.parametrize("name", PUBLIC)
def test_every_argument_is_explained(name):
    assert PUBLIC[name].__doc__
    for thing in callables(name):
        arguments = {a for a in inspect.signature(thing).parameters if not a.startswith("_")}
        assert arguments - {"self"} <= described(thing), thing


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_says_what_it_returns_and_has_an_example(name):
    text = inspect.getdoc(FUNCTIONS[name])
    assert re.search(r"^(Returns|Yields)\n-+$", text, re.MULTILINE)
    assert ">>>" in text


@pytest.mark.parametrize("name", PUBLIC)
def test_the_examples_run(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    for example in doctest.DocTestFinder().find(PUBLIC[name], name, globs={}):
        assert runner.run(example).failed == 0
