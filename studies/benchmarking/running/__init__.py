"""Run every method on the same paths of each scenario, and store its answers."""
