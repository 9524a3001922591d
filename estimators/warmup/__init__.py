"""How much of a run's start to delete."""
