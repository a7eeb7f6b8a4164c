"""Grades a core against what was measured. Nothing here feeds back into a core."""
