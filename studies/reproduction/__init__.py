"""The steps of the Snakemake workflow: plan, simulate shards, assemble each paper, publish."""
