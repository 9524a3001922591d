"""Telling a user's own code from installed libraries."""

import csv
import os
import site
import sys
import sysconfig
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any, TypeGuard

_PACKAGE = Path(__file__).parent.parent
LAYERS = (
    "_runtime",
    "analysis",
    "cli",
    "estimators",
    "exploration",
    "presentation",
    "processes",
    "studies",
)
_LIBRARY_PATHS = [
    *(Path(sysconfig.get_path(name)) for name in ("stdlib", "purelib", "platlib", "scripts")),
    Path(sys.base_exec_prefix, "DLLs"),  # the compiled standard modules, on Windows
    *map(Path, site.getsitepackages()),
    Path(site.getusersitepackages()),
    # In a clone, the examples and tests lie inside the package's folder, but are a user's code.
    *(_PACKAGE / name for name in (*LAYERS, "__init__.py", "__main__.py")),
]
_RESOLVED_PATHS = {path.resolve() for path in _LIBRARY_PATHS}
_PREFIXES = tuple(f"{path}{os.sep if path.is_dir() else ''}" for path in _LIBRARY_PATHS)
_LIBRARY_FOLDER_NAMES = {"site-packages", "dist-packages"}


def is_users_file(file: Any) -> TypeGuard[str]:
    # The prefixes settle nearly every file, without touching the disk.
    if not isinstance(file, str) or file.startswith((*_PREFIXES, "<frozen")):
        return False
    return not _is_installed(file)


@cache
def _is_installed(file: str) -> bool:
    """Whether it is a library's file that is reached through a symbolic link or PYTHONPATH."""
    path = Path(file)
    if not path.is_absolute():  # such as "<stdin>"
        return False
    if _LIBRARY_FOLDER_NAMES.intersection(path.parts):
        return True
    if any(path.relative_to(root).as_posix() in _recorded_files(root) for root in path.parents):
        return True
    resolved = path.resolve()
    return not _RESOLVED_PATHS.isdisjoint([resolved, *resolved.parents])


@cache
def _recorded_files(folder: Path) -> set[str]:
    """The files that an installer put in `folder`, as with ``pip install --target``."""
    files = set()
    with suppress(OSError, ValueError, csv.Error):
        for record in folder.glob("*.dist-info/RECORD"):
            rows = csv.reader(record.read_text(encoding="utf-8").splitlines())
            files.update(row[0] for row in rows if row)
    return files


def is_users_module(module: Any) -> bool:
    """A notebook's `__main__` has no file, but is the user's too."""
    namespace = getattr(module, "__dict__", {})
    file = namespace.get("__file__")
    return is_users_file(file) if file else namespace.get("__name__") == "__main__"


def is_users_class(kind: type) -> bool:
    return is_users_module(sys.modules.get(kind.__module__))


def user_modules() -> dict[str, ModuleType]:
    """The user's modules that are loaded, by name."""
    loaded = list(sys.modules.items())
    return {name: m for name, m in loaded if isinstance(m, ModuleType) and is_users_module(m)}


def user_files() -> list[Path]:
    """The files of the user's modules that are loaded."""
    files = {vars(module).get("__file__") for module in user_modules().values()}
    return sorted(Path(file) for file in files if file and Path(file).is_file())
