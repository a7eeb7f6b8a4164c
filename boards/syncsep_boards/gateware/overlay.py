"""Draws a frame and a line of text from the genlock's position."""

from amaranth.hdl import Array, Cat, Module, Mux, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import Out

from syncsep import Genlock
from syncsep.lib.delay import delayed
from syncsep.lib.font import COLUMNS, GLYPHS, ROWS

CHARACTERS = "0123456789 ipCDEFHKLORSW"
STATES = ("FREE", "SLEW", "HOLD", "LOCK")
DIGITS = 4
TEXT_X, TEXT_Y = 64, 32  # a character is 16 pixels wide, and a dot 4 pixels by 2 lines
INPUTS = ("hsync_n", "vsync_n", "odd_even", "de", "x", "y", "locked", "holding")


class Overlay(wiring.Component):
    """`key` is high on the frame, a sixteenth in from each side, and on text such as 525i LOCK.

    It knows only the genlock's ports, and measures the picture from those. `key` is 3 clocks late.
    """

    def __init__(self, genlock: Genlock) -> None:
        members = {name: genlock.signature.members[f"gen_{name}"].flip() for name in INPUTS}
        super().__init__({**members, "key": Out(1)})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        field_starts = _falls(m, self.vsync_n, "vsync")
        frame = self._frame(m, field_starts) & self.de
        text = self._text(m, [*self._format(m, field_starts), _code(" "), *self._state(m)])
        m.d.sync += self.key.eq(delayed(m, frame, 2, name="frame") | text)
        return m

    def _frame(self, m: Module, field_starts: Value) -> Value:
        inside, on_side = [], []
        for name, place, thickness in (("x", self.x, 4), ("y", self.y, 2)):
            steps = place[thickness.bit_length() - 1 :]
            latest = Signal(len(steps), name=f"latest_{name}")
            near = Signal(len(steps) - 4, name=f"near_{name}")
            far = Signal(len(steps), name=f"far_{name}")
            with m.If(self.de):
                m.d.sync += latest.eq(steps)
            with m.If(field_starts):
                m.d.sync += [near.eq(latest[4:]), far.eq(latest - latest[4:])]
            inside.append((steps >= near) & (steps <= far))
            on_side.append((steps == near) | (steps == far))
        return Cat(inside).all() & Cat(on_side).any()

    def _format(self, m: Module, field_starts: Value) -> list[Value]:
        """The lines in a frame, counted in decimal, and i or p."""
        count = [Signal(4, name=f"count_{n}") for n in range(DIGITS)]
        shown = [Signal(4, name=f"shown_{n}") for n in range(DIGITS)]
        carry = _falls(m, delayed(m, self.hsync_n, name="late_hsync_n", init=1), "hsync")
        for digit in count:
            with m.If(carry):
                m.d.sync += digit.eq(Mux(digit == 9, 0, digit + 1))
            carry &= digit == 9

        was_odd = Signal()
        interlaced = Signal()
        with m.If(field_starts):
            m.d.sync += [was_odd.eq(self.odd_even), interlaced.eq(was_odd != self.odd_even)]
            with m.If(self.odd_even):
                m.d.sync += [Cat(shown).eq(Cat(count)), Cat(count).eq(0)]
        thousands = Mux(shown[-1] == 0, _code(" "), shown[-1])
        return [thousands, *reversed(shown[:-1]), Mux(interlaced, _code("i"), _code("p"))]

    def _state(self, m: Module) -> list[Value]:
        state = Signal(range(len(STATES)))
        with m.If(self.locked | self.holding):
            m.d.sync += state.eq(Mux(self.locked, STATES.index("LOCK"), STATES.index("HOLD")))
        with m.Elif(state != STATES.index("FREE")):
            m.d.sync += state.eq(STATES.index("SLEW"))
        return [Array(map(_code, letters))[state] for letters in zip(*STATES, strict=True)]

    def _text(self, m: Module, codes: list[Value]) -> Value:
        x, y = self.x, self.y
        code = Signal(range(len(CHARACTERS)))
        m.d.sync += code.eq(_code(" "))
        for place, each in enumerate(codes, TEXT_X // 16):
            with m.If(self.de & (x[4:] == place) & (y[4:] == TEXT_Y // 16)):
                m.d.sync += code.eq(each)

        # Four bits a row and eight rows, so that the spaces between need no logic.
        bitmaps = (
            sum(
                (glyph[row][column] == "#") << 4 * row + column
                for row in range(ROWS)
                for column in range(COLUMNS)
            )
            for glyph in map(GLYPHS.__getitem__, CHARACTERS)
        )
        bitmap = Signal(32)
        m.d.comb += bitmap.eq(Array(bitmaps)[code])
        dot = delayed(m, Cat(x[2:4], y[1:4]), name="dot")
        return delayed(m, bitmap.bit_select(dot, 1), name="text")


def _code(character: str) -> int:
    return CHARACTERS.index(character)


def _falls(m: Module, pin: Value, name: str) -> Value:
    return delayed(m, pin, name=f"was_{name}_n", init=1) & ~pin
