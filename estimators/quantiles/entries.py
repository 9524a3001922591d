"""This family's entries in the registry."""

ENTRIES = ()
