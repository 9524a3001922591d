"""The `simcover` command. Each command is a module with `add_arguments` and `run`."""

import argparse
import io
import os
import signal
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

from .._runtime.arguments import command_line
from .._runtime.checks import InputError
from .._runtime.collector import reduce_garbage_collection
from .._runtime.interrupts import interrupts_watched
from .._runtime.terminal import plain_warnings, terminal
from .._runtime.version import __version__

_COMMANDS = {
    "reproduce": "check a paper's tables by simulation: a built-in paper, or any other",
    "benchmark": "rank your estimator against the baselines",
    "analyze": "confidence intervals for your own simulation output",
    "compare": "say which of several systems is best",
    "explore": "run a model until a statistical goal is met",
}


def program() -> NoReturn:
    reduce_garbage_collection()
    try:
        sys.exit(main())
    finally:
        # Everything is written by now, and Ctrl-C could only interrupt the workers' shutdown.
        signal.signal(signal.SIGINT, signal.SIG_IGN)


def main(argv: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):  # a terminal's code page may lack some characters
        sys.stdout.reconfigure(errors="backslashreplace")
    words = list(sys.argv[1:] if argv is None else argv)
    parser = argparse.ArgumentParser(
        prog="simcover", description="Confidence intervals for simulation output, put to the test."
    )
    parser.add_argument("--version", action="version", version=f"simcover {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    parsers = {
        name: commands.add_parser(name, help=summary, description=summary)
        for name, summary in _COMMANDS.items()
    }
    # Only the chosen command is imported, which keeps start-up short.
    name = parser.parse_args(words[:1]).command
    try:
        with interrupts_watched(), command_line(), plain_warnings():
            return _run(name, parsers[name], words[1:])
    except BrokenPipeError:
        # The reader has gone, as with `| head`; Python would complain again when it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except (InputError, OSError, MemoryError) as error:
        lines = (str(error) or "out of memory").splitlines()
        print(f"simcover {name}: error:", "\n".join(map(terminal, lines)), file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print(f"simcover {name}: interrupted", file=sys.stderr)
        return 130


def _run(name: str, parser: argparse.ArgumentParser, words: list[str]) -> int:
    command = import_module(f".{name}", __package__)
    command.add_arguments(parser)
    passes_on = "--" in words and parser.get_default("passed_on") is not None
    end = words.index("--") if passes_on else len(words)
    args = parser.parse_intermixed_args(words[:end])
    args.passed_on = words[end + 1 :]
    status = command.run(args)
    sys.stdout.flush()
    return status
