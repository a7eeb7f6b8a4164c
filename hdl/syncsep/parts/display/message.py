"""The words on the test card."""

from amaranth.hdl import Array, Cat, Module, Mux, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ...lib.font import CHARACTERS
from ...ports import LINE_BITS
from .follower import SourceState

CHARACTER_BITS = (len(CHARACTERS) - 1).bit_length()
#: For each `SourceState` in turn.
STATES = [each.ljust(13) for each in ("NO SIGNAL", "OUT OF RANGE", "LOCKING", "")]


class Message(wiring.Component):
    """Gives the `character` in each `column` of a line such as ``525i LOCKING  ADC 0105 TO 0622``.

    Those are the least and the greatest `sample` between the last two times of `frame_ends`.
    """

    def __init__(self, bits: int) -> None:
        super().__init__(
            {
                "source": In(SourceState),
                "lines": In(LINE_BITS),
                "interlaced": In(1),
                "sample": In(bits),
                "frame_ends": In(1),
                "column": In(6),
                "character": Out(CHARACTER_BITS),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        sample = self.sample
        ends = []
        for name, is_beyond in (("least", Value.__lt__), ("greatest", Value.__gt__)):
            so_far, end = (Signal(len(sample), name=f"{name}{n}") for n in ("_so_far", ""))
            with m.If(self.frame_ends | is_beyond(sample, so_far)):
                m.d.sync += so_far.eq(sample)
            with m.If(self.frame_ends):
                m.d.sync += end.eq(so_far)
            ends.append(end)
        lines, least, greatest = _in_decimal(m, [self.lines, *ends])

        has_format = self.lines != 0
        space = CHARACTERS.index(" ")
        format = [Mux(lines[-4] == 0, space, lines[-4]), *lines[-3:]]
        format.append(Mux(self.interlaced, *_spelt("ip")))
        line = [Mux(has_format, each, space) for each in format] + _spelt(" ")
        line += [
            Array(_spelt("".join(each)))[self.source.as_value()]
            for each in zip(*STATES, strict=True)
        ]
        digits = len(str(2 ** len(sample)))
        line += [*_spelt("ADC "), *least[-digits:], *_spelt(" TO "), *greatest[-digits:]]
        line += [space] * (2 ** len(self.column) - len(line))
        m.d.sync += self.character.eq(Array(line)[self.column])
        return m


def _spelt(text: str) -> list[int]:
    return [CHARACTERS.index(each) for each in text]


def _in_decimal(m: Module, numbers: list[Value]) -> list[list[Value]]:
    """The digits of each, from the highest. A count in binary and in decimal passes them all."""
    count = Signal(max(map(len, numbers)))
    digits = [Signal(4, name=f"digit_{n}") for n in range(len(str(2 ** len(count))))]
    m.d.sync += count.eq(count + 1)
    for place, digit in enumerate(digits):
        with m.If(count.all()):
            m.d.sync += digit.eq(0)
        with m.Elif(Cat(each == 9 for each in digits[:place]).all()):
            m.d.sync += digit.eq(Mux(digit == 9, 0, digit + 1))
    found = [Signal(4 * len(digits), name=f"decimal_{n}") for n in range(len(numbers))]
    for number, decimal in zip(numbers, found, strict=True):
        with m.If(count == number):
            m.d.sync += decimal.eq(Cat(digits))
    return [[each.word_select(n, 4) for n in reversed(range(len(digits)))] for each in found]
