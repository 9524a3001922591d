"""Reports, tables and the figure style. Everything here takes plain data."""
