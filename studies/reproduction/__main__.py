import signal
import sys

# Writes are atomic, so Ctrl-C may simply end the job, with no traceback even during shutdown.
signal.signal(signal.SIGINT, signal.SIG_DFL)

from ..._runtime.collector import reduce_garbage_collection  # noqa: E402

reduce_garbage_collection()

from .steps import main  # noqa: E402

main(*sys.argv[1:])
