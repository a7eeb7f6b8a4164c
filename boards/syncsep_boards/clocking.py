"""Chooses a design's clock: the board's as it is, or through a PLL, or the FPGA's oscillator."""

from collections.abc import Iterable, Sequence

from syncsep import ParameterError
from syncsep.host.units import si

from .board import Board
from .families.fpga import ClockSource
from .feature import Feature

USUAL_HZ = 24e6
#: Above this the larger designs miss timing on the slower chips, so a PLL slows the clock.
FASTEST_HZ = 30e6


def clock_for(board: Board, features: Sequence[type[Feature]]) -> ClockSource | None:
    """None if the board's clock will do as it is."""
    least = max(each.CLOCK_HZ[0] for each in features)
    most = min(each.CLOCK_HZ[1] for each in features)
    fpga, hz, wanted = board.fpga, board.clock_hz, (least, min(most, FASTEST_HZ))
    if hz is None:
        if source := _nearest(fpga.oscillator_settings(), *wanted):
            return source
        raise ParameterError(
            f"the {fpga.device} has no oscillator to use; give a clock and its pin"
        )
    if wanted[0] <= hz <= wanted[1]:
        return None

    settings = fpga.pll_settings(hz, board.pins["clk"])
    if settings is None and least <= hz <= most:
        return None
    if source := _nearest(settings or (), *wanted):
        return source
    cause = "has no PLL" if settings is None else "has a PLL, but that is out of its range"
    raise ParameterError(
        f"this design needs a clock of {si(wanted[0], 'Hz')} to {si(wanted[1], 'Hz')}, and "
        f"{board.name}'s is {si(hz, 'Hz')}; the {fpga} {cause}"
    )


def display_clock_for(board: Board) -> ClockSource:
    if board.clock_hz and (source := board.fpga.dvi_clocks(board.clock_hz)):
        return source
    raise ParameterError(
        f"the display needs exactly 135 MHz, which {board.name}'s PLL cannot make from its clock"
    )


def _nearest(sources: Iterable[ClockSource], least: float, most: float) -> ClockSource | None:
    usable = (each for each in sources if least <= each.hz <= most)
    return min(usable, key=lambda each: round(abs(each.hz - USUAL_HZ)), default=None)
