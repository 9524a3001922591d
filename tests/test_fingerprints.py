"""A fingerprint changes with every value that a user's code can read, and with nothing else."""

import sys
from types import ModuleType

import cloudpickle
import pytest

from simcover._runtime.fingerprint import all_captured_values, fingerprint

IMPORTS = """
import abc, collections, dataclasses, enum, functools, typing
import numpy as np
"""
USES_THE_CLASS = """
def plug_in(x, level):
    return Rule
"""
CLASSES = {
    "list": "class Rule: weights = [VALUE]",
    "dict": "class Rule: weights = {'a': VALUE}",
    "array": "class Rule: weights = np.array([VALUE])",
    "bytes": "class Rule: key = bytes([VALUE])",
    "object": "class Rule: weights = collections.deque([VALUE])",
    "inherited": "class Base: weights = [VALUE]\nclass Rule(Base): pass",
    "nested class": "class Rule:\n class Inner: weights = [[VALUE]]",
    "metaclass": "class Meta(type): weights = [VALUE]\nclass Rule(metaclass=Meta): pass",
    "abstract": "class Rule(abc.ABC): weights = [VALUE]",
    "generic": "class Rule(typing.Generic[typing.AnyStr], abc.ABC): weights = [VALUE]",
    "enum": "class Rule(enum.Enum): A = VALUE",
    "partial": "class Rule: f = functools.partial(max, VALUE)",
    "setter": "class Rule: p = property(None, lambda self, x, k=VALUE: k)",
    "cached property": "class Rule: p = functools.cached_property(lambda self, k=VALUE: k)",
    "cached method": "class Rule: f = functools.cache(lambda self, k=VALUE: k)",
    "dataclass": "@dataclasses.dataclass(slots=True)\nclass Rule:\n a: int\n weights = [VALUE]",
    "named tuple": "class Kind(typing.NamedTuple):\n a: int\n weights = [VALUE]\nRule = Kind(0)",
    "dict subclass": "class Kind(dict): pass\nRule = Kind()\nRule.weight = VALUE",
    "slot": "class Kind: __slots__ = 'f', 'unset'\ndef f(k=VALUE): pass\nRule = Kind()\nRule.f = f",
    "private slot beside a dict": "class Kind:\n __slots__ = '__a', '__dict__'\n"
    " def __init__(self, a): self.__a = a\nRule = Kind(VALUE)",
    "set after a dataclass's init": "@dataclasses.dataclass\nclass Kind: a: int\n"
    "Rule = Kind(0)\nRule.weights = [VALUE]",
    "function attribute": "def Rule(): pass\nRule.weights = [VALUE]",
}


def plug_in(source, value, monkeypatch, *, registered=True):
    """Define it as a notebook would. The value is in no file, so only the value can tell."""
    module = ModuleType("notebook")
    module.__file__ = "notebook.py"
    module.VALUE = value
    if registered:
        monkeypatch.setitem(sys.modules, "notebook", module)
    exec(compile(IMPORTS + source + USES_THE_CLASS, "notebook.py", "exec"), vars(module))
    return module.plug_in


@pytest.mark.parametrize("digest", [fingerprint, all_captured_values])
@pytest.mark.parametrize("kind", CLASSES)
def test_every_kind_of_attribute_counts(kind, digest, monkeypatch):
    first, again, other = (digest(plug_in(CLASSES[kind], k, monkeypatch)) for k in (1, 1, 2))
    assert first == again
    assert first != other


def test_a_class_counts_even_if_its_module_was_never_imported(monkeypatch):
    source = "class Rule:\n weights = [VALUE]\n def f(self): pass"
    made = (plug_in(source, k, monkeypatch, registered=False) for k in (1, 1, 2))
    first, again, other = map(fingerprint, made)
    assert first == again != other


def test_sending_a_class_to_a_worker_does_not_change_its_fingerprint(monkeypatch):
    function = plug_in("class Kind: weights = [VALUE]\nRule = Kind()", 1, monkeypatch)
    before = fingerprint(function)
    cloudpickle.dumps(function(None, None))
    assert fingerprint(function) == before


def test_a_generator_or_connection_in_a_class_does_not_orphan_explores_data(monkeypatch):
    source = (
        "import numpy, sqlite3\nclass Rule:\n weights = [VALUE]\n"
        " rng = numpy.random.default_rng()\n db = sqlite3.connect(':memory:')"
    )
    first, again, other = (all_captured_values(plug_in(source, k, monkeypatch)) for k in (1, 1, 2))
    assert first == again != other


def test_a_closure_may_have_an_unassigned_variable():
    def closure(assign):
        def plug_in(x):
            return late

        if assign:
            late = None
        return plug_in

    assert fingerprint(closure(False)) == fingerprint(closure(False))
    assert fingerprint(closure(False)) != fingerprint(closure(True))
