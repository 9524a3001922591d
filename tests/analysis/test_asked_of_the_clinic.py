"""The worked example says what the program does."""

import re
import runpy
from pathlib import Path

import pytest

from simcover import analyze

ROOT = Path(__file__).parents[2]


def test_the_manuals_answer_is_the_programs(tmp_path, monkeypatch):
    pytest.importorskip("simpy")
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(ROOT / "examples/clinic_logs.py"), run_name="__main__")
    page = (ROOT / "docs/clinic.md").read_text("utf-8")
    names = {}
    exec(re.findall(r"```python\n(.*?)```", page, re.DOTALL)[0], names)
    found = names["result"]
    assert f"it is {found.estimate:.1f} minutes" in page
    assert f"between {found.low:.1f} and {found.high:.1f}" in page
    assert analyze(names["patients"], quantile=0.9)[1].high == found.high
