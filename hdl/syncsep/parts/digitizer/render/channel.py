"""One channel's way from samples to codes."""

from typing import Any

from amaranth.hdl import Module
from amaranth.lib import wiring
from amaranth.lib.wiring import Out

from ..dimensions import Dimensions
from .interpolator import PixelInterpolator
from .levels import LevelSetter
from .scaler import CODE_BITS, Scaler

INPUTS = ("line_ended", "black", "height", "row", "preparing", "begins", "taps", "phase")


class ChannelPipeline(wiring.Component):
    """Turns one channel's samples into pixels. The `options` are those of its `LevelSetter`."""

    LATENCY = PixelInterpolator.LATENCY + Scaler.LATENCY

    def __init__(self, dimensions: Dimensions, **options: Any) -> None:
        self._interpolator = PixelInterpolator(dimensions.level)
        self._levels = LevelSetter(dimensions, **options)
        members = {**self._levels.signature.members, **self._interpolator.signature.members}
        inputs = {name: members[name] for name in INPUTS}
        super().__init__(inputs | {"code": Out(CODE_BITS)})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.interpolator = interpolator = self._interpolator
        m.submodules.levels = levels = self._levels
        m.submodules.scaler = scaler = Scaler(interpolator.value.shape(), levels.span.shape())
        m.d.comb += [interpolator.taps.eq(self.taps), interpolator.phase.eq(self.phase)]
        m.d.comb += [
            levels.line_ended.eq(self.line_ended),
            levels.black.eq(self.black),
            levels.height.eq(self.height),
            levels.row.eq(self.row),
            levels.preparing.eq(self.preparing),
            levels.begins.eq(self.begins),
        ]
        m.d.comb += [scaler.floor.eq(levels.floor), scaler.span.eq(levels.span)]
        m.d.comb += [scaler.value.eq(interpolator.value), self.code.eq(scaler.code)]
        return m
