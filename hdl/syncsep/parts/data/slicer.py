"""The data slicer's blocks, wired together."""

from collections.abc import Iterable
from types import MappingProxyType

from amaranth.hdl import EnableInserter, Module, Signal, Value
from amaranth.lib.wiring import In, Out, connect, flipped

from ...auto.core import AutoSeparator
from ...auto.sizes import LEVEL_FRACTION_BITS
from ...errors import ParameterError
from ...lm1881.core import LM1881
from ...standards.services import CAPTIONS, SERVICES, SYSTEMS, services_named
from ..part import Part, inputs_from
from .caption_lines import captions_on
from .delay import sync_delay_of
from .fifo import LineFifo
from .line_gate import LineGate
from .reader import ServiceReader
from .registers import EVENTS, REGISTERS
from .sizes import ServiceSizes
from .word import WORD

FEWEST_FIFO_WORDS = 256


class DataSlicer(Part):
    """Reads captions, widescreen signalling and teletext, behind either `core` with the ADC input.

    A line's bytes come on consecutive valid samples, soon after the last of its bits, or not at
    all. Nothing can hold them back. docs/data.md has the rules that it keeps.

    Parameters
    ----------
    services
        Any of ``captions``, ``wss`` and ``teletext``, in a list or between commas.
    caption_lines
        The lines to read captions on, in place of the standard's: numbers, or such as
        ``"20-22,285"``. Each counts for 525 lines and for 625.

    Members
    -------
    data_valid : Out(1)
        High for one clock with each byte, which the others then describe.
    data_byte : Out(8)
        As sent, parity included. The first bit is bit 0.
    data_line, data_field : Out(10), Out(1)
        The line as the standard counts it, and 0 for field 1 or 1 for field 2.
    data_service : Out(3)
        0 for captions, 1 for WSS and 2 for teletext.
    data_last, data_good : Out(1)
        It is the line's last byte; it passed its check.
    """

    NAME = "slicer"
    USES = ("sample_valid", "video", "line", "field")
    REGISTERS, EVENTS = REGISTERS, EVENTS
    MEANINGS = MappingProxyType(
        {
            "data_byte": "As sent, parity included. The first bit is bit 0",
            "data_line": "The line that it was on, as the standard counts it",
            "data_field": "0 in field 1, and 1 in field 2",
            "data_service": ", ".join(f"{number} {name}" for number, name in enumerate(SERVICES)),
            "data_last": "High with a line's last byte",
            "data_good": "High if the byte passed its check",
            "data_valid": "High for one clock with each byte, which the data ports then describe",
        }
    )

    def __init__(
        self,
        core: LM1881 | AutoSeparator,
        services: str | Iterable[str] = tuple(SERVICES),
        *,
        caption_lines: str | Iterable[int] | None = None,
    ) -> None:
        if core.input != "adc":
            raise ParameterError("the data slicer needs the ADC input; use --input adc")
        self.services = tuple(services_named(services))
        if caption_lines is not None:
            if CAPTIONS not in self.services:
                raise ParameterError("--caption-lines is for captions; add them to --data")
            moved = captions_on(caption_lines)
            self.services = tuple(moved if each is CAPTIONS else each for each in self.services)
        self.sample_rate_hz = rate_hz = core.sample_rate_hz
        sizes = [ServiceSizes(service, rate_hz, core.bits) for service in self.services]
        sync_delay = sync_delay_of(core)
        self._gate = LineGate(sample_rate_hz=rate_hz, sync_delay=sync_delay)
        self._readers = [ServiceReader(each, sync_delay=sync_delay) for each in sizes]
        self._fifo: LineFifo | None = None

        inputs = inputs_from(core, "sample sample_valid sync_n vsync_n odd_even")
        inputs["sync_height"] = In(core.bits + LEVEL_FRACTION_BITS)
        ports = {f"data_{name}": Out(field.shape) for name, field in WORD}
        super().__init__(inputs, ports, core=core)

    def make_registers(self) -> dict[str, Value]:
        """The FIFO holds a field's worth at least."""
        in_a_field = max(
            sum(each.length * -(-len(each.lines_in(system)) // 2) for each in self.services)
            for system in SYSTEMS
        )
        self._fifo = fifo = LineFifo(
            depth=max(FEWEST_FIFO_WORDS, 1 << in_a_field.bit_length()),
            longest=max(each.length for each in self.services),
        )
        return {
            "data_word": fifo.oldest.as_value(),
            "data_pop": fifo.pop,
            "data_waiting": fifo.waiting,
            "data_overflows": fifo.overflows,
        }

    def events(self) -> dict[str, Value]:
        return {"data": self._fifo.stored} if self._fifo else {}

    def elaborate(self, platform: object) -> Module:
        m = Module()
        timing, gate, word = self.timing, self._gate, Signal(WORD, name="word")
        per_sample = EnableInserter(timing.sample_valid)
        m.submodules.gate = per_sample(gate)
        connect(m, flipped(timing.line), gate.line)
        connect(m, flipped(timing.field), gate.field)
        m.d.comb += [word.line.eq(gate.place.line), word.field.eq(gate.place.field)]
        for service, reader in zip(self.services, self._readers, strict=True):
            m.submodules[service.name] = per_sample(reader)
            connect(m, gate.place, reader.place)
            m.d.comb += reader.sample.eq(timing.video.sample)
            m.d.comb += reader.sync_height.eq(timing.video.sync_height)
            # No line passes for two services, so no two readers speak at once.
            checked = reader.checked
            with m.If(checked.valid | (reader is self._readers[0])):
                m.d.comb += [
                    word.byte.eq(checked.byte),
                    word.service.eq(list(SERVICES).index(service.name)),
                    word.last.eq(checked.last),
                    word.good.eq(checked.good),
                    word.valid.eq(checked.valid & timing.sample_valid),
                ]
        m.d.comb += [getattr(self, f"data_{name}").eq(word[name]) for name, _ in WORD]
        if self._fifo:
            m.submodules.fifo = self._fifo
            m.d.comb += self._fifo.word.eq(word)
        return m
