#!/usr/bin/env bash
# Runs the workflow on a real one-node Slurm, and compares its results with a local run's.
# Needs root, Debian's slurm-wlm, munge and iproute2, and simcover[slurm] on the PATH.
# Usage: tests/check_slurm.sh [quick|paper|precise]
set -euo pipefail

# In namespaces of its own, the cluster has no network but loopback, and ends with this script.
if [ -z "${INSIDE_NAMESPACES:-}" ]; then
    INSIDE_NAMESPACES=1 exec unshare --net --uts --pid --fork --kill-child --mount-proc "$0" "$@"
fi
ip link set lo up
ip address add 127.0.0.2/8 dev lo  # with 127.0.0.1 alone, the resolver thinks there is no IPv4
hostname localhost

size=${1:-paper}
profile=$(realpath "$(dirname "$0")/../profiles/slurm")
scratch=$(mktemp -d)
chmod 755 "$scratch"
echo "Working in $scratch"
cd "$scratch"
mkdir state spool

mungekey --create --keyfile "$scratch/munge.key"
munged --force --key-file "$scratch/munge.key" --socket "$scratch/munge.socket" \
    --pid-file "$scratch/munge.pid" --log-file "$scratch/munge.log" --seed-file "$scratch/munge.seed"

mount -t tmpfs tmpfs /etc/slurm  # seen only in here; jobs are not told of SLURM_CONF
cat > /etc/slurm/slurm.conf <<CONF
ClusterName=check
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$scratch/munge.socket
StateSaveLocation=$scratch/state
SlurmdSpoolDir=$scratch/spool
SlurmctldPidFile=$scratch/slurmctld.pid
SlurmdPidFile=$scratch/slurmd.pid
SlurmctldLogFile=$scratch/slurmctld.log
SlurmdLogFile=$scratch/slurmd.log
JobCompType=jobcomp/filetxt
JobCompLoc=$scratch/jobs.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
MinJobAge=600
NodeName=localhost NodeAddr=127.0.0.1 CPUs=$(nproc) RealMemory=4000
PartitionName=main Nodes=localhost Default=YES State=UP
CONF
slurmctld
slurmd -N localhost
for _ in $(seq 30); do
    [ "$(sinfo --noheader --format %t)" = idle ] && break
    sleep 1
done
sinfo

suite=replication-shares-v1
receipt=$(python -c "from simcover.studies.reproduction.plan import Plan
print(Plan('$size').receipt_file('leaderboards', '$suite'))")

# This cluster has no accounting database, so jobs are watched through squeue.
export SIMCOVER_CACHE=$scratch/cluster-cache
simcover reproduce --size "$size" --out cluster -- all "$receipt" --profile "$profile" \
   --slurm-status-command squeue --slurm-init-seconds-before-status-checks 5
SIMCOVER_CACHE=$scratch/local-cache simcover reproduce --size "$size" --out local -- all "$receipt"

cat > own_paper.py <<'PAPER'
import time
import simcover
from simcover.processes import AR1
from simcover.studies.benchmarking import Scenario

def slow(x, level):  # so that the paper is cut into several jobs
    time.sleep(0.02)
    return x.mean() - 0.3, x.mean() + 0.3

paper = simcover.Paper(title="Own", scenarios={"s": Scenario(AR1(0.5), 100)}, methods={"m": slow})
PAPER
simcover reproduce own_paper.py --out cluster -- --profile "$profile" \
   --slurm-status-command squeue --slurm-init-seconds-before-status-checks 5
simcover reproduce own_paper.py --out local

completed=$(grep -c JobState=COMPLETED jobs.log)
cmp cluster/cells.csv local/cells.csv
cmp {cluster,local}/leaderboards/$suite/scores.csv
echo "Slurm completed $completed jobs, and the results equal the local run's."
