"""Settings: --config size=quick|paper|precise seed=N scale=N papers=law,matejcik out=DIR"""

import os
import sys
from pathlib import Path

from simcover._runtime import storage
from simcover.studies.reproduction.plan import Plan, paper_names
from simcover.studies.reproduction.shards import shards

plan = Plan.of(config)
wanted = paper_names(config.get("papers", ""))


# Jobs see only relative paths, so no user's text reaches a shell.
workdir: os.path.join(str(config.get("out", "results")), storage.WORK)


if workflow.is_main_process:
    claim = storage.lock(Path.cwd().parent)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

python = sys.executable
# Ctrl-C would give a traceback while Python starts, so a job ignores it until its first line.
start = "trap '' INT;" if os.name == "posix" else ""
job = f"-m simcover.studies.reproduction {plan.size} {plan.seed} {plan.scale} {plan.digest}"

bundles = [plan.bundle_file(paper) for paper in wanted]

# The results are not declared as outputs, which Snakemake would delete before remaking them.
if plan.is_published(Path.cwd().parent, wanted):

    rule all:
        input: bundles

else:

    rule all:
        input: bundles
        localrule: True
        shell: "{start} {python:q} {job} publish .."


rule assemble:
    input: lambda w: [plan.shard_file(w.paper, i) for i in range(len(shards(w.paper, plan)))]
    output: plan.bundle_file("{paper}")
    shell: "{start} {python:q} {job} assemble {wildcards.paper}"


rule simulate:
    output: plan.shard_file("{paper}", "{shard}")
    priority: 1
    shell: "{start} {python:q} {job} simulate {wildcards.paper} {wildcards.shard}"


# It keeps its own shards, and does nothing if they are complete.
rule leaderboard:
    threads: 8
    shell: "{python:q} -m simcover benchmark --seed {plan.seed} --cores {threads} --out ../leaderboard"
