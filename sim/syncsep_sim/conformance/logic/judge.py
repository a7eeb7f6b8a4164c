"""Measures a design's raster once, and judges that against a mode."""

from dataclasses import dataclass, replace

from ...captures.pin import Timebase
from ...formats.catalogue import MODES
from ...formats.mode import Mode
from ...measure.raster import MeasuredRaster
from ...measure.scan import FEWEST_LINES
from ..item import Item, ambiguity, no_format, no_video, other_format
from ..pictures import Frames
from ..unknowns import unknowns_item
from .area import AreaJudge
from .frames import Painter
from .horizontal import polarity_item, rate_item, sync_item, total_item
from .nearest import at_another_rate, lookalikes, nearest_mode, without_porches
from .pins import VideoPins
from .place import placings
from .ruler import Ruler, best_ruler
from .symbols import balance_item, symbols_item
from .vertical import length_item, run_for, vertical_items


@dataclass(frozen=True)
class Judgement:
    """`is_nearest` if `format` was chosen from the list. `modeline` is as it was measured."""

    format: str
    items: list[Item]
    frames: Frames | None = None
    is_nearest: bool = False
    modeline: str | None = None


@dataclass(frozen=True)
class _Trial:
    """Against one mode. `likeness` is 1 if the picture has its height, and 1 for its pixels."""

    mode: Mode
    ruler: Ruler
    painter: Painter
    items: list[Item]
    likeness: int

    @property
    def is_sound(self) -> bool:
        return not self.ruler.other_clock and all(each.verdict != "fail" for each in self.items)


def check_logic(pins: VideoPins, timebase: Timebase, mode: Mode | None, *, draw: bool) -> Judgement:
    """Against the nearest mode, if `mode` is None."""
    scan = pins.scan(timebase)
    if not scan or len(scan.v.starts_s) > len(scan.h.starts_s) / 2:
        return Judgement(mode.name if mode else "", [no_video(_why_no_lines(pins, timebase, mode))])
    raster = MeasuredRaster.of(scan, pins.de, pins.colour_pins)
    modeline = _modeline(pins, raster.mode) if pins.syncs and raster.mode else None
    nearest = None if mode else _nearest(pins, raster)
    if not (trial := _expected(pins, raster, mode) if mode else nearest or _own(pins, raster)):
        return Judgement("", [_no_field(pins, raster)])

    items, span_s = trial.items, (scan.begin_s, timebase.stop_s)
    if pins.lanes:
        items += [
            symbols_item(pins.lanes, span_s),
            balance_item(pins.lanes, span_s, trial.ruler.unit_s),
        ]
    if not timebase.sample_s:
        items.append(unknowns_item(pins.every, *span_s))
    frames = trial.painter.frames(pins.colours) if draw else None
    return Judgement(trial.mode.name, items, frames, nearest is not None, modeline)


def _expected(pins: VideoPins, raster: MeasuredRaster, mode: Mode) -> _Trial:
    """A sound design of another mode still fails. Any assumed pixels are that mode's."""
    trial = _try(pins, raster, mode)
    other = None if trial.is_sound else _nearest(pins, raster)
    if not (other and other.is_sound and other.mode != mode):
        return trial
    if not (mode.television or other.mode.television):
        trial = _try(pins, raster, mode, other.ruler)
    if not trial.is_sound:
        trial.items.insert(0, other_format(other.mode.name, mode.name))
    return trial


def _nearest(pins: VideoPins, raster: MeasuredRaster) -> _Trial | None:
    """Where H and V alone would fit several modes, the picture may tell them apart."""
    if not (nearest := nearest_mode(raster, has_syncs=bool(pins.syncs))):
        return None
    best, doubts = _try(pins, raster, nearest), []
    for mode, mistake in lookalikes(nearest).items():
        other = best
        if (mode.h.active, mode.v.active) != (nearest.h.active, nearest.v.active):
            other = _try(pins, raster, mode)
        if other.likeness > best.likeness:
            return other
        if other.likeness == best.likeness:
            doubts.append(f"{mode.name} {mistake}")
    if doubts:
        best.items.insert(0, ambiguity(nearest.name, doubts))
    return best


def _own(pins: VideoPins, raster: MeasuredRaster) -> _Trial | None:
    """Against its own modeline, which shows only whether every line and field is alike."""
    if not (mode := raster.assumed_mode):
        return None
    hint = ""
    if like := pins.syncs and at_another_rate(raster):
        ratio = like.line_s / raster.grid.line_s
        hint = f"it has the counts of {like.name}, at {ratio:.3g} times its rate"
        mode = mode if raster.area else replace(like, pixel_hz=ratio * like.pixel_hz)
    modeline = _modeline(pins, mode)
    trial = _try(pins, raster, replace(mode, name=modeline))
    trial.items.insert(
        0, no_format(modeline, is_assumed=not (raster.mode and pins.syncs), hint=hint)
    )
    return trial


def _try(pins: VideoPins, raster: MeasuredRaster, mode: Mode, ruler: Ruler | None = None) -> _Trial:
    scan, seen = raster.scan, mode if pins.syncs else without_porches(mode)
    ruler = ruler or best_ruler(raster, seen)[0]
    across, down = placings(raster, seen, ruler)
    painter = Painter(raster.screen, seen, ruler, across, down)
    has_frame = bool(painter.firsts) or len(scan.fields[1]) > scan.is_interlaced
    area = AreaJudge(raster, seen, ruler, across, down, pins.colour_pins, has_frame)
    v = vertical_items(scan, seen, ruler, down.move * down.is_whole)
    total = total_item(scan, seen, ruler, may_stop=not pins.syncs)
    first = [length_item(scan, seen, bool(painter.firsts)), rate_item(scan, seen, ruler)]
    last = [*(area.de_items(raster.de) if raster.de else ()), *area.colour_items()]
    likeness = down.is_whole + (ruler.is_shown and ruler.total == mode.h.total)
    if not pins.syncs:
        return _Trial(mode, ruler, painter, [*first, total, v["V total"], *last], likeness)

    is_positive = mode.h.is_positive
    if len(pins.syncs) == 1:  # composite sync has one polarity, and V's edges may be hidden in H's
        is_positive, v = mode.csync_is_positive, {name: v[name] for name in ("V total", "V sync")}
    h = [
        polarity_item("H", scan.h.is_high, is_positive, scan.begin_s),
        total,
        sync_item(scan, mode, ruler),
    ]
    place = area.place_item()
    findings = [each.name for each in (*h, *v.values(), place, *last) if each.is_finding]
    h += area.porch_items("H", findings)
    items = [*first, *h, *v.values(), *area.porch_items("V", findings), place, *last]
    return _Trial(mode, ruler, painter, items, likeness)


def _modeline(pins: VideoPins, mode: Mode) -> str:
    """With the polarities of the pins that there are."""
    if len(pins.syncs) < 2:
        h, v = (replace(axis, is_positive=None) for axis in (mode.h, mode.v))
        mode = replace(mode, h=h, v=v, csync_is_positive=mode.h.is_positive if pins.syncs else None)
    return mode.modeline


def _no_field(pins: VideoPins, raster: MeasuredRaster) -> Item:
    timebase, name = raster.scan.timebase, pins.timing_pins[-1].name
    advice = f"{'capture' if timebase.sample_s else 'simulate'} for two frames, or give --expect"
    fault = "does not mark out a frame" if len(raster.scan.v.wave.edges_s) else "has no V pulse"
    return Item(
        name="length of capture",
        verdict="fail",
        measured=f"{timebase.duration_s / raster.scan.line_s:.0f} lines",
        limits="a whole frame",
        message=f"no format has these lines, and {name} {fault}; {advice}",
    )


def _why_no_lines(pins: VideoPins, timebase: Timebase, mode: Mode | None) -> str:
    first, span = pins.timing_pins[0], timebase.span_s
    if len(pins.syncs) == 2 and len(pins.syncs[1].wave(*span).rises_s) > 2 * FEWEST_LINES:
        return f"{pins.syncs[1].name} pulses too often for V; check that H and V are not swapped"
    is_unknown = first.first_unknown_s(span[1] - timebase.duration_s / 100, span[1]) is not None
    if is_unknown and not len(first.wave(*span).edges_s):
        return f"{first.name} is X or Z; check that the design is reset"
    mode = mode or MODES["640x480@60"]
    needed_s = 2.02 * mode.fields * mode.field_lines * mode.line_s
    advice = "check the pins, the clock and the reset"
    if timebase.duration_s < needed_s:
        advice += f", and for {mode.name} {run_for(needed_s, timebase.sample_s)}"
    return f"{first.name} has too few pulses for H; {advice}"
