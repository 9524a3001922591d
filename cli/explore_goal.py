"""From the flags of `simcover explore` to the procedure that they ask for."""

import argparse
from collections.abc import Iterator
from itertools import product
from typing import Any

from .. import exploration
from .._runtime.checks import InputError
from ..exploration import Explorer, Snapshot
from .user_code import literal

_DEFAULT_PRECISION = 0.1


def procedure(explorer: Explorer, args: argparse.Namespace) -> Iterator[Snapshot]:
    _require_one_goal(args)
    fixed = {name: literal(text) for name, text in map(_assignment, args.set)}
    common: dict[str, Any] = {"response": args.response, "level": args.level}
    if args.max_replications is not None:
        common["max_replications"] = args.max_replications
    goal = {"precision": args.precision, "half_width": args.half_width}
    if args.precision is None and args.half_width is None:
        goal["precision"] = _DEFAULT_PRECISION
    goal["paper_rules"] = args.paper_rules

    if args.over:
        return exploration.fit_response(
            explorer, _region(args.over), fixed, resolution=args.resolution, **goal, **common
        )
    if not args.vary:
        return exploration.estimate(explorer, fixed, **goal, **common)
    alternatives = [fixed | varied for varied in _crossed(args.vary)]
    if args.kn is not None:
        return exploration.select_kn(
            explorer, alternatives, best=args.best, indifference=args.kn, **common
        )
    top = 1 if args.top is None else args.top
    return exploration.select(
        explorer, alternatives, best=args.best, top=None if args.rank else top, **goal, **common
    )


def _require_one_goal(args: argparse.Namespace) -> None:
    selecting = args.vary or args.best or args.rank or args.top is not None or args.kn is not None
    if selecting and not (args.vary and args.best):
        raise InputError("to select or rank, give both --vary NAME=A,B,C and --best min or max")
    if args.vary and args.over:
        raise InputError("give --vary to select, or --over to fit, not both")
    if args.paper_rules and args.kn is not None:
        raise InputError("KN is not among MacNair and Welch's rules; give --kn or --paper-rules")


def _region(flags: list[str]) -> dict[str, Any]:
    region = {name: tuple(map(literal, text.split(":"))) for name, text in map(_assignment, flags)}
    if any(len(ends) != 2 for ends in region.values()):
        raise InputError("--over takes NAME=LOW:HIGH")
    return region


def _crossed(flags: list[str]) -> list[dict[str, Any]]:
    varied = {name: list(map(literal, text.split(","))) for name, text in map(_assignment, flags)}
    return [dict(zip(varied, values, strict=True)) for values in product(*varied.values())]


def _assignment(text: str) -> tuple[str, str]:
    name, sign, value = text.partition("=")
    if not (name and sign and value):
        raise InputError(f"{text!r} must have the form NAME=VALUE")
    return name.strip(), value
