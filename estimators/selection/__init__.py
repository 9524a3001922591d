"""Procedures that sample several systems until they can select the one with the largest mean."""
