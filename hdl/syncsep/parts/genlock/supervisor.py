"""The genlock's state machine."""

from amaranth.hdl import Module
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ...lib.delay import delayed

SETTLING_CLOCKS = 2  # from loading a format until `differs` has compared it


class Supervisor(wiring.Component):
    """Decides whether the raster runs free, tracks the input, holds over, or jumps to it.

    A jump stalls the raster in its vertical blanking. There it loads any new format, brings its
    lines into step, and waits for the input's field to come round. Noise can give the core one
    field of a wrong length, so after the first lock a new format must have been `confirmed`.

    Members
    -------
    present, known, confirmed
        The line PLL has the input; its format has been measured; two fields agreed on that.
    near, differs
        The input's line rate is close to the raster's; that or its field is not the raster's.
    ignore_input, new_choice
        Run free regardless; another raster has been chosen to do so in.
    must_jump
        The format is the same, but the raster is out of step and is not to slew.
    stalled, prepare, arrived
        The raster is stalled; it takes a format now; it leaves the stall now, in step.
    free_running, holding, tracking, stall, load
        The state. `load` is for the raster's format and its period.
    """

    def __init__(self) -> None:
        super().__init__(
            {
                "present": In(1),
                "known": In(1),
                "confirmed": In(1),
                "near": In(1),
                "differs": In(1),
                "ignore_input": In(1),
                "new_choice": In(1),
                "must_jump": In(1),
                "stalled": In(1),
                "prepare": In(1),
                "arrived": In(1),
                "free_running": Out(1),
                "holding": Out(1),
                "tracking": Out(1),
                "stall": Out(1),
                "load": Out(1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        has_format = self.present & self.known
        is_new = has_format & self.confirmed & self.differs
        trackable = self.present & self.near
        loading = self.load & self.stalled & self.prepare
        loaded = delayed(m, loading, SETTLING_CLOCKS, name="loaded")

        def watch_the_format() -> None:
            """These overrule what the state has decided."""
            with m.If(self.ignore_input):
                m.next = "FREE_RUN"
            with m.Elif(is_new):
                m.next = "NEW_FORMAT"

        with m.FSM() as fsm:
            with m.State("FREE_RUN"):
                with m.If(has_format & ~self.ignore_input):
                    m.next = "FIRST_FORMAT"
                with m.Elif(self.new_choice):
                    m.next = "CHOSEN_FORMAT"

            with m.State("CHOSEN_FORMAT"), m.If(loaded):
                m.next = "FREE_RUN"

            with m.State("FIRST_FORMAT"):
                with m.If(~has_format | self.ignore_input):
                    m.next = "FREE_RUN"
                with m.Elif(loaded):
                    m.next = "ALIGN"

            with m.State("NEW_FORMAT"), m.If(loaded | ~has_format | ~self.confirmed):
                m.next = "ALIGN"

            with m.State("ALIGN"):
                with m.If(~trackable):
                    m.next = "HOLDOVER"
                with m.Elif(self.arrived):
                    m.next = "TRACK"
                watch_the_format()

            with m.State("TRACK"):
                with m.If(~trackable):
                    m.next = "HOLDOVER"
                with m.Elif(self.must_jump):
                    m.next = "ALIGN"
                watch_the_format()

            with m.State("HOLDOVER"):
                with m.If(trackable):
                    m.next = "TRACK"
                watch_the_format()

        state = fsm.ongoing
        m.d.comb += [
            self.free_running.eq(state("FREE_RUN") | state("CHOSEN_FORMAT")),
            self.load.eq(state("CHOSEN_FORMAT") | state("FIRST_FORMAT") | state("NEW_FORMAT")),
            self.stall.eq(self.load | state("ALIGN") & ~self.arrived),
            self.tracking.eq(state("ALIGN") | state("TRACK")),
        ]
        m.d.sync += self.holding.eq(state("HOLDOVER"))
        return m
