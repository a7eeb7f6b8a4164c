"""The pins that are judged, whichever way the design gives its sync."""

from dataclasses import dataclass

from ...captures import CaptureError
from ...captures.pin import Pin, Timebase
from ...measure import tmds
from ...measure.scan import SyncScan
from ...source.clip import Clip
from ...source.signals import Signals, joined_names

COLOURS = ("red", "green", "blue")


@dataclass(frozen=True, kw_only=True)
class VideoPins:
    """`syncs` has H and V, or composite sync, or nothing if there is DE alone.

    `colours` has none, or red, green and blue, each with its highest bits first. With DVI's
    `lanes`, all the rest are decoded from them.
    """

    syncs: list[Pin]
    de: Pin | None
    colours: list[list[Pin]]
    lanes: list[Pin]
    names: dict[str, str]  # by their jobs

    @classmethod
    def of(cls, clip: Clip, signals: Signals, *, invert: bool) -> "VideoPins":
        if signals.lanes:
            lanes = [_of_width(clip.pin(name), tmds.BITS) for name in signals.lanes]
            lanes = [each.inverted() if invert else each for each in lanes]
            return cls(
                syncs=[tmds.control_of(lanes[0], bit) for bit in (0, 1)],
                de=tmds.enable_of(lanes[0]),
                colours=[[tmds.colour_of(each)] for each in reversed(lanes)],
                lanes=lanes,
                names={f"tmds_{n}": each.name for n, each in enumerate(lanes)},
            )
        syncs = [_of_width(clip.pin(name), 1) for name in signals.syncs]
        de = None if signals.de is None else _of_width(clip.pin(signals.de), 1)
        jobs = ["csync"] if signals.csync else ["hsync", "vsync"]
        names = {job: pin.name for job, pin in zip(jobs, syncs, strict=False)}
        names |= {"de": de.name} if de else {}
        return cls(
            syncs=[each.inverted() if invert else each for each in syncs],
            de=de,
            colours=[[clip.pin(n) for n in joined_names(colour)] for colour in signals.colours],
            lanes=[],
            names=names | dict(zip(COLOURS, signals.colours, strict=False)),
        )

    @property
    def timing_pins(self) -> list[Pin]:
        """The first pulses on every line."""
        return self.syncs or [*filter(None, [self.de])]

    @property
    def colour_pins(self) -> list[Pin]:
        return [pin for colour in self.colours for pin in colour]

    @property
    def every(self) -> list[Pin]:
        """As they are in the capture."""
        return self.lanes or [*self.syncs, *filter(None, [self.de]), *self.colour_pins]

    def scan(self, timebase: Timebase) -> SyncScan | None:
        waves = [each.wave(*timebase.span_s) for each in self.timing_pins]
        if len(waves) == 1:
            return SyncScan.of_composite(waves[0], timebase)
        return SyncScan.of(waves[0], waves[1], timebase)


def _of_width(pin: Pin, width: int) -> Pin:
    if pin.is_real:
        raise CaptureError(f"{pin.name!r} is a real variable; name a logic signal")
    if pin.width == width:
        return pin
    remedy = f"one, such as '{pin.name}[0]'" if width == 1 else f"a symbol's {width}"
    raise CaptureError(f"{pin.name!r} has {pin.width} bit{'s' * (pin.width > 1)}; name {remedy}")
