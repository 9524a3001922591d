"""Keeping a workflow's output in a file, with a progress bar in its place."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from pathlib import Path
from typing import TextIO

_REFRESHES_PER_SECOND = 5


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


def _progress_bar(screen: TextIO, proportion_done: Callable[[], float]) -> AbstractContextManager:
    from rich.console import Console
    from rich.live import Live
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TimeElapsedColumn

    bar = Progress("Reproducing", BarColumn(), TaskProgressColumn(), TimeElapsedColumn())
    task = bar.add_task("", total=1)

    def updated() -> Progress:
        bar.update(task, completed=proportion_done())
        return bar

    return Live(
        get_renderable=updated,
        refresh_per_second=_REFRESHES_PER_SECOND,
        console=Console(file=screen),
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
    )
