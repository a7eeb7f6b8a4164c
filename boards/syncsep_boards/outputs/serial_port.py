"""The serial port, which serves every other feature. Either of its pins may be missing."""

import math
from collections.abc import Sequence
from typing import Any, ClassVar

from amaranth.hdl import Module
from amaranth.lib.wiring import In, Out

from ..core import Core
from ..design import Design
from ..feature import Feature, Pins
from ..gateware.commands import Commands
from ..gateware.printer import Printer
from ..gateware.uart import Receiver, Transmitter
from ..protocol import BAUD


class SerialPort(Feature):
    PINS: ClassVar[Pins] = {"uart_rx": In(1, init=1), "uart_tx": Out(1, init=1)}
    CLOCK_HZ = (3e6, math.inf)  # for a bit's length within 2 %

    def __init__(self, core: Core, features: Sequence[Feature] = ()) -> None:
        super().__init__(core)
        self._features, self._bit_clocks = features, round(core.clock_hz / BAUD)

    @classmethod
    def is_in(cls, design: Design) -> bool:
        return not design.bare

    def join(self, m: Module, pins: Any) -> None:
        self._transmit(m, pins)
        if self.core.adjustable:
            self._receive(m, pins)

    def _transmit(self, m: Module, pins: Any) -> None:
        core = self.core
        sources = [each.sends for each in self._features if each.sends is not None]
        if not core.design.captions:
            fields = [part for each in self._features for part in each.status]
            m.submodules.printer = printer = Printer(
                [f"syncsep {core.design.core}", *fields, "\r\n"]
            )
            m.d.comb += printer.start.eq(core.meter.report)
            m.d.sync += core.status_sent.eq(printer.done)
            sources.append(printer.text)

        m.submodules.transmitter = transmitter = Transmitter(bit_clocks=self._bit_clocks)
        data, outranked = transmitter.data, 0
        m.d.comb += [pins.uart_tx.eq(transmitter.tx), data.payload.eq(sources[-1].payload)]
        for source in sources:
            with m.If(source.valid & (outranked == 0)):
                m.d.comb += [data.valid.eq(1), data.payload.eq(source.payload)]
                m.d.comb += source.ready.eq(data.ready)
            outranked |= source.valid

    def _receive(self, m: Module, pins: Any) -> None:
        settings = {k: setting for each in self._features for k, setting in each.settings.items()}
        m.submodules.receiver = receiver = Receiver(bit_clocks=self._bit_clocks)
        m.submodules.commands = commands = Commands(settings)
        m.d.comb += [
            receiver.rx.eq(pins.uart_rx),
            commands.data.eq(receiver.data),
            commands.valid.eq(receiver.valid),
        ]
