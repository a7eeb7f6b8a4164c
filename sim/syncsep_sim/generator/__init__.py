"""Test signals, each with its true timing. Start at `video.py`."""

from typing import TYPE_CHECKING

from syncsep.host.aliases import on_demand

if TYPE_CHECKING:
    from .data import Data
    from .source import Truth
    from .video import Video
else:  # whoever wants only a frame's layout need not wait for the rest
    __getattr__, __dir__ = on_demand(__name__, Data=".data", Truth=".source", Video=".video")

__all__ = ["Data", "Truth", "Video"]
