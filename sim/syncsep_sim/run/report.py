"""What `analyse` returns: the findings, the trace, and the files that can be made of them."""

import json
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from dataclasses import asdict, dataclass, field, fields, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from syncsep import AutoSeparator
from syncsep.host.files import replacing

from ..data.files import DATA_FILES, write_scc, write_t42
from ..data.findings import DataFindings
from ..data.packets import Packet
from ..data.search import Packets
from ..outputs import edges
from ..outputs.checks import check_files
from ..spool import Spool
from ..trace import Trace
from .drawing.picture import write_picture
from .drawing.plot import write_plot
from .grading.findings import Findings
from .grading.lines import Lines, write_lines
from .parts.data import check_readable
from .playback import Playback

if TYPE_CHECKING:
    from ..outputs.y4m import Footage
    from .parts.colour import ColourFindings

SCHEMA = 1


@dataclass(frozen=True, kw_only=True)
class Origin:
    """What the files need to know of a run, beyond its findings."""

    playback: Playback
    outputs: Spool
    title: str
    threshold_v: float
    inputs: tuple[Path, ...]

    def lines_in(self, trace: Trace) -> Lines:
        core, delay = self.playback.core, self.playback.input_delay
        assert isinstance(core, AutoSeparator)
        lines = Lines.of(core, trace)
        return replace(lines, time_s=lines.time_s - delay / core.sample_rate_hz)


@dataclass(frozen=True, kw_only=True)
class Report(Findings):
    """The members of the JSON report, with the `trace` and the auto core's `lines`.

    `read_as` is the kind of file that the capture was taken for, and `footage` what went into the
    `video` file. `trace` and `lines` wait in temporary files until they are asked for.
    """

    read_as: str
    data: DataFindings | None = None
    colour: "ColourFindings | None" = None
    footage: "Footage | None" = field(default=None, compare=False)
    _data_packets: Packets | None = field(default=None, repr=False, compare=False)
    _origin: Origin = field(repr=False, compare=False)

    @cached_property
    def trace(self) -> Trace:
        return self._origin.outputs.between()

    @cached_property
    def lines(self) -> Lines | None:
        return self._origin.lines_in(self.trace) if self.tracking else None

    def to_json(self) -> str:
        """What ``syncsep run --json`` prints."""
        names = [*(each.name for each in fields(Findings)), "data", "colour"]
        findings = {name: getattr(self, name) for name in names}
        return json.dumps({"schema": SCHEMA, **findings}, indent=2, default=asdict)

    def save(
        self,
        *,
        events: Path | str | None = None,
        lines: Path | str | None = None,
        vcd: Path | str | None = None,
        plot: Path | str | None = None,
        picture: Path | str | None = None,
        captions: Path | str | None = None,
        captions_field2: Path | str | None = None,
        teletext: Path | str | None = None,
    ) -> None:
        """Write the files that ``syncsep run`` does. All take their places, or none does."""
        given = {"events": events, "lines": lines, "vcd": vcd, "plot": plot, "picture": picture}
        given |= {"captions": captions, "captions_field2": captions_field2, "teletext": teletext}
        paths = {name: None if path is None else Path(path) for name, path in given.items()}
        check_files(paths, self._origin.inputs, has_timestamps=self.tracking is not None)
        services = [service for name, service in DATA_FILES.items() if paths[name]]
        check_readable(services, self._origin.playback.scaled)
        writers = self._writers()
        with ExitStack() as files:
            for name, path in paths.items():
                if path:
                    writers[name](files.enter_context(replacing(path)))

    def _writers(self) -> dict[str, Callable[[Path], None]]:
        origin, video, from_s = self._origin, self.video, self._shown_from_s()
        outputs, scaled, line_s = (
            origin.outputs,
            origin.playback.scaled,
            video.line_s if video else None,
        )
        return {
            "events": lambda path: edges.write_events(path, outputs),
            "lines": lambda path: write_lines(path, map(origin.lines_in, outputs.parts())),
            "vcd": lambda path: edges.write_vcd(path, outputs, scaled),
            "plot": lambda path: write_plot(
                path,
                scaled,
                outputs,
                line_s=line_s,
                title=origin.title,
                threshold_v=origin.threshold_v,
                from_s=from_s,
            ),
            "picture": lambda path: write_picture(
                path,
                scaled,
                outputs,
                line_s=line_s,
                interlaced=bool(video and video.interlaced),
                lines_in=origin.lines_in if self.tracking else None,
                from_s=from_s,
            ),
            "captions": lambda path: write_scc(path, self._packets()),
            "captions_field2": lambda path: write_scc(path, self._packets(), field=2),
            "teletext": lambda path: write_t42(path, self._packets()),
        }

    def _packets(self) -> Iterator[Packet]:
        return self._data_packets() if self._data_packets else iter(())

    def _shown_from_s(self) -> float:
        """Where the main format starts, or any genlock first gets in step with it."""
        video = self.video
        main = (each for each in self.segments if video and each.line_hz == video.line_hz)
        from_s = next((each.start_s for each in main), 0.0)
        if self.genlock and self.genlock.lock_time_s:
            rises_s = self._origin.outputs.times_s("gen_locked", 1, after_s=from_s)
            return float(next(iter(rises_s), self.genlock.lock_time_s))
        return from_s
