import os
import platform
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


def python(*words, **options):
    done = subprocess.run([sys.executable, *words], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_help_loads_no_heavy_library():
    script = "import sys, simcover.cli.main; print({'numpy', 'numba', 'pandas'} & set(sys.modules))"
    assert python("-c", script).strip() == "set()"


def test_a_wheel_works_from_any_folder_with_nowhere_to_cache(tmp_path):
    shutil.copytree(
        ROOT,
        tmp_path / "source",
        ignore=shutil.ignore_patterns(".*", "__pycache__", "results", "build", "*.egg-info"),
    )
    python(
        "-c",
        "from setuptools import build_meta; build_meta.build_wheel('..')",
        cwd=tmp_path / "source",
    )
    site = tmp_path / "site"
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(site)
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
    assert "Matejcik: 173 of 175" in python(
        "-m", "simcover", "reproduce", "matejcik", "--size", "quick", **options
    )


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
