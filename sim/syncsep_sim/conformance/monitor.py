"""Feeds `check` from a cocotb bench, with no dump."""

from array import array
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import cocotb
import numpy as np
from cocotb.simtime import convert, get_sim_time
from cocotb.triggers import Timer

from syncsep import ParameterError
from syncsep.errors import require_positive

from ..captures.change_store import CHANGE, PART_CHANGES, ChangeStore
from ..captures.dump import MAX_BITS, Dump, Variable, declared
from ..captures.dump_capture import DumpCapture
from ..measure.scan import LONGEST_GAP_LINES
from ..source.clip import Clip
from ..source.signals import Signals
from .checker import check
from .logic.pins import COLOURS, VideoPins
from .logic.vertical import SPARE_LINES
from .result import Conformance

FIRST_WAIT_S = 1e-6
SILENCE_S, SILENT_STEPS = 0.1, 1_000_000  # a design whose sync is still for both is not running

_PARTS = {"rgb": COLOURS, "tmds": ("tmds_0", "tmds_1", "tmds_2")}
_HIGH = str.maketrans("01HLXZUW-", "011000000")
_UNKNOWN = str.maketrans("01HLXZUW-", "000011111")


class VideoMonitor:
    """Records a design's video from now on. It wakes only when a pin changes.

    Give the handles `hsync` and `vsync`, or `csync`, or only `de`; and if you like `de` and `rgb`.
    That is three handles, or one whose thirds are red, green and blue from the left. Or give only
    `tiny_vga`, a bus in the TinyVGA Pmod's order; or only `tmds`, DVI's three lanes.
    """

    def __init__(
        self,
        hsync: Any = None,
        vsync: Any = None,
        rgb: Any = None,
        *,
        de: Any = None,
        tiny_vga: Any = None,
        csync: Any = None,
        tmds: Any = None,
    ) -> None:
        given = {"hsync": hsync, "vsync": vsync, "csync": csync, "de": de, "tiny_vga": tiny_vga}
        handles: dict[str, Any] = {}
        self._names: dict[str, Any] = {}
        for job, handle in (given | {"rgb": rgb, "tmds": tmds}).items():
            if isinstance(handle, Sequence) and job in _PARTS:
                if len(handle) != 3:
                    raise ParameterError(f"{job} takes three handles, not {len(handle)}")
                handles |= dict(zip(_PARTS[job], handle, strict=True))
                self._names[job] = _PARTS[job]
            elif handle is not None:
                handles[job], self._names[job] = handle, job
        if "rgb" in handles and len(rgb) % 3:
            raise ParameterError(f"rgb has {len(rgb)} bits, which is not three like colours")
        if (hsync is None) != (vsync is None) or not self._names.keys() - {"rgb"}:
            raise ParameterError("give both hsync and vsync; or csync, de, tiny_vga or tmds")
        self._signals = Signals.named(**self._names)

        self._store, self._start = ChangeStore(), int(get_sim_time("step"))
        self._variables: list[Variable] = []
        self._waiting = [array("Q") for _ in handles]
        for code, (name, handle) in enumerate(handles.items()):
            if not (variable := declared(name, "", code, len(handle), "wire")):
                raise ParameterError(f"{name} has over {MAX_BITS} bits")
            self._variables.append(variable)
            self._record(code, handle)
            cocotb.start_soon(self._watch(code, handle))

    async def frames(self, count: int = 1) -> None:
        """Wait until so many whole frames have been recorded, or it is plain that they will not be.

        `check` then says which.
        """
        require_positive(count=count)
        step_s = float(convert(1, "step", to="sec"))
        while (wait_s := self._time_to_s(count, max(SILENCE_S, SILENT_STEPS * step_s))) is not None:
            await Timer(max(1, round(wait_s / step_s)), "step")

    def check(
        self,
        expect: str | None = None,
        *,
        strict: bool = False,
        picture: Path | str | None = None,
        match: Path | str | None = None,
        junit: Path | str | None = None,
        allow: str | Iterable[str] = (),
    ) -> Conformance:
        """Judge everything so far, as `syncsep_sim.check` does."""
        files: dict[str, Any] = {"picture": picture, "match": match, "junit": junit}
        capture = self._capture()
        return check(capture, expect=expect, strict=strict, allow=allow, **self._names, **files)

    def _time_to_s(self, frames: int, silence_s: float) -> float | None:
        """How long to wait before looking again, or None if there is no need."""
        clip = Clip(self._capture())
        pins = VideoPins.of(clip, self._signals.resolved(clip.capture), invert=False)
        (start_s, now_s), scan = clip.timebase.span_s, pins.scan(clip.timebase)
        last_s = np.max(pins.timing_pins[0].wave(start_s, now_s).edges_s, initial=start_s)
        if now_s - last_s > silence_s:
            return None
        if not (scan and scan.field_lines):
            has_no_field = scan and len(scan.h.starts_s) > LONGEST_GAP_LINES
            return None if has_no_field else max(FIRST_WAIT_S, (now_s - start_s) / 8)
        fields = frames * (1 + scan.is_interlaced) + 1 - len(scan.v.starts_s)
        since = (now_s - float(np.max(scan.v.starts_s, initial=start_s))) / scan.line_s
        if fields <= 0 or since > 3 * scan.field_lines:
            return None
        return (max(fields * scan.field_lines - since, 0) + SPARE_LINES) * scan.line_s

    def _capture(self) -> DumpCapture:
        for code in range(len(self._waiting)):
            self._flush(code)
        dump = Dump(
            store=self._store,
            declarations=self._variables,
            unit_s=float(convert(1, "step", to="sec")),
            start=self._start,
            stop=int(get_sim_time("step")),
        )
        return DumpCapture(kind="cocotb", rate_hz=None, channels=[], dump=dump, rate_is_given=False)

    async def _watch(self, code: int, handle: Any) -> None:
        while True:
            self._record(code, handle)
            await handle.value_change

    def _record(self, code: int, handle: Any) -> None:
        bits = str(handle.value).upper()
        high, unknown = int(bits.translate(_HIGH), 2), int(bits.translate(_UNKNOWN), 2)
        self._waiting[code].extend((int(get_sim_time("step")), high, unknown))
        if len(self._waiting[code]) >= PART_CHANGES:
            self._flush(code)

    def _flush(self, code: int) -> None:
        changes, self._waiting[code] = np.frombuffer(self._waiting[code], CHANGE), array("Q")
        self._store.add(np.full(len(changes), code), changes)
