"""Prints a line of text with numbers in it."""

from amaranth.hdl import Array, Cat, Const, Module, Signal, Value
from amaranth.lib import stream, wiring
from amaranth.lib.memory import Memory
from amaranth.lib.wiring import In, Out

# A step of the program is its kind, above an operand. A digit's is minus its power of ten, so that
# the block RAM does the work of a register and of an inverter.
_CHARACTER, _DIGIT, _LOAD, _LETTER = range(4)
_OPERAND_BITS = 14
_END = 0x80  # in place of a character

#: Text; a number and its count of digits; or a number and the words, of one length, that it picks.
Part = str | tuple[Value, int] | tuple[Value, list[str]]


class Printer(wiring.Component):
    """Sends `parts` on each `start`, then is `done`. Numbers are decimal, with leading zeros."""

    def __init__(self, parts: list[Part]) -> None:
        self._steps: list[tuple[int, int]] = []
        self._numbers: list[Value] = []
        self._letters: list[Value] = []
        for part in parts:
            if isinstance(part, str):
                self._steps += [(_CHARACTER, code) for code in part.encode("ascii")]
                continue
            value, form = part
            self._steps.append((_LOAD, len(self._numbers)))
            self._numbers.append(value)
            if isinstance(form, int):
                self._steps += [(_DIGIT, 2**_OPERAND_BITS - 10**n) for n in reversed(range(form))]
            else:
                for letters in zip(*form, strict=True):
                    self._steps.append((_LETTER, len(self._letters)))
                    self._letters.append(Array(Const(ord(each), 7) for each in letters))
        super().__init__({"start": In(1), "done": Out(1), "text": Out(stream.Signature(8))})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        steps = [*self._steps, (_CHARACTER, _END)]
        words = [kind << _OPERAND_BITS | operand for kind, operand in steps]
        m.submodules.program = rom = Memory(shape=_OPERAND_BITS + 2, depth=len(words), init=words)
        read, text = rom.read_port(), self.text
        operand, kind = read.data[:_OPERAND_BITS], read.data[_OPERAND_BITS:]
        bits = max(_OPERAND_BITS, *(len(each) for each in self._numbers))
        number = Signal(bits, reset_less=True)
        letters = Array(each[number[:2]] for each in self._letters)

        with m.FSM():
            with m.State("IDLE"):
                m.d.sync += read.addr.eq(0)
                with m.If(self.start):
                    m.next = "FETCH"
            with m.State("FETCH"):
                m.next = "DECODE"
            with m.State("DECODE"):
                m.next = "SEND"
                with m.Switch(kind):
                    with m.Case(_CHARACTER):
                        m.d.sync += text.payload.eq(operand[:7])
                        with m.If(operand & _END):
                            m.d.comb += self.done.eq(1)
                            m.next = "IDLE"
                    with m.Case(_DIGIT):
                        m.d.sync += text.payload.eq(ord("0"))
                        m.next = "COUNT"
                    with m.Case(_LOAD):
                        m.d.sync += number.eq(Array(self._numbers)[operand[:4]])
                        m.d.sync += read.addr.eq(read.addr + 1)
                        m.next = "FETCH"
                    with m.Case(_LETTER):
                        m.d.sync += text.payload.eq(letters[operand[:3]])
            with m.State("COUNT"):
                rest = number + Cat(operand, Const(-1, bits - _OPERAND_BITS + 1))[:bits]
                with m.If(rest[bits]):
                    m.d.sync += [number.eq(rest), text.payload[:4].eq(text.payload[:4] + 1)]
                with m.Else():
                    m.next = "SEND"
            with m.State("SEND"):
                m.d.comb += text.valid.eq(1)
                with m.If(text.ready):
                    m.d.sync += read.addr.eq(read.addr + 1)
                    m.next = "FETCH"
        return m
