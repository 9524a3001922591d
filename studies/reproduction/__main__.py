import gc
import signal
import sys

# Writes are atomic, so Ctrl-C may simply end the job, with no traceback even during shutdown.
signal.signal(signal.SIGINT, signal.SIG_DFL)
gc.set_threshold(50_000)  # the collector would otherwise take a fifth of the import time

from .steps import main  # noqa: E402

main(*sys.argv[1:])
gc.freeze()  # so that shutting down collects nothing
