import re
import runpy
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = {page.name: page for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]}
RUN_ELSEWHERE = {
    "clinic.md",
    "README.md",
    "estimators.md",
    "explore.md",
    "processes.md",
    "tutorial.md",
}


def run_blocks(name):
    names = {"__name__": "manual"}
    for block in re.findall(r"```python\n(.*?)```", PAGES[name].read_text("utf-8"), re.DOTALL):
        exec(block, names)
    return names


def test_the_tutorial_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert "my_interval" in set(run_blocks("tutorial.md")["result"].leaderboard["estimator"])
    assert (tmp_path / "comparison/report.html").exists()


def test_the_clinic_gives_the_answer_that_its_page_states(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(ROOT / "examples/clinic_logs.py"), run_name="__main__")
    found = run_blocks("clinic.md")["result"]
    ends = f"between {found.low:.1f} and {found.high:.1f}"
    stated = f"{found.estimate:.1f} minutes, and at 95% confidence {ends}"
    assert stated in PAGES["clinic.md"].read_text("utf-8")


def test_the_other_examples_do_what_they_say():
    names = run_blocks("processes.md")
    assert (names["again"][0] == names["x"][17]).all()
    assert run_blocks("estimators.md")["result"].reached
    assert run_blocks("explore.md")["snapshot"].message == "Best: servers=3."
    assert run_blocks("README.md")["ci"].low.shape == (1000,)


@pytest.mark.parametrize(
    "name",
    [
        name
        for name, page in PAGES.items()
        if name not in RUN_ELSEWHERE and "```python" in page.read_text("utf-8")
    ],
)
def test_a_pages_python_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run_blocks(name)


def test_the_worked_example_is_the_file_that_runs():
    source = (ROOT / "studies/papers/flegal_jones/paper.py").read_text("utf-8")
    assert f"```python\n{source}```" in PAGES["any-paper.md"].read_text("utf-8")


def test_the_table_of_methods_is_current():
    page = runpy.run_path(str(ROOT / "docs/method_tables.py"))["page"]()
    assert PAGES["methods.md"].read_text("utf-8") == page, "run make docs"


@pytest.mark.parametrize("name", PAGES)
def test_links_lead_somewhere(name):
    page = PAGES[name]
    prose = re.sub(r"```python\n.*?```", "", page.read_text("utf-8"), flags=re.DOTALL)
    for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]
