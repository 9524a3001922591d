"""Procedures that go on sampling until a goal is met."""
