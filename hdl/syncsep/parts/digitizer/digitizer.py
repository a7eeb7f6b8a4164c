"""The digitizer's blocks, wired together."""

from functools import partial
from typing import TYPE_CHECKING, Any, Literal

from amaranth.hdl import Cat, EnableInserter, Module, Value
from amaranth.lib.wiring import In, Out, connect, flipped

from ...auto.core import AutoSeparator
from ...auto.delays import pin_delays
from ...auto.levels.porch import Porch
from ...errors import ParameterError
from ...lib.delay import delayed
from ...ports import Separator, recoded
from ...timing.line_timer import SD_LINE_HZ
from ..part import Part, inputs_from
from .black_detector import BlackDetector
from .checks import check_colour, check_picture, check_tint
from .dimensions import Dimensions
from .notch import SOUND, SUBCARRIERS_HZ, Notch
from .pixel_fifo import OptionalStream, PixelFifo, pixel_layout
from .registers import COLOUR_REGISTERS, REGISTERS, STANDARD_NUMBERS
from .render.channel import ChannelPipeline
from .render.line_buffer import LineBuffer
from .render.scaler import CODE_BITS
from .render.scheduler import Scheduler
from .time_selector import TimeSelector
from .window_gate import WindowGate

if TYPE_CHECKING:
    from .colour.decoder import ColourDecoder

COMPONENTS = ("sample_g", "sample_b", "sample_r")  # in the order of AXI4-Stream video's bytes
INPUTS = """locked strobe vsync_n odd_even line lines_per_frame interlaced burst_n timestamp coasted
    line_period sync_height porch_level sample sample_valid noise"""

_MEANINGS = {
    "sample_g": "Green or Y, taken with sample",
    "sample_b": "Blue or Pb, taken with sample",
    "sample_r": "Red or Pr, taken with sample",
    "m_axis_video_tvalid": "AXI4-Stream TVALID. The stream runs on every clock",
    "m_axis_video_tready": "AXI4-Stream TREADY",
    "m_axis_video_tuser": "High with the first pixel of each field",
    "m_axis_video_tlast": "High with the last pixel of each line",
    "video_odd_even": "High with each pixel of field 1, and of progressive video",
    "dropped_lines": "Whole lines lost to a stalled sink since reset; it stops at 65535",
    "colour_standard": f"What is being decoded: {STANDARD_NUMBERS}",
    "colour_burst": "High while the back porch has a tone near either subcarrier",
}


class Digitizer(Part):
    """Line-locked pixels from the auto `core`'s samples, in grey or in colour.

    Each line is resampled from its own start to the next one's, with blanking at 16 and white at
    235. docs/digitizer.md has the rules that it keeps.

    Parameters
    ----------
    channels
        With 1 the picture is `sample`. With 3 it is `sample_g`, `sample_b` and `sample_r`.
    ypbpr
        Those three are Y, Pb and Pr, and the last two have their blanking at 128.
    pixels
        Across the picture, if not the format's own count.
    white
        Fixes the gain: the ADC's codes from blanking to white. By default it goes by the sync.
    notch
        Whose subcarrier to take out of a single channel.
    colour
        Decodes a single channel to YCbCr 4:2:2. It is ``auto``, or the one standard to decode:
        ``ntsc``, ``pal``, ``pal-m``, ``pal-n``, ``pal-60`` or ``ntsc-443``. See docs/colour.md.
    setup
        With 525 lines on a single channel, black is 7.5 IRE above blanking.
    hue, saturation
        Turn the colours by so many degrees, from U towards V; and scale them, by up to 2.
    trap_hz
        A sound carrier to take out of a single channel.
    top, height, left
        Move the window from the format's own: its lines from the start of vertical sync, its lines
        in each field, and the format's pixels from the line's start.
    clocks_per_sample
        At least so many clocks come for each valid sample, so a line may have more pixels.

    Members
    -------
    m_axis_video_tdata, _tvalid, _tready, _tuser, _tlast
        AXI4-Stream video, with 8 bits a channel, or 16 for colour. It runs on every clock.
    video_odd_even : Out(1)
        High with each pixel of field 1, and of progressive video.
    dropped_lines : Out(16)
        Since reset. It saturates.
    colour_standard : Out(3)
        With `colour`: the standard's place in that list, from 1, or 0 while the picture is grey.
    colour_burst : Out(1)
        With `colour`: the back porch has a tone, though it may be of no standard that is decoded.

    Attributes
    ----------
    pixels : stream.Interface
        The same stream for `wiring.connect`, with `data`, `first`, `last` and `odd` as its payload.
        Put the sink on this or on the AXI ports, not both.
    """

    NAME = "digitizer"
    USES: tuple[str, ...] = ("sample_valid", "video", "pins", "stamps", "field", "format", "pll")
    REGISTERS = REGISTERS

    def __init__(
        self,
        core: Separator,
        *,
        channels: int = 1,
        ypbpr: bool = False,
        pixels: int | None = None,
        white: int | None = None,
        notch: Literal["ntsc", "pal"] | None = None,
        clocks_per_sample: int = 1,
        top: int | None = None,
        height: int | None = None,
        left: int | None = None,
        colour: str | None = None,
        setup: bool = False,
        hue: float = 0.0,
        saturation: float = 1.0,
        trap_hz: float | None = None,
    ) -> None:
        if not isinstance(core, AutoSeparator):
            raise ParameterError("the digitizer follows the auto core, not the LM1881")
        if core.input != "adc":
            raise ParameterError("the digitizer needs the ADC input")
        check_picture(channels, ypbpr, white, notch, core.bits)
        check_colour(channels, notch, colour, setup, trap_hz)
        check_tint(colour, hue, saturation)
        rate_hz, bits = core.sample_rate_hz, core.bits
        sizes: dict[str, Any] = {"sample_rate_hz": rate_hz, "bits": bits, "pixels": pixels}
        sizes |= {
            "clocks_per_sample": clocks_per_sample,
            "top": top,
            "height": height,
            "left": left,
        }
        self._levels: dict[str, Any] = {"white": white, "setup": setup}
        notch_at = partial(Notch, sample_rate_hz=rate_hz, bits=bits)
        self._traps = {"trap": notch_at(subcarrier_hz=trap_hz, **SOUND)} if trap_hz else {}
        self._traps |= {"notch": notch_at(subcarrier_hz=SUBCARRIERS_HZ[notch])} if notch else {}
        self._trap_delay = delay = sum(each.delay for each in self._traps.values())
        tint = self._levels | {"hue": hue, "saturation": saturation}
        self._decoder = _decoder_for(core, sizes, colour, delay, tint) if colour else None
        self._dimensions = self._decoder.dimensions if self._decoder else Dimensions(**sizes)
        self._window = WindowGate(self._dimensions)
        self.clocks_per_sample, self.width = clocks_per_sample, pixels
        self._signed, self._latency = core.signed, core.timestamp_latency
        self._components = COMPONENTS if channels == 3 else ()
        self._ypbpr = ypbpr

        ports = dict.fromkeys(self._components, core.signature.members["sample"]) | {
            "m_axis_video_tdata": Out(CODE_BITS * (2 if colour else channels)),
            "m_axis_video_tvalid": Out(1),
            "m_axis_video_tready": In(1, init=1),
            "m_axis_video_tuser": Out(1),
            "m_axis_video_tlast": Out(1),
            "video_odd_even": Out(1),
            "dropped_lines": Out(16),
        }
        inputs = INPUTS
        if self._decoder:
            ports["colour_standard"] = Out(len(self._decoder.standard))
            ports["colour_burst"] = Out(1)
            inputs += " sync_n"
            self.USES, self.REGISTERS = (*self.USES, "line"), (*REGISTERS, *COLOUR_REGISTERS)
        super().__init__(inputs_from(core, inputs), ports, core=core)
        three = "Y, Pb, Pr" if ypbpr else "G, B, R"
        layout = "Y, then Cb and Cr in turn" if colour else three if channels == 3 else "luma"
        tdata = f"A pixel, from the low byte up: {layout}. Blanking is 16 and white 235"
        self.MEANINGS = _MEANINGS | {"m_axis_video_tdata": tdata}
        pixel = pixel_layout(len(self.m_axis_video_tdata))
        self.pixels: Any = OptionalStream(pixel).create(path=("pixels",))

    def make_registers(self) -> dict[str, Value]:
        values: dict[str, Value] = {
            f"window_{name}": each for name, each in self._window.make_registers().items()
        }
        if decoder := self._decoder:
            values["colour_status"] = Cat(decoder.standard, decoder.has_burst)
            values |= {"colour_hue": decoder.hue, "colour_saturation": decoder.saturation}
        return values

    def elaborate(self, platform: object) -> Module:
        m = Module()
        dimensions, timing = self._dimensions, self.timing
        line = self._time_the_lines(m)
        m.submodules.window = window = self._window
        connect(m, flipped(timing.field), window.field)
        connect(m, flipped(timing.format), window.format)
        m.d.comb += [
            window.strobe.eq(timing.stamps.strobe & timing.sample_valid),
            window.period.eq(timing.stamps.line_period.whole),
        ]

        bits = len(self.m_axis_video_tdata)
        m.submodules.fifo = fifo = PixelFifo(bits=bits, widest=dimensions.widest)
        if self._decoder:
            self._decode_colour(m, self._decoder, line, fifo)
        else:
            self._draw_channels(m, line, fifo)

        pixel = fifo.pixels.payload
        m.d.comb += [
            self.pixels.payload.eq(pixel),
            self.pixels.valid.eq(fifo.pixels.valid & self.m_axis_video_tready),
            self.m_axis_video_tdata.eq(pixel.data),
            self.m_axis_video_tvalid.eq(fifo.pixels.valid),
            fifo.pixels.ready.eq(self.m_axis_video_tready & self.pixels.ready),
            self.m_axis_video_tuser.eq(pixel.first),
            self.m_axis_video_tlast.eq(pixel.last),
            self.video_odd_even.eq(pixel.odd),
        ]
        return m

    def _draw_channels(self, m: Module, line: Any, fifo: PixelFifo) -> None:
        dimensions, timing, window = self._dimensions, self.timing, self._window
        delay = self._trap_delay - self._latency
        samples, blacks = zip(*self._pictures(m), strict=True)
        m.submodules.scheduler = scheduler = Scheduler(dimensions, delay=delay)
        m.submodules.buffer = buffer = LineBuffer(dimensions, bits=len(Cat(samples)))
        connect(m, line, scheduler.line)
        connect(m, scheduler.plan, buffer.plan)
        m.d.comb += [
            scheduler.visible.eq(window.visible),
            scheduler.row.eq(window.row),
            scheduler.left.eq(window.left),
        ]
        m.d.comb += [fifo.odd.eq(window.odd), fifo.field_starts.eq(window.field_starts)]
        m.d.comb += [
            scheduler.room.eq(fifo.room),
            scheduler.drawn.eq(fifo.last),
            buffer.sample.eq(Cat(samples)),
            buffer.sample_valid.eq(timing.sample_valid),
            fifo.valid.eq(delayed(m, buffer.valid, ChannelPipeline.LATENCY, name="valid")),
            fifo.last.eq(delayed(m, buffer.last, ChannelPipeline.LATENCY, name="last")),
            self.dropped_lines.eq(scheduler.dropped),
        ]
        composite, height = not self._components, timing.video.sync_height
        if composite:
            detector = self._find_black(m, line, buffer, buffer.valid, buffer.last)
            blacks, height = (detector.black,), detector.height
        for index, black in enumerate(blacks):
            chroma = self._ypbpr and index > 0
            channel = ChannelPipeline(
                dimensions, composite=composite, chroma=chroma, **self._levels
            )
            m.submodules[f"channel_{index}"] = channel
            m.d.comb += [
                channel.line_ended.eq(line.ended),
                channel.black.eq(black),
                channel.height.eq(height),
                channel.row.eq(window.row),
                channel.preparing.eq(scheduler.preparing),
                channel.begins.eq(scheduler.plan.begins),
                channel.taps.eq(
                    Cat(tap.word_select(index, dimensions.bits) for tap in buffer.taps)
                ),
                channel.phase.eq(buffer.phase),
                fifo.data.word_select(index, CODE_BITS).eq(channel.code),
            ]

    def _decode_colour(
        self, m: Module, decoder: "ColourDecoder", line: Any, fifo: PixelFifo
    ) -> None:
        timing, gate = self.timing, decoder.gate
        m.submodules.colour = decoder
        connect(m, line, decoder.line)
        connect(m, flipped(timing.line), decoder.position)
        connect(m, flipped(timing.format), decoder.format)
        m.d.comb += [
            decoder.visible.eq(self._window.visible),
            decoder.row.eq(self._window.row),
            decoder.left.eq(self._window.left),
            decoder.odd.eq(self._window.odd),
            decoder.field_starts.eq(self._window.field_starts),
        ]
        m.d.comb += [decoder.sample.eq(self._trapped(m)), decoder.noise.eq(timing.video.noise)]
        detector = self._find_black(m, line, decoder.buffer, gate.early_valid, gate.early_last)
        m.d.comb += [decoder.black.eq(detector.black), decoder.height.eq(detector.height)]
        m.d.comb += [fifo.valid.eq(gate.valid), fifo.last.eq(gate.last)]
        m.d.comb += [
            decoder.sample_valid.eq(timing.sample_valid),
            decoder.burst_n.eq(timing.pins.burst_n),
            decoder.locked.eq(timing.stamps.locked),
            decoder.room.eq(fifo.room),
            fifo.data.eq(decoder.pixel),
            fifo.odd.eq(gate.late_odd),
            fifo.field_starts.eq(gate.late_field_starts),
            self.dropped_lines.eq(gate.dropped),
            self.colour_standard.eq(decoder.standard),
            self.colour_burst.eq(decoder.has_burst),
        ]

    def _time_the_lines(self, m: Module) -> Any:
        """Each line's start and length, by the core's clock."""
        m.submodules.selector = selector = TimeSelector(self._dimensions)
        stamps, pll, video = self.timing.stamps, self.timing.pll, self.timing.video
        m.d.comb += [
            selector.strobe.eq(pll.done & self.timing.sample_valid),
            selector.own.eq(stamps.timestamp),
            selector.coasted.eq(stamps.coasted),
            selector.estimate.eq(pll.start),
            selector.period.eq(stamps.line_period),
            selector.noise.eq(video.noise),
            selector.height.eq(video.sync_height),
        ]
        return selector.line

    def _find_black(
        self, m: Module, line: Any, buffer: LineBuffer, valid: Value, last: Value
    ) -> BlackDetector:
        m.submodules.black_detector = detector = BlackDetector(self._dimensions)
        m.d.comb += [
            detector.blanking.eq(self.timing.video.blanking),
            detector.sync_height.eq(self.timing.video.sync_height),
            detector.tip.eq(self.timing.video.tip),
            detector.porch.eq(self.timing.video.porch),
            detector.noise.eq(self.timing.video.noise),
        ]
        m.d.comb += [
            detector.pixel.eq(buffer.taps[self._dimensions.taps // 2 - 1]),
            detector.valid.eq(valid),
            detector.last.eq(last),
            detector.coasted.eq(self.timing.stamps.coasted),
            detector.line_ended.eq(line.ended),
            detector.field_starts.eq(self._window.field_starts),
        ]
        return detector

    def _pictures(self, m: Module) -> list[tuple[Value, Any]]:
        """Each channel's unsigned samples, and its black."""
        timing, level = self.timing, self._dimensions.level
        pictures = []
        for name in self._components:
            sample = recoded(getattr(self, name), self._signed)
            porch = Porch(level, samples=self._dimensions.porch_samples)
            m.submodules[name.replace("sample", "porch")] = porch
            m.d.comb += [
                porch.sample.eq(sample),
                porch.gate.eq(~timing.pins.burst_n & timing.sample_valid),
            ]
            pictures.append((sample, porch.level))
        return pictures or [(self._trapped(m), timing.video.blanking)]

    def _trapped(self, m: Module) -> Value:
        """The composite samples, less the tones that are to be taken out."""
        sample = self.timing.video.sample
        for name, notch in self._traps.items():
            m.submodules[name] = EnableInserter(self.timing.sample_valid)(notch)
            m.d.comb += notch.sample.eq(sample)
            sample = notch.luma
        return sample


def _decoder_for(
    core: AutoSeparator, sizes: dict[str, Any], colour: str, delay: float, levels: dict[str, Any]
) -> "ColourDecoder":
    from .colour.decoder import ColourDecoder  # a grey picture is spared the import
    from .colour.dimensions import ColourDimensions

    return ColourDecoder(
        ColourDimensions(**sizes, colour=colour),
        stamp_delay=core.timestamp_latency - delay,
        burst_delay=pin_delays(core, SD_LINE_HZ)["burst_n"] - delay,
        **levels,
    )
