"""Separate H and V: plays them through the gateware's combiner, and measures the pins."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from ..arrays import Floats
from ..captures import CaptureError, Channel
from ..captures.changes import sampled
from ..measure.pulse_train import EXAMINED_S, SLOW_EXAMINED_S, PulseTrain
from ..source.signals import Signals
from ..spool import Spool
from .grading.findings import Findings, Width

if TYPE_CHECKING:
    from syncsep import SyncCombiner

    from ..engines import EngineName

LISTED_OTHERS = 4
SQUARE_DUTY = 15 / 32  # the combiner takes the low part of so wide an H for its sync


@dataclass(frozen=True)
class Pair:
    """Two logic channels, which were chosen as `signals`."""

    hsync: Channel
    vsync: Channel
    signals: Signals

    def combined(self, combiner: "SyncCombiner", engine: "EngineName | None") -> Channel:
        """What `combiner` gives the core, clock for clock."""
        from ..engines import Simulation

        rate_hz, h, v = combiner.sample_rate_hz, self.hsync, self.vsync
        if _train(v, rate_hz, 0.0, EXAMINED_S).is_like_h:
            raise CaptureError(
                f"channel {v.name!r} has a pulse a line, so it is not V; "
                "check that --hsync and --vsync are not swapped"
            )
        simulation = Simulation(combiner, engine=engine)
        outputs = Spool(
            simulation.feed((low != 0) + np.uint8(2) * (high != 0))
            for low, high in zip(h.chunks(), v.chunks(), strict=True)
        )

        def fetch(start: int, count: int) -> np.ndarray:
            span_s = (start + 0.5) / rate_hz, (start + count + 0.5) / rate_hz
            return sampled(outputs.between(*span_s)["csync_n"], rate_hz, start, count)

        name = f"{h.name} (H) + {v.name} (V)"
        return Channel(name=name, samples=h.samples, fetch=fetch, is_logic=True)

    def described(self, findings: Findings) -> Findings:
        """With the pins' widths in place of the combiner's, and a hint of any other choice."""
        widths = findings.widths and dict(self._widths(findings))
        return replace(findings, widths=widths, hints=(*findings.hints, *self._choices()))

    def _widths(self, findings: Findings) -> Iterator[tuple[str, Width]]:
        rate_hz, (start_s, span_s) = findings.input.rate_hz, _main_span_s(findings)
        span_s = min(span_s, SLOW_EXAMINED_S)
        h, v = (_train(pin, rate_hz, start_s, span_s) for pin in (self.hsync, self.vsync))
        if h.line_s and findings.widths and (sync := findings.widths.get("sync")):
            width_s = _usual_width_s(h.pulses_s)
            is_square = h.is_high and width_s > SQUARE_DUTY * h.line_s
            yield "sync", replace(sync, measured_s=h.line_s - width_s if is_square else width_s)
        if len(v.verticals_s):
            yield "broad", Width(measured_s=_usual_width_s(v.verticals_s), standard_s=None)

    def _choices(self) -> Iterator[str]:
        others = [
            f"for {pin}, {', '.join(names[:LISTED_OTHERS])}"
            + f" and {len(names) - LISTED_OTHERS} more" * (len(names) > LISTED_OTHERS)
            for pin, names in (("H", self.signals.other_hs), ("V", self.signals.other_vs))
            if names
        ]
        if others:
            yield f"other candidates: {'; '.join(others)}; --hsync and --vsync choose"


def _train(channel: Channel, rate_hz: float, start_s: float, span_s: float) -> PulseTrain:
    part = channel.part(round(start_s * rate_hz), round(span_s * rate_hz))
    return PulseTrain.without_ringing(part.pin(rate_hz), 0.0, part.samples / rate_hz)


def _main_span_s(findings: Findings) -> tuple[float, float]:
    """The start and the length of the segment that the report describes."""
    assert findings.video
    starts_s = [each.start_s for each in findings.segments]
    lengths_s = np.diff([*starts_s, findings.input.samples / findings.input.rate_hz])
    ranks = [(each.format == findings.video.format) for each in findings.segments] * lengths_s
    return starts_s[np.argmax(ranks)], lengths_s[np.argmax(ranks)]


def _usual_width_s(pulses_s: Floats) -> float:
    """A mean, which is finer than a sample, of those that are no glitch and hold no vertical."""
    widths_s = np.sort(np.diff(pulses_s).ravel())
    middle_s = widths_s[len(widths_s) // 2]
    return float(widths_s[np.abs(widths_s - middle_s) <= middle_s / 2].mean())
