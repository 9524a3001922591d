"""Score intervals for coverage and width, and rank the methods. `intervals` takes plain arrays."""
