"""From U and V to the codes of Cb and Cr."""

from amaranth.hdl import Cat, Module, Mux
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ....lib.compare import saturated
from ....lib.delay import delayed
from ..render.scaler import CODE_BITS
from .arithmetic import rounded
from .dimensions import CHROMA, GAIN


class ChromaScaler(wiring.Component):
    """Gives Cb for each `even` pixel, and then its Cr. Unless `enabled`, both are 128."""

    LATENCY = 3

    def __init__(self) -> None:
        super().__init__(
            {
                **dict.fromkeys("uv", In(CHROMA)),
                **dict.fromkeys(("u_gain", "v_gain"), In(GAIN)),
                "even": In(1),
                "inverted": In(1),
                "enabled": In(1),
                "code": Out(CODE_BITS),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        v = delayed(m, Mux(self.inverted, -self.v, self.v), name="upright_v")
        chroma = delayed(m, Mux(self.even, self.u, v), name="chroma")
        gain = delayed(m, Mux(self.even, self.u_gain.raw, self.v_gain.raw), name="gain")
        product = delayed(m, chroma * gain, name="product")
        code = Mux(self.enabled, saturated(rounded(product, GAIN.fraction_bits), CODE_BITS), 0)
        m.d.sync += self.code.eq(Cat(code[: CODE_BITS - 1], ~code[CODE_BITS - 1]))
        return m
