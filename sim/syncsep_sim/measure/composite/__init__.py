"""Measures video that has its sync on one wire, from the capture alone."""
