"""Records an ADC's samples, and sends them as `protocol` describes."""

from amaranth.hdl import Cat, Const, Module, Mux, ResetInserter, Signal
from amaranth.lib import stream, wiring
from amaranth.lib.crc.catalog import CRC16_XMODEM
from amaranth.lib.wiring import In, Out

from ..protocol import BLOCK_SAMPLES, SNAPSHOT_MARK
from .cells import SampleRam

BEFORE_TRIGGER = 2**14  # samples: about ten lines, of which six or more come before the equalizers
PAST_BLANKING = 2**16  # samples from a vertical that are surely in the picture


class Recorder(wiring.Component):
    """Takes one snapshot when `wanted` rises, and gives it up if that falls.

    The trigger is the next `vertical`, or is at once while there are `no_verticals`. A RAM that
    would hold little but the vertical is overwritten until it has lines of picture instead.
    """

    def __init__(self, ram: SampleRam) -> None:
        self._ram = ram
        trigger = {"wanted": In(1), "vertical": In(1), "no_verticals": In(1)}
        super().__init__({"sample": In(ram.bits), **trigger, "bytes": Out(stream.Signature(8))})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.ram = ram = self._ram
        m.submodules.crc = crc = CRC16_XMODEM(data_width=8).create()
        out, is_small = self.bytes, ram.depth < 1.5 * BEFORE_TRIGGER
        before = 1 if is_small else BEFORE_TRIGGER
        laps = PAST_BLANKING // ram.depth + 2 if is_small else 1
        lap = Signal(range(laps))
        count = Signal(range(ram.depth))
        triggered = Signal()
        second_byte = Signal()
        sent = out.valid & out.ready
        m.d.comb += [ram.data.eq(self.sample), crc.data.eq(out.payload), crc.valid.eq(sent)]

        def advance(*counters: Signal) -> None:
            m.d.sync += [each.eq(Mux(each == ram.depth - 1, 0, each + 1)) for each in counters]

        with m.FSM():
            with m.State("BEFORE"):
                m.d.comb += ram.write.eq(1)
                advance(ram.address, count)
                with m.If(count == before - 1):
                    m.next = "ARMED"
            with m.State("ARMED"):
                m.d.comb += ram.write.eq(1)
                advance(ram.address)
                m.d.sync += triggered.eq(self.vertical)
                with m.If(self.vertical | self.no_verticals):
                    m.next = "AFTER"
            with m.State("AFTER"):  # which leaves the address at the oldest sample
                m.d.comb += ram.write.eq(1)
                advance(ram.address, count)
                with m.If(count == ram.depth - 1):
                    m.d.sync += lap.eq(lap + 1)
                    with m.If(lap == laps - 1):
                        m.next = "MARK"
            with m.State("MARK"):
                m.d.comb += [out.valid.eq(1), out.payload.eq(SNAPSHOT_MARK | triggered)]
                with m.If(out.ready):
                    m.next = "SAMPLE"
            with m.State("SAMPLE"):
                word = Cat(ram.read, Const(0, 16 - ram.bits))
                m.d.comb += [out.valid.eq(1), out.payload.eq(word.word_select(second_byte, 8))]
                with m.If(out.ready & (second_byte | (ram.bits <= 8))):
                    advance(ram.address, count)
                    m.d.sync += second_byte.eq(0)
                    m.next = "READ"
                with m.Elif(out.ready):
                    m.d.sync += second_byte.eq(1)
            with m.State("READ"):
                with m.If(count % BLOCK_SAMPLES == 0):
                    m.next = "CHECK"
                with m.Else():
                    m.next = "SAMPLE"
            with m.State("CHECK"):
                # Taking in its own top byte shifts the CRC up by 8, and so twice leaves it 0.
                m.d.comb += [out.valid.eq(1), out.payload.eq(crc.crc[8:])]
                m.d.sync += second_byte.eq(second_byte ^ out.ready)
                with m.If(out.ready & second_byte & (count == 0)):
                    m.next = "DONE"
                with m.Elif(out.ready & second_byte):
                    m.next = "SAMPLE"
            with m.State("DONE"):
                pass
        return ResetInserter(~self.wanted)(m)
