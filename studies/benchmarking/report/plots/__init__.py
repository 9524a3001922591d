"""Plots of a benchmark, which `simcover.studies.figures` exports."""
