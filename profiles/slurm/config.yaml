# Needs pip install ".[slurm]", and an environment and output folder that the nodes share.
# Add your slurm_account and slurm_partition under default-resources.
executor: slurm
jobs: 1000
latency-wait: 60
retries: 2
default-resources:
  mem_mb: 1000
  runtime: 10
set-resources:
  simulate: {mem_mb: 1000, runtime: 10}
  assemble: {mem_mb: 1000, runtime: 10}
  leaderboard: {mem_mb: 4000, runtime: 20}
  suite: {mem_mb: 2000, runtime: 20}
