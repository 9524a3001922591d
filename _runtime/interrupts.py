"""Making sure that Ctrl-C is neither lost nor taken for a fault."""

import _thread
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_pressed = False


def raise_if_interrupted() -> None:
    """Inside `interrupts_watched`, after a library has turned a Ctrl-C into something else."""
    if _pressed:
        raise KeyboardInterrupt from None


def reraise_if_interrupt(error: BaseException) -> None:
    """Numba turns a Ctrl-C into a SystemError, which must not count as the failure of a user's
    function."""
    chain = [error]
    while (cause := chain[-1].__cause__) is not None and cause not in chain:
        if isinstance(cause, KeyboardInterrupt):
            raise cause from None
        chain.append(cause)


@contextmanager
def interrupts_held() -> Iterator[None]:
    """Put Ctrl-C off until the block ends. Processes started inside it begin with it blocked."""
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
    """Handle Ctrl-C so from now on, even in a process that began with it blocked."""
    signal.signal(signal.SIGINT, handler)
    if sys.platform != "win32":
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])


@contextmanager
def interrupts_watched() -> Iterator[None]:
    """Any error after a Ctrl-C, whatever a library made of it, leaves as KeyboardInterrupt."""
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
