"""Gives every core the same few ports, so that each engine needs only one loop."""

import math
from collections.abc import Collection
from typing import Any

import numpy as np
from amaranth.hdl import Cat, Module, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from syncsep import ParameterError

from ..arrays import Ints

WORD = 32


class Harness(wiring.Component):
    """Wraps a core in ports of one word each, which carry bit patterns.

    The words of `pins` have a bit for each one-bit output, and `settings` a port for each input.
    If the core has an output named ``strobe``, `record` has a word for each of its other outputs.
    `beat` is high as `stream` hands over its `payload`. With several `clocks` to a sample,
    `valid` is the core's ``sample_valid``.
    """

    def __init__(
        self,
        core: wiring.Component,
        unwatched: Collection[str] = (),
        stream: Any = None,
        clocks: int = 1,
    ) -> None:
        self.core, self.unwatched, self.stream, self.clocks = core, unwatched, stream, clocks
        ports: dict[wiring.Flow, dict[str, Any]] = {In: {}, Out: {}}
        for path, member, port in core.signature.flatten(core):
            ports[member.flow]["__".join(map(str, path))] = port
        self.inputs = ports[In]
        outputs = {name: port for name, port in ports[Out].items() if name not in unwatched}
        payloads = [Value.cast(stream.payload)] if stream else []
        if any(len(port) > WORD for port in (*self.inputs.values(), *outputs.values(), *payloads)):
            raise ParameterError(f"the engines take ports of up to {WORD} bits")
        if "hsync_in" in self.inputs:
            self._video = Cat(self.inputs.pop("hsync_in"), self.inputs.pop("vsync_in"))
        else:
            self._video = self.inputs.pop("sample" if "sample" in self.inputs else "sync_in_n")
        self.video_shape = self._video.shape()
        self.sample_type = np.dtype(np.uint16 if len(self._video) <= 16 else np.uint32)
        self._valid = self.inputs.pop("sample_valid", None)  # left high, its logic folds away
        if clocks != 1 and (self._valid is None or not isinstance(clocks, int) or clocks < 1):
            raise ParameterError(
                f"clocks_per_sample must be 1, or with sample_valid more, not {clocks}"
            )
        self._strobe = outputs.pop("strobe", None)
        self._pins = {name: port for name, port in outputs.items() if len(port) == 1}
        self._recorded = {} if self._strobe is None else outputs
        self.pin_names = list(self._pins)
        pin_words = range(max(1, math.ceil(len(self._pins) / WORD)))
        initial = sum((port.init & 1) << bit for bit, port in enumerate(self._pins.values()))
        self.initial_pins = np.array([(initial >> WORD * n) % 2**WORD for n in pin_words], "u4")
        # A port for each word: CXXRTL spends most of its time on slicing a wide one.
        members = {"video": In(len(self._video)), "observe": In(1, init=1)}
        members |= {f"pins{n}": Out(WORD) for n in pin_words} | {"strobe": Out(1)}
        members |= {"valid": In(1, init=1), "beat": Out(1), "payload": Out(WORD)}
        members |= {f"setting{n}": In(len(port)) for n, port in enumerate(self.inputs.values())}
        members |= {f"record{n}": Out(WORD) for n in range(len(self._recorded))}
        super().__init__(members)
        self.pins = [getattr(self, f"pins{n}") for n in pin_words]
        self.settings = [getattr(self, f"setting{n}") for n in range(len(self.inputs))]
        self.record = [getattr(self, f"record{n}") for n in range(len(self._recorded))]

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.core = self.core
        m.d.comb += self._video.eq(self.video)
        m.d.comb += map(Signal.eq, self.inputs.values(), self.settings)
        if self.clocks > 1 and self._valid is not None:
            m.d.comb += self._valid.eq(self.valid)
        # CXXRTL delays a port by a clock if any bit of it is a register. This gate ensures none is.
        with m.If(self.observe):
            m.d.comb += Cat(self.pins).eq(Cat(*self._pins.values()))
            m.d.comb += self.strobe.eq(0 if self._strobe is None else self._strobe)
            m.d.comb += map(Signal.eq, self.record, self._recorded.values())
            if stream := self.stream:
                m.d.comb += self.beat.eq(stream.valid & stream.ready)
                m.d.comb += self.payload.eq(stream.payload)
        return m

    def unpack(self, words: Ints) -> dict[str, np.ndarray]:
        """A column for each recorded output, from rows of `record`."""
        return {
            name: words[:, index].astype(np.int32 if port.shape().signed else np.uint32)
            for index, (name, port) in enumerate(self._recorded.items())
        }
