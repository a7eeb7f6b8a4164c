"""Plays a capture through a core and its parts: all that `syncsep run` does."""

from typing import TYPE_CHECKING

from syncsep.host.aliases import on_demand

if TYPE_CHECKING:
    from .pipeline import CoreName, Settings, analyse
else:  # whoever wants only a picture or a range of RSET need not wait for Amaranth
    __getattr__, __dir__ = on_demand(
        __name__, CoreName=".pipeline", Settings=".pipeline", analyse=".pipeline"
    )

__all__ = ["CoreName", "Settings", "analyse"]
