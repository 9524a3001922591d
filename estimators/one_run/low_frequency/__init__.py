"""simcover's own model of a run: a posterior over its spectrum at low frequencies."""
