"""The Verilog writer changes nothing but the spelling."""

import operator
from random import Random

import pytest
from amaranth.hdl import Array, Cat, Const, Module, Mux, Shape
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from syncsep import LM1881, AutoSeparator, DataSlicer, Digitizer, Genlock, Peripheral, to_verilog
from syncsep.hv.wrapper import WithCombiner
from syncsep.lib.compare import at_least
from syncsep.lib.named import Named
from tests.formal.equivalence import is_equivalent

RATE = {"sample_rate_hz": 27e6}
DESIGNS = {
    "LM1881, logic": lambda: LM1881(**RATE, input="logic"),
    "LM1881, ADC": lambda: LM1881(**RATE),
    "LM1881, Wishbone": lambda: Peripheral(
        LM1881(**RATE, registers=True), restore=True, bus="wishbone"
    ),
    "auto, logic": lambda: AutoSeparator(**RATE, input="logic"),
    "auto, AXI4-Lite": lambda: Peripheral(
        AutoSeparator(**RATE, signed=True), restore=True, bus="axi-lite", bus_clock=True
    ),
}
DESIGNS["auto, genlock"] = lambda: Peripheral(
    core := AutoSeparator(**RATE, input="logic"), parts=[Genlock(core)], bus="wishbone"
)
DESIGNS["LM1881, H and V"] = lambda: WithCombiner(LM1881(**RATE, input="logic"))
DESIGNS["LM1881, data"] = lambda: Peripheral(
    core := LM1881(**RATE), parts=[DataSlicer(core, "captions,wss,teletext")]
)
DESIGNS["auto, digitizer"] = lambda: Peripheral(
    core := AutoSeparator(**RATE), parts=[Digitizer(core, channels=3)]
)
FLAT = ["LM1881, Wishbone", "auto, logic"]
WHOLE = [name for name in DESIGNS if name != "auto, logic"]  # the genlock's has that one in it


@pytest.mark.parametrize(
    ("design", "flat"), [*((name, False) for name in WHOLE), *((name, True) for name in FLAT)]
)
def test_the_export_is_the_design(tmp_path, design, flat):
    assert is_equivalent(DESIGNS[design](), to_verilog(DESIGNS[design](), flat=flat), tmp_path)


@pytest.mark.parametrize(
    ("right", "wrong"),
    [(" & ~", " | ~"), ("if (rst)", "if (1'b0)"), ("V1 = 12'd347", "V1 = 12'd346")],
)
def test_the_proof_catches_a_planted_fault(tmp_path, right, wrong):
    make = DESIGNS["LM1881, logic"]
    before, _, after = to_verilog(make()).rpartition(right)
    assert before and not is_equivalent(make(), before + wrong + after, tmp_path)


BINARY = ["add", "sub", "and_", "or_", "xor", "eq", "ne", "lt", "le", "gt", "ge"]


class Scramble(wiring.Component):
    """Random expressions of every kind, assigned in whole and in part under random branches."""

    def __init__(self, seed):
        self._seed, random = seed, Random(seed)
        shapes = [Shape(random.randint(1, 7), random.random() < 0.4) for _ in range(30)]
        super().__init__({f"p{n}": (In if n < 6 else Out)(s) for n, s in enumerate(shapes)})

    def elaborate(self, platform):
        m, random = Module(), Random(self._seed)
        ports = [getattr(self, f"p{n}") for n in range(30)]

        def value(depth):
            number = Named("NUMBER", random.choice([0, 5, 37]), "things") + random.randint(-7, 7)
            if not depth:
                return random.choice([*ports[:6], Const(random.randint(-9, 9)), number.as_value()])
            a, b, c = (value(random.randrange(depth)) for _ in range(3))
            start, places = random.randrange(len(a)), b[:2]
            return random.choice(
                [
                    *(getattr(operator, name)(a, b) for name in BINARY),
                    *(~a, -a, abs(a), a.any(), a.all(), a.xor(), a.as_signed(), a.as_unsigned()),
                    *(
                        a[start:],
                        a[: start + 1],
                        Cat(a, b),
                        a << places,
                        a >> places,
                        a[:3] * b[:3],
                    ),
                    *(
                        a.shift_left(2),
                        a.as_unsigned().bit_select(places, 2),
                        a.matches(1, "-" * (len(a) - 1) + "0") if len(a) > 1 else a,
                    ),
                    *(at_least(a.as_unsigned(), number), at_least(Cat(a, b), int(number))),
                    *(Mux(a, b, c), Array([a, c, 5, a])[Cat(places, 0)[:2]] + 0),
                ]
            )

        for first, second in zip(ports[6::2], ports[7::2], strict=True):
            domain = m.d[random.choice(["comb", "sync"])]
            domain += first.eq(value(3))
            with m.If(value(1).as_unsigned()):
                domain += Cat(second, first)[1:].eq(value(3))
            with m.Elif(value(1).as_unsigned()), m.Switch(ports[0]):
                with m.Case("1".ljust(len(ports[0]), "-")):
                    domain += second.eq(value(3))
                with m.Default():
                    domain += second[0].eq(value(2))
        return m


@pytest.mark.parametrize("seed", range(4))
def test_random_designs_are_written_right(tmp_path, seed):
    text = to_verilog(Scramble(seed))
    assert "// Random expressions" in text  # so it did not go by way of Yosys
    assert is_equivalent(Scramble(seed), text, tmp_path)
