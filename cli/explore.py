"""simcover explore"""

import argparse
import ast
import json
import shutil
import signal
import time
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import Any

from .. import exploration
from .._runtime import storage
from .._runtime.checks import InputError
from .._runtime.fingerprint import fingerprint
from .._runtime.interrupts import interrupts_held, interrupts_watched
from ..exploration import Explorer, Snapshot
from ..exploration.built_in import BUILT_IN
from .live import Display, range_plot
from .output import say
from .user_code import load_object

_SAVE_SECONDS = 5.0
_GOAL_NOT_REACHED = 3


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "Ctrl-C gives the result so far. The data are kept, so run it again to go on, with any "
        "goal."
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
        help="absolute half-width; with both, either will do",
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
    add("--json", action="store_true", help="print the last snapshot as JSON")
    add = parser.add_argument_group("select or rank").add_argument
    add(
        "--vary",
        action="append",
        default=[],
        metavar="NAME=A,B,C",
        help="the alternatives; several are crossed",
    )
    add("--best", choices=["min", "max"])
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
        help="one for each parameter",
    )
    add(
        "--resolution",
        type=int,
        default=8,
        metavar="D",
        help="the most steps along an axis (default: %(default)s)",
    )


def run(args: argparse.Namespace) -> int:
    model = (
        load_object(args.model) if ":" in args.model or args.model.endswith(".py") else args.model
    )
    explorer = Explorer(model, seed=args.seed, workers=args.cores)
    snapshots = _procedure(explorer, args)
    # Named by the model's code and the seed, so that data of another version are never taken up.
    name = storage.digest(
        fingerprint(explorer.model), args.model.rpartition(":")[2], str(args.seed)
    )
    data, picture = args.out / f"data-{name}.json", args.out / f"picture-{name}.png"
    last, status, failure = None, 0, None
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with storage.locked(args.out), Display(picture) as display:
        if data.exists():
            explorer.restore(storage.read_data(data))
            say(f"Going on from the data in {data}.", to_stderr=True)
        say(f"Picture: {picture}", to_stderr=True)
        saved = time.monotonic()
        try:
            with interrupts_watched():
                for last in snapshots:
                    display.update(last)
                    if time.monotonic() > saved + _SAVE_SECONDS:
                        started = time.monotonic()
                        storage.write_data(data, explorer.to_json())
                        saved = time.monotonic() + 10 * (time.monotonic() - started)
        except KeyboardInterrupt:
            status = 130
        except InputError as error:
            failure = error
        finally:
            if explorer.responses:
                with interrupts_held():  # an impatient second Ctrl-C must not cost the data
                    storage.write_data(data, explorer.to_json())
        if last:
            display.draw(last)
    if last:
        _report(last, args.json)
    if failure:
        raise failure
    if status:
        say(
            f"Interrupted. The data are in {data}; run the command again, with any goal, to go on.",
            to_stderr=True,
        )
    return status or (0 if last and last.reached else _GOAL_NOT_REACHED)


def _report(last: Snapshot, as_json: bool) -> None:
    if as_json:
        summary = {
            "message": last.message,
            "done": last.done,
            "reached": last.reached,
            "fit": last.fit and str(last.fit),
        }
        print(
            json.dumps(
                summary | {"rows": [row._asdict() for row in last.rows]}, indent=1, default=str
            )
        )
        return
    print(range_plot(last, shutil.get_terminal_size((100, 24)).columns))
    if last.fit:
        say(
            "The rows are each point's own interval. The picture has the fit, whose band leaves "
            "out any lack of fit too small to detect."
        )


def _procedure(explorer: Explorer, args: argparse.Namespace) -> Iterator[Snapshot]:
    fixed = {name: _value(text) for name, text in map(_assignment, args.set)}
    common: dict[str, Any] = {"response": args.response, "level": args.level}
    common |= {} if args.max_replications is None else {"max_replications": args.max_replications}
    unstated = args.precision is None and args.half_width is None
    accuracy = {"precision": 0.1 if unstated else args.precision, "half_width": args.half_width}
    selecting = args.best or args.top is not None or args.rank or args.kn is not None
    if bool(args.vary) != bool(selecting) or (args.vary and not args.best):
        raise InputError("to select or rank, give both --vary NAME=A,B,C and --best min or max")
    if args.vary and args.over:
        raise InputError("give --vary to select, or --over to fit, not both")
    if args.over:
        region = {
            name: tuple(map(_value, text.split(":"))) for name, text in map(_assignment, args.over)
        }
        if any(len(ends) != 2 for ends in region.values()):
            raise InputError("--over takes NAME=LOW:HIGH")
        return exploration.fit_response(
            explorer, region, fixed, resolution=args.resolution, **accuracy, **common
        )
    if not args.vary:
        return exploration.estimate(explorer, fixed, **accuracy, **common)
    varied = {
        name: [_value(part) for part in text.split(",")]
        for name, text in map(_assignment, args.vary)
    }
    alternatives = [
        fixed | dict(zip(varied, values, strict=True)) for values in product(*varied.values())
    ]
    if args.kn is not None:
        return exploration.select_kn(
            explorer, alternatives, best=args.best, indifference=args.kn, **common
        )
    top = None if args.rank else 1 if args.top is None else args.top
    return exploration.select(explorer, alternatives, best=args.best, top=top, **accuracy, **common)


def _assignment(text: str) -> tuple[str, str]:
    name, sign, value = text.partition("=")
    if not (name and sign and value):
        raise InputError(f"{text!r} must have the form NAME=VALUE")
    return name.strip(), value


def _value(text: str) -> Any:
    """A Python literal, such as a number, or else plain text."""
    try:
        return ast.literal_eval(text.strip())
    except (ValueError, SyntaxError):
        return text.strip()
