"""Settings: --config size=quick|paper|precise seed=N scale=N papers=law,matejcik out=DIR"""

import os
import sys
from pathlib import Path

from simcover._runtime import storage
from simcover.studies import papers
from simcover.studies.reproduction import folder
from simcover.studies.reproduction.jobs import simulating_jobs
from simcover.studies.reproduction.plan import Plan, paper_names

plan = Plan.of(config)
wanted = paper_names(config.get("papers", ""), plan)


# Jobs see only relative paths, so no user's text reaches a shell.
workdir: os.path.join(str(config.get("out", "results")), storage.WORK)


out = Path.cwd().parent
if workflow.is_main_process:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if not config.get("claimed"):  # `simcover reproduce` holds the lock itself
        folder_lock = storage.lock(out)
        folder.require_room(out, plan, wanted)

python = sys.executable
# Ctrl-C would give a traceback while Python starts, so a job ignores it until its first line.
start = "trap '' INT;" if os.name == "posix" else ""
settings = ",".join(f"{name}={value}" for name, value in plan.config.items())
step = f"-m simcover.studies.reproduction {settings} {plan.digest}"
listed = ",".join(wanted)
bundles = [plan.bundle_file(paper) for paper in wanted]

# The results are not declared as outputs, which Snakemake would delete before remaking them.
if folder.is_published(out, plan, wanted):

    rule all:
        input: []

else:

    rule all:
        input: bundles
        localrule: True
        shell: "{start} {python:q} {step} publish {listed}"


def job_receipts(wildcards):
    count = simulating_jobs(wildcards.paper, plan, out / storage.WORK)
    return [plan.receipt_file(wildcards.paper, job) for job in range(count)]


rule assemble:
    input: job_receipts
    output: plan.bundle_file("{paper}")
    priority: lambda wildcards: papers.cost(wildcards.paper)  # so that no core idles at the end
    shell: "{start} {python:q} {step} assemble {wildcards.paper}"


rule simulate:
    output: plan.receipt_file("{paper}", "{job}")
    wildcard_constraints: job=r"\d+"
    priority: 100
    shell: "{start} {python:q} {step} simulate {wildcards.paper} {wildcards.job}"


# A benchmark keeps its own shards, and simulates nothing if they are complete.
rule leaderboard:
    threads: 8
    shell: "{python:q} -m simcover benchmark --seed {plan.seed} --cores {threads} --out ../leaderboard"


def suite_receipts(wildcards):
    from simcover.studies.benchmarking.suites import SUITES  # only this target needs them

    # The default suite has the rule above.
    return [plan.receipt_file("leaderboards", name) for name in SUITES if name != "steady-state-v1"]


rule leaderboards:
    input: suite_receipts


rule suite:
    output: plan.receipt_file("leaderboards", "{suite}")
    shell: "{start} {python:q} {step} leaderboard {wildcards.suite}"
