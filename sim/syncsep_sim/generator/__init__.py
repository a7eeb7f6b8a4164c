"""Test signals, each with its true timing. Start at `video.py`."""

from .data import Data
from .source import Truth
from .video import Video

__all__ = ["Data", "Truth", "Video"]
