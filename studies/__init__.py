"""Studies cross processes with estimators, and turn the results into tables and figures."""
