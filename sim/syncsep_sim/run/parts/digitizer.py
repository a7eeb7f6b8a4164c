"""Fits the digitizer to a capture, and writes its pixels to a video file as they come."""

import math
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, BinaryIO

from syncsep import AutoSeparator, ParameterError
from syncsep.host.files import replacing
from syncsep.parts.part import Part
from syncsep.standards.formats import PAL

from ...adc import Adc
from ...engines.recipes import built
from ...spool import Spool
from ..grading.findings import Findings
from ..playback import Playback, Tap
from .adapter import Adapter


class DigitizerAdapter(Adapter):
    """`options` are the `Digitizer`'s, but for `white`, which depends on the capture's scale."""

    def __init__(
        self, video: Path | BinaryIO, white_v: float | None, *, keep_time: bool, **options: Any
    ) -> None:
        self._video, self._white_v, self._keep_time = video, white_v, keep_time
        self._options = {name: value for name, value in options.items() if value is not None}

    @contextmanager
    def attach(self, playback: Playback) -> Iterator[Part]:
        from syncsep import Digitizer

        from ...outputs.pixel_stream import STREAM_PORTS
        from ...outputs.y4m import Y4mWriter

        scaled = playback.scaled
        if scaled.channel.is_logic:
            raise ParameterError("a flat or logic signal has no picture; leave out --video")
        # A slow capture gets a faster clock, so that standard definition has all of its pixels.
        in_line = PAL.window.pixels * max(1, self._options.get("pixels", 0) / PAL.window.width)
        clocks = math.ceil(round(in_line / PAL.line_s) / scaled.rate_hz)
        digitizer = built(
            Digitizer,
            playback.core,
            white=_white_codes(self._white_v, scaled.adc) if self._white_v else None,
            clocks_per_sample=clocks,
            **self._options,
        )
        with ExitStack() as opened:
            if isinstance(file := self._video, Path):
                file = opened.enter_context(opened.enter_context(replacing(file)).open("wb"))
            colour = "colour" in self._options
            writer = Y4mWriter(file, scaled.rate_hz, colour=colour, keep_time=self._keep_time)
            self.unwatched = STREAM_PORTS
            self.tap = Tap(stream=digitizer.pixels, take=writer.add, clocks_per_sample=clocks)
            yield digitizer
            self._footage = writer.finish()

    def report(self, playback: Playback, outputs: Spool, findings: Findings) -> dict[str, Any]:
        from .digitizer_hints import hints

        more = hints(playback, outputs, findings, self._options, self._white_v)
        members = {"footage": self._footage, "hints": (*findings.hints, *more)}
        if asked := self._options.get("colour"):
            from .colour import colour_findings

            core = playback.core
            assert isinstance(core, AutoSeparator)
            members["colour"] = colour_findings(core, playback.scaled, outputs, asked)
        return members


def _white_codes(white_v: float, adc: Adc) -> int:
    from syncsep.parts.digitizer.dimensions import LEAST_WHITE

    if not LEAST_WHITE <= (white := round(white_v / adc.code_v)) < 2**adc.bits:
        raise ParameterError(
            f"for this signal --white must be from {LEAST_WHITE * adc.code_v:.2g} V to under "
            f"{adc.full_scale_v:g} V, not {white_v:g} V"
        )
    return white
