"""Keeping a workflow's output in a file, with a progress bar in its place."""

import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TextIO

_REFRESH_SECONDS = 0.2


@contextmanager
def logged(log: Path, proportion_done: Callable[[], float]) -> Iterator[None]:
    """All that this process and its children print goes to `log`."""
    with ExitStack() as stack:
        screen = stack.enter_context(open(os.dup(2), "w", encoding=sys.stderr.encoding))
        file = stack.enter_context(log.open("wb"))
        for descriptor in 1, 2:
            stack.enter_context(_redirected(descriptor, file.fileno()))
        if screen.isatty():
            stack.enter_context(_progress_bar(screen, proportion_done))
        yield


@contextmanager
def _redirected(descriptor: int, target: int) -> Iterator[None]:
    _flush()
    original = os.dup(descriptor)
    os.dup2(target, descriptor)
    try:
        yield
    finally:
        try:
            _flush()
        finally:
            os.dup2(original, descriptor)
            os.close(original)


def _flush() -> None:
    sys.stdout.flush()
    sys.stderr.flush()


@contextmanager
def _progress_bar(screen: TextIO, proportion_done: Callable[[], float]) -> Iterator[None]:
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TimeElapsedColumn

    columns = "Reproducing", BarColumn(), TaskProgressColumn(), TimeElapsedColumn()
    bar = Progress(
        *columns,
        console=Console(file=screen),
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
    )
    task = bar.add_task("", total=1)
    finished = threading.Event()

    def follow() -> None:
        while not finished.wait(_REFRESH_SECONDS):
            bar.update(task, completed=proportion_done())

    with bar:
        threading.Thread(target=follow, daemon=True).start()
        try:
            yield
        finally:
            finished.set()
