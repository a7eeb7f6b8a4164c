"""Judges video on logic pins: H and V, composite sync, DE alone, or DVI's symbols."""
