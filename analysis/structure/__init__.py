"""From a table to runs, systems and measurements."""
