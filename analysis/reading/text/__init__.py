"""Read delimited text. `delimited.py` calls the other modules in order."""
