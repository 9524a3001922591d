"""A benchmark's tables, figures and files. They only read the result's tables."""
