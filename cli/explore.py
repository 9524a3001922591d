"""simcover explore"""

import argparse
import json
import shutil
import signal
import time
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from pathlib import Path

from .._runtime import storage
from .._runtime.checks import InputError
from .._runtime.interrupts import interrupts_held, interrupts_watched
from ..exploration import Explorer, Snapshot
from ..exploration.built_in import BUILT_IN
from ..exploration.stored import DataFolder, Search
from .explore_goal import procedure
from .live import Display, range_plot
from .output import say
from .user_code import load_object

_SAVE_SECONDS = 5.0
_WORK_PER_SAVE = 10
"""A slow save delays the next one, so that saving takes under a tenth of the time."""
_GOAL_NOT_REACHED, _INTERRUPTED = 3, 130
_MAX_FILES_NAMED = 5


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "Ctrl-C prints the result so far. The data are kept, so running the command again "
        "continues from them, even with another goal."
    )
    add = parser.add_argument
    add("model", metavar="MODEL", help=f"FILE.py:FUNCTION, or one of {', '.join(BUILT_IN)}")
    add("--set", action="append", default=[], metavar="NAME=VALUE", help="fix a parameter")
    add("--response", metavar="NAME", help="which of the model's outputs")
    add("--precision", type=float, metavar="C", help="relative half-width (default: 0.1)")
    add(
        "--half-width",
        type=float,
        metavar="H",
        help="absolute half-width; if both are given, reaching either is enough",
    )
    add("--level", type=float, default=0.95, metavar="P", help="default: %(default)s")
    add(
        "--max-replications",
        type=int,
        metavar="N",
        help="at each point (default: 10,000; for one long run, 10 million values)",
    )
    add("--seed", type=int, default=0, metavar="N", help="default: %(default)s")
    add(
        "--cores",
        type=int,
        default=1,
        metavar="N",
        help="run a slow model in parallel; the result is the same",
    )
    add(
        "--out",
        type=Path,
        default=Path("explore-results"),
        metavar="DIR",
        help="for the data and the picture (default: %(default)s)",
    )
    add(
        "--resume",
        type=Path,
        metavar="FILE",
        help="continue from these data, even though the model has changed",
    )
    add(
        "--paper-rules",
        action="store_true",
        help="use MacNair and Welch's own rules, which take fewer runs and cover less",
    )
    add("--json", action="store_true", help="print the last snapshot as JSON")
    add = parser.add_argument_group("select or rank").add_argument
    add(
        "--vary",
        action="append",
        default=[],
        metavar="NAME=A,B,C",
        help="the alternatives; if repeated, every combination is one",
    )
    add("--best", choices=["min", "max"], help="whether the smallest or the largest mean is best")
    add(
        "--common-random-numbers",
        action="store_true",
        help="give the alternatives the same random numbers, and compare them in pairs",
    )
    how = (
        parser.add_argument_group("how to select (default: the best one)")
        .add_mutually_exclusive_group()
        .add_argument
    )
    how("--top", type=int, metavar="K", help="find the best K")
    how("--rank", action="store_true", help="rank them all")
    how("--kn", type=float, metavar="DELTA", help="use KN, with this indifference zone")
    add = parser.add_argument_group("fit a curve or surface").add_argument
    add(
        "--over",
        action="append",
        default=[],
        metavar="NAME=LOW:HIGH",
        help="the range of a parameter; may be repeated",
    )
    add(
        "--resolution",
        type=int,
        default=8,
        metavar="D",
        help="the maximum number of steps along an axis (default: %(default)s)",
    )


def run(args: argparse.Namespace) -> int:
    is_users = ":" in args.model or args.model.endswith(".py")
    model = load_object(args.model) if is_users else args.model
    common = args.common_random_numbers
    explorer = Explorer(model, seed=args.seed, workers=args.cores, common_random_numbers=common)
    snapshots = procedure(explorer, args)
    folder = DataFolder(args.out, model, args.model.rpartition(":")[2], args.seed, common)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with storage.locked(args.out):
        file = _restore(folder.search(), explorer, args.resume)
        picture = file.with_name(file.name.replace("data-", "picture-")).with_suffix(".png")
        with Display(picture) as display:
            say(f"Picture: {picture}", to_stderr=True)
            last, stop = _follow(
                snapshots, display, partial(folder.write, file, explorer), explorer
            )
            if last and not display.draw(last):
                warnings.warn(f"{picture} is in use, and was not updated", stacklevel=1)
    if last:
        _report(last, args.json)
    if isinstance(stop, KeyboardInterrupt):
        advice = "run the command again, with any goal, to go on"
        say(f"Interrupted. The data are in {file}; {advice}.", to_stderr=True)
        return _INTERRUPTED
    if stop:
        raise stop
    return 0 if last and last.reached else _GOAL_NOT_REACHED


def _restore(search: Search, explorer: Explorer, resume: Path | None) -> Path:
    """Load the explorer's stored data, or say why none are used. Return the file to save to."""
    if resume and search.file.exists() and not resume.samefile(search.file):
        raise InputError(
            f"this model has data of its own in {search.file}; move them, or choose another --out"
        )
    source = resume or search.file
    if resume or source.exists():
        stored = storage.read_data(source)
        try:
            explorer.restore(stored)
        except (KeyError, TypeError, AttributeError):
            raise InputError(f"{source} is damaged; move it away to start afresh") from None
        say(f"Going on from the data in {source}.", to_stderr=True)
    elif search.passed_over:
        say("Starting afresh. If an edit changed no output, --resume FILE goes on.", to_stderr=True)
        for file, objection in islice(search.passed_over.items(), _MAX_FILES_NAMED):
            say(f"  The data in {file} are kept, but not used: {objection}.", to_stderr=True)
    return search.file


def _follow(
    snapshots: Iterator[Snapshot], display: Display, save: Callable[[], None], explorer: Explorer
) -> tuple[Snapshot | None, BaseException | None]:
    """Run the procedure, saving as it goes. Return its last snapshot, and what stopped it early."""
    last = None
    next_save = time.monotonic() + _SAVE_SECONDS
    try:
        with interrupts_watched():
            for last in snapshots:
                display.update(last)
                if (started := time.monotonic()) > next_save:
                    save()
                    spent = time.monotonic() - started
                    next_save = time.monotonic() + _SAVE_SECONDS + _WORK_PER_SAVE * spent
    except (KeyboardInterrupt, InputError) as stop:
        return last, stop
    finally:
        if explorer.responses:
            with interrupts_held():  # an impatient second Ctrl-C must not cost the data
                save()
    return last, None


def _report(last: Snapshot, as_json: bool) -> None:
    if as_json:
        summary = {
            "message": last.message,
            "done": last.done,
            "reached": last.reached,
            "fit": None if last.fit is None else str(last.fit),
            "rows": [row._asdict() for row in last.rows],
            "differences": [pair._asdict() for pair in last.differences],
            "tiers": last.tiers,
            "notes": last.notes,
        }
        print(json.dumps(summary, indent=1, default=str))
        return
    print(range_plot(last, shutil.get_terminal_size((100, 24)).columns))
    if last.fit:
        say("Each row is a point's own interval. The picture has the fit and its pointwise band.")
