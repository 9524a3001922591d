from importlib import import_module

import pytest


@pytest.fixture
def no_figures(monkeypatch):
    monkeypatch.setattr("simcover.studies.benchmarking.report.drawing.KINDS", ())


@pytest.fixture
def no_coverage_function(monkeypatch):
    module = import_module("simcover.studies.benchmarking.benchmark")
    monkeypatch.setattr(module, "_CURVE_LEVELS", [])
