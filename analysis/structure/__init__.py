"""Find the runs, systems, clock and measurements of a table."""
