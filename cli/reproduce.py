"""simcover reproduce"""

import argparse
from pathlib import Path

from .._runtime import storage
from .._runtime.checks import count
from ..studies import papers
from ..studies.reproduction.plan import DEFAULT_SEED, SIZES, Plan, paper_names
from ..studies.reproduction.report import TOP_FILES


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Anything after -- goes to Snakemake, as in: -- --profile profiles/slurm"
    add = parser.add_argument
    add(
        "papers",
        nargs="*",
        metavar="PAPER",
        help=f"any of {', '.join(papers.NAMES)} (default: all)",
    )
    add(
        "--size",
        choices=SIZES,
        default="paper",
        help="how many replications (default: the papers' own)",
    )
    add("--scale", type=int, default=1, metavar="N", help="multiply the size's replications by N")
    add("--out", type=Path, default=Path("results"), metavar="DIR", help="default: results")
    add("--seed", type=int, default=DEFAULT_SEED, metavar="N", help="default: %(default)s")
    add("--cores", type=int, metavar="N", help="default: all")
    parser.set_defaults(passed_on=[])


def run(args: argparse.Namespace) -> int:
    config = {"size": args.size, "seed": args.seed, "scale": args.scale}
    Plan.of(config)
    config["papers"] = ",".join(paper_names(",".join(args.papers).lower()))
    cores = "all" if args.cores is None else str(count("--cores", args.cores))
    storage.require_room(args.out, "reproduce", TOP_FILES)
    work = args.out.resolve() / storage.WORK
    work.mkdir(parents=True, exist_ok=True)
    root = Path(__file__).parent.parent
    config["out"] = ".."  # a cluster's job starts in the work folder, but is not given --directory
    settings = [f"{name}={value}" for name, value in config.items()]
    command = ["--config", *settings]
    command += ["--snakefile", str(root / "Snakefile"), "--directory", str(work)]
    command += ["--workflow-profile", str(root / "profiles" / "default"), "--cores", cores]
    # In this process, so that there is no middleman for a signal to stop while the work goes on.
    from snakemake.cli import main as snakemake

    return snakemake(command + args.passed_on)
