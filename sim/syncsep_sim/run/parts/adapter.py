"""What `analyse` needs of an optional part. An adapter imports its gateware only to make it."""

from collections.abc import Collection
from contextlib import AbstractContextManager
from typing import Any, Protocol

from syncsep.parts.part import Part

from ...spool import Spool
from ..grading.findings import Findings
from ..playback import Playback, Tap


class Adapter(Protocol):
    #: The part's outputs that change too often to be kept in a trace.
    unwatched: Collection[str] = ()
    #: For the part's stream, once it is attached. A run can have only one.
    tap: Tap | None = None

    def attach(self, playback: Playback) -> AbstractContextManager[Part | None]:
        """Gives the part that suits this capture, if any is to play. The block is the playing."""

    def report(self, playback: Playback, outputs: Spool, findings: Findings) -> dict[str, Any]:
        """The part's members of the `Report`, given the `outputs` and the `findings` so far."""
