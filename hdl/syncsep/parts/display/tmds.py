"""DVI's 8b/10b code."""

from amaranth.hdl import Array, Cat, Module, Mux, Signal, signed
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ...lib.delay import delayed

CONTROL_SYMBOLS = (0b1101010100, 0b0010101011, 0b0101010100, 0b1010101011)


class TmdsEncoder(wiring.Component):
    """One lane. `symbol` carries `data` while `enable`, or else `control`. Bit 0 goes first."""

    LATENCY = 3

    def __init__(self) -> None:
        members = {"data": In(8), "enable": In(1), "control": In(2)}
        super().__init__(members | {"symbol": Out(10, init=CONTROL_SYMBOLS[0])})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        # Each bit is sent as a change or as none, whichever makes fewer changes.
        byte, ones = self.data, sum(self.data)
        uses_xor = (ones < 4) | (ones == 4) & byte[0]
        bits = [byte[0]]
        for bit in byte[1:]:
            bits.append(bits[-1] ^ bit ^ ~uses_xor)
        word = delayed(m, Cat(bits, uses_xor), name="few_changes")
        excess = Signal(signed(4))  # half of its ones less its zeros
        m.d.sync += excess.eq(sum(word[:8]) - 4)
        word = delayed(m, word, name="word")

        # The word is inverted if that brings the line nearer to as many ones as zeros.
        balance = Signal(signed(4))
        is_even = (balance == 0) | (excess == 0)
        inverts = Mux(is_even, ~word[8], balance[-1] == excess[-1])
        control = delayed(m, self.control, 2, name="control")
        with m.If(delayed(m, self.enable, 2, name="enable")):
            m.d.sync += self.symbol.eq(Cat(word[:8] ^ inverts.replicate(8), word[8], inverts))
            m.d.sync += balance.eq(balance + Mux(inverts, word[8] - excess, excess - ~word[8]))
        with m.Else():
            m.d.sync += [self.symbol.eq(Array(CONTROL_SYMBOLS)[control]), balance.eq(0)]
        return m
