"""Delimited text: what lies around the table, its layout, and its body."""
