"""simcover works however Python and its libraries were installed, and however it was cloned."""

import os
import shutil
import subprocess
import sys
import sysconfig
import tomllib
from pathlib import Path

import pytest

from simcover._runtime import storage
from simcover._runtime.user_modules import is_users_file

ROOT = Path(__file__).parents[1]
IN_WORKERS = """
import os, warnings, numpy, mine
from simcover._runtime.user_modules import user_files
from simcover._runtime.workers import in_parallel

warnings.simplefilter("error")
with in_parallel(mine.work, [()] * 2, 2, ordered=True) as results:
    assert os.getpid() not in list(results)
print(*(file.name for file in user_files()))
"""
MINE = """
import os, numpy
def work():
    numpy.mean([1])
    return os.getpid()
"""


def users_files(python, folder, **environment):
    """Run a user's function on two workers, and return the files that are taken for the user's."""
    (folder / "mine.py").write_text(MINE)
    done = subprocess.run(
        [python, "-c", IN_WORKERS],
        cwd=folder,
        env=os.environ | environment,
        capture_output=True,
        text=True,
        timeout=200,
    )
    assert done.returncode == 0, done.stderr[-2000:]
    return done.stdout.split()


@pytest.mark.skipif(os.name != "posix", reason="needs symbolic links")
def test_libraries_on_pythonpath_and_a_linked_prefix_are_not_the_users_code(tmp_path):
    target = tmp_path / "target"  # as pip install --target lays it out
    target.mkdir()
    for entry in Path(sysconfig.get_path("purelib")).iterdir():
        (target / entry.name).symlink_to(entry)
    prefix = tmp_path / "prefix"
    prefix.symlink_to(sys.base_prefix)
    # As with Homebrew, the prefix is a link, and modules are imported from where it leads.
    path = os.pathsep.join([str(target), str(Path(os.__file__).resolve().parent)])
    found = users_files(sys.executable, tmp_path, PYTHONPATH=path, PYTHONHOME=str(prefix))
    assert found == ["mine.py"]


def test_only_the_files_that_an_installer_recorded_are_installed(tmp_path):
    (tmp_path / "library-1.0.dist-info").mkdir()
    (tmp_path / "library-1.0.dist-info/RECORD").write_text(
        "library/__init__.py,sha256=x,1\nsingle.py,,\nspace/theirs/a.py,,\n../../bin/tool,,\n"
    )
    (tmp_path / "project.egg-info").mkdir()  # an editable install leaves this in a user's folder
    (tmp_path / "project.egg-info/SOURCES.txt").write_text("project/model.py\n")
    installed = "library/__init__.py", "single.py", "space/theirs/a.py", "x/site-packages/b.py"
    own = "mine.py", "project/model.py", "library_of_mine/a.py", "space/mine/a.py"
    assert [name for name in installed if is_users_file(str(tmp_path / name))] == []
    assert [name for name in own if not is_users_file(str(tmp_path / name))] == []


@pytest.mark.skipif(not shutil.which("git"), reason="needs Git")
def test_a_clone_that_converts_line_endings_keeps_its_checksums(tmp_path):
    source, clone = tmp_path / "source", tmp_path / "clone"
    stored = "results/pipeline", "tests/fixtures/release-0.2.0/analyze"
    for folder in stored:
        shutil.copytree(ROOT / folder, source / folder, ignore=shutil.ignore_patterns(".*"))
    for file in ".gitattributes", "__init__.py":
        shutil.copy(ROOT / file, source)
    # Inside a Git hook, these would point at the real repository.
    environment = {name: value for name, value in os.environ.items() if name[:4] != "GIT_"}
    settings = "-c core.autocrlf=true -c user.name=test -c user.email=test -c commit.gpgsign=false"
    for words in "init", "add .", "commit -m test", "clone . ../clone":
        command = ["git", *settings.split(), *words.split()]
        subprocess.run(command, cwd=source, env=environment, check=True, capture_output=True)
    assert [folder for folder in stored if not storage.is_intact(clone / folder)] == []
    assert b"\r" not in (clone / "__init__.py").read_bytes()


def test_the_lowest_versions_are_those_that_are_declared():
    script = ROOT / ".ci/lowest_versions.py"
    pins = subprocess.check_output([sys.executable, script], text=True).split()
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    declared = project["dependencies"] + project["optional-dependencies"]["parquet"]
    assert [pin.replace("==", ">=") for pin in pins] == declared
