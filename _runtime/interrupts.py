"""Making sure that Ctrl-C is neither lost nor mistaken for an error."""

import _thread
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_pressed = False


def raise_if_interrupted() -> None:
    """Raise KeyboardInterrupt if Ctrl-C was pressed inside `interrupts_watched`."""
    if _pressed:
        raise KeyboardInterrupt from None


def reraise_if_interrupt(error: BaseException) -> None:
    """Raise the KeyboardInterrupt that caused `error`, if one did.

    Numba turns a Ctrl-C into a SystemError, which must not count as a failure of a user's function.
    """
    chain = [error]
    while (cause := chain[-1].__cause__) is not None and cause not in chain:
        if isinstance(cause, KeyboardInterrupt):
            raise cause from None
        chain.append(cause)


@contextmanager
def interrupts_held() -> Iterator[None]:
    """Defer Ctrl-C until the block ends. Processes started inside it begin with it blocked."""
    handler = signal.getsignal(signal.SIGINT)
    presses = []
    # The mask covers this thread alone, and Python handles here what any other thread receives.
    swap = callable(handler) and threading.current_thread() is threading.main_thread()
    if swap:
        signal.signal(signal.SIGINT, lambda *_: presses.append(True))
    posix = sys.platform != "win32"
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT]) if posix else ()
    try:
        yield
    finally:
        if posix:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        if swap:
            signal.signal(signal.SIGINT, handler)
        if presses:
            signal.raise_signal(signal.SIGINT)


def on_interrupt(handler: "signal._HANDLER") -> None:
    """Install a handler for Ctrl-C, even in a process that began with the signal blocked."""
    signal.signal(signal.SIGINT, handler)
    if sys.platform != "win32":
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])


@contextmanager
def interrupts_watched() -> Iterator[None]:
    """Turn any error that follows a Ctrl-C into KeyboardInterrupt, since libraries disguise it."""
    global _pressed
    report = sys.unraisablehook

    def interrupt(*_: object) -> None:
        global _pressed
        _pressed = True
        raise KeyboardInterrupt

    def press_again(lost: "sys.UnraisableHookArgs") -> None:
        # Python drops what is raised in a destructor or in a callback from C, such as LLVM's.
        if lost.exc_type is KeyboardInterrupt:
            threading.Timer(0.01, _thread.interrupt_main).start()
        else:
            report(lost)

    # A job that a shell put in the background is meant to ignore Ctrl-C.
    before = signal.getsignal(signal.SIGINT)
    signal.signal(signal.SIGINT, interrupt if callable(before) else before)
    sys.unraisablehook = press_again
    try:
        yield
    except (Exception, SystemExit):
        raise_if_interrupted()
        raise
    finally:
        _pressed = False
        sys.unraisablehook = report
        signal.signal(signal.SIGINT, before)
