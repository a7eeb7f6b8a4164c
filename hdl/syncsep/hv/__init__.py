"""Separate H and V, made into composite sync. Start at `combiner.py`."""
