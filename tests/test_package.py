import ast
import os
import platform
import re
import shutil
import subprocess
import sys
import tarfile
import tomllib
import zipfile
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest

from simcover._runtime.user_modules import LAYERS

ROOT = Path(__file__).parents[1]
SHIPPED = *LAYERS, "benchmarks", "docs", "examples", "profiles", "results", "tests", "Snakefile"


def python(*words, **options):
    done = subprocess.run([sys.executable, *words], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_help_loads_no_heavy_library():
    script = "import sys, simcover.cli.main; print({'numpy', 'numba', 'pandas'} & set(sys.modules))"
    assert python("-c", script).strip() == "set()"


def test_every_library_that_is_imported_is_declared():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    extras = project["optional-dependencies"]
    needs = project["dependencies"] + extras["parquet"] + extras["pipeline"]
    declared = {re.match(r"[\w-]+", need)[0] for need in needs}
    files = (file for layer in LAYERS for file in (ROOT / layer).rglob("*.py"))
    imported = set()
    for node in (node for file in files for node in ast.walk(ast.parse(file.read_bytes()))):
        if isinstance(node, ast.Import):
            imported |= {alias.name.partition(".")[0] for alias in node.names}
        elif isinstance(node, ast.ImportFrom) and not node.level:
            imported.add(node.module.partition(".")[0])
    homes = packages_distributions()
    libraries = {
        homes[name][0].lower() for name in imported - sys.stdlib_module_names - {"simcover"}
    }
    assert {library.replace("_", "-") for library in libraries} <= declared


def build(kind, source):
    python("-c", f"from setuptools import build_meta; build_meta.build_{kind}('..')", cwd=source)


def files_in(folder):
    return {file.relative_to(folder) for file in folder.rglob("*") if file.is_file()}


def test_the_source_distribution_is_whole_and_its_wheel_works_with_nowhere_to_cache(tmp_path):
    source = tmp_path / "source"
    ignored = shutil.ignore_patterns(
        ".*", "__pycache__", "build", "dist", "reproduced", "*.egg-info"
    )
    shutil.copytree(ROOT, source, ignore=ignored)
    needed = {file for file in files_in(source) if file.parts[0] in SHIPPED}
    build("sdist", source)
    with tarfile.open(next(tmp_path.glob("*.tar.gz"))) as archive:
        archive.extractall(tmp_path / "unpacked", filter="data")
    (unpacked,) = (tmp_path / "unpacked").iterdir()
    assert needed - files_in(unpacked) == set()

    build("wheel", unpacked)
    site = tmp_path / "site"
    zipfile.ZipFile(next(tmp_path.glob("unpacked/*.whl"))).extractall(site)
    # Files where numba wants folders, since permissions would not stop root.
    for package in list(site.rglob("__init__.py")):
        package.with_name("__pycache__").touch()
    nowhere = str(site / "simcover/__pycache__")
    options = {
        "cwd": tmp_path,
        "env": os.environ
        | {
            "PYTHONPATH": str(site),
            "XDG_CACHE_HOME": nowhere,
            "MPLCONFIGDIR": str(tmp_path / "mpl"),
        },
    }
    script = (
        "import simcover, simcover.processes as p; print(p.Step().sample(1, 1).size, "
        "simcover.__file__)"
    )
    assert python("-c", script, **options).startswith(f"1 {site}")
    options["env"]["XDG_CACHE_HOME"] = str(tmp_path / "cache")  # Snakemake needs one
    assert "Matejcik: " in python(
        "-m", "simcover", "reproduce", "matejcik", "--size", "quick", **options
    )
    assert "matejcik,4," in (tmp_path / "results/cells.csv").read_text("utf-8")


@pytest.mark.skipif(platform.machine() not in ("x86_64", "AMD64"), reason="names an x86 processor")
def test_avx2_gives_the_same_bits(tmp_path):
    script = """
import hashlib
from simcover import estimators as e, processes as p
for process in p.MM1(0.9), p.LognormalAR1(0.9):
    x = process.sample(11, 1003, seed=1)
    for values in x, e.batch_means(x).low, e.geyer(x).low:
        print(hashlib.sha256(values.tobytes()).hexdigest())
"""
    older = {
        "NUMBA_CPU_NAME": "haswell",
        "NUMBA_CPU_FEATURES": "",
        "NUMBA_CACHE_DIR": str(tmp_path),
    }
    assert python("-c", script, env=os.environ | older) == python("-c", script)
