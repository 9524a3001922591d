# Every output is written atomically under a digest of its settings, and the Snakefile holds a lock
# that dies with its process. Snakemake's own records would only need clearing by hand after a crash.
nolock: true
ignore-incomplete: true
drop-metadata: true
rerun-triggers: [mtime]
scheduler: greedy
quiet: [rules, host]
