from importlib import import_module
from types import SimpleNamespace

import pytest

from simcover._runtime import user_modules


@pytest.fixture
def no_figures(monkeypatch):
    monkeypatch.setattr("simcover.studies.benchmarking.report.drawing.KINDS", ())


@pytest.fixture
def no_coverage_function(monkeypatch):
    module = import_module("simcover.studies.benchmarking.benchmark")
    monkeypatch.setattr(module, "_CURVE_LEVELS", [])


@pytest.fixture
def no_new_user_modules(monkeypatch):
    """Search the thousands of loaded modules for the user's once, not many times in each study."""
    monkeypatch.setattr(user_modules, "sys", SimpleNamespace(modules=user_modules.user_modules()))
