"""The flags for figures that `reproduce` and `benchmark` share."""

import argparse

from ..presentation.options import WIDTHS, FigureStyle


def add_figure_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("figures").add_argument
    add(
        "--figure-width",
        choices=WIDTHS,
        default="auto",
        help="3.4 or 7 inches, with 8 pt type (default: whichever suits each figure)",
    )
    add("--serif", action="store_true", help="set the figures' text in a face like Times")
    add("--svg", action="store_true", help="write SVG as well as PDF and PNG")


def figure_style(args: argparse.Namespace) -> FigureStyle:
    return FigureStyle(args.figure_width, args.serif, args.svg)
