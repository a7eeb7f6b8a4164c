"""A combiner in front of any component that takes composite sync."""

from amaranth.hdl import Module
from amaranth.lib import wiring
from amaranth.lib.wiring import In

from ..errors import ParameterError
from .combiner import SyncCombiner

PINS = ("hsync_in", "vsync_in")


class WithCombiner(wiring.Component):
    """A sync separator for separate H and V.

    It has the ports of `inner`, with `hsync_in` and `vsync_in` in the place of `sync_in_n`.
    `inner` must have a ``sample_rate_hz``.
    """

    def __init__(self, inner: wiring.Component) -> None:
        if "sync_in_n" not in inner.signature.members:
            raise ParameterError("separate H and V need a core with the logic input")
        self.inner, self.sample_rate_hz = inner, inner.sample_rate_hz
        self.combiner = SyncCombiner(sample_rate_hz=self.sample_rate_hz)
        pins = {pin: self.combiner.signature.members[pin] for pin in PINS}
        members: dict[str, wiring.Member] = {}
        for name, member in inner.signature.members.items():
            members |= pins if name == "sync_in_n" else {name: member}
        super().__init__(members)

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.combiner = self.combiner
        m.submodules.separator = self.inner
        m.d.comb += self.inner.sync_in_n.eq(self.combiner.csync_n)
        for name, member in self.signature.members.items():
            outer = getattr(self, name)
            inner = getattr(self.combiner if name in PINS else self.inner, name)
            m.d.comb += inner.eq(outer) if member.flow == In else outer.eq(inner)
        return m
