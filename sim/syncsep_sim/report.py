"""What `analyse` returns: the findings, the trace, and the files that can be made of them."""

import json
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import asdict, dataclass, field, fields
from pathlib import Path

from syncsep.host.files import replacing

from .analysis.findings import Findings
from .analysis.lines import Lines
from .outputs import edges
from .outputs.checks import check_files
from .outputs.lines import write_lines
from .outputs.picture import write_picture
from .outputs.plot import write_plot
from .outputs.y4m import Footage
from .playback import Playback
from .trace import Trace

SCHEMA = 1


@dataclass(frozen=True, kw_only=True)
class Origin:
    """What the files need to know of a run, beyond its result."""

    playback: Playback
    title: str
    threshold_v: float
    inputs: tuple[Path, ...]


@dataclass(frozen=True, kw_only=True)
class Report(Findings):
    """The members of the JSON report, with the `trace` and the auto core's `lines`.

    `read_as` is the kind of file that the capture was taken for, and `footage` what went into the
    `video` file.
    """

    read_as: str
    trace: Trace = field(repr=False, compare=False)
    lines: Lines | None = field(repr=False, compare=False)
    footage: Footage | None = field(default=None, compare=False)
    _origin: Origin = field(repr=False, compare=False)

    def to_json(self) -> str:
        """What ``syncsep run --json`` prints."""
        findings = {each.name: getattr(self, each.name) for each in fields(Findings)}
        return json.dumps({"schema": SCHEMA, **findings}, indent=2, default=asdict)

    def save(
        self,
        *,
        events: Path | str | None = None,
        lines: Path | str | None = None,
        vcd: Path | str | None = None,
        plot: Path | str | None = None,
        picture: Path | str | None = None,
    ) -> None:
        """Write the files that ``syncsep run`` does. All take their places, or none does."""
        given = {"events": events, "lines": lines, "vcd": vcd, "plot": plot, "picture": picture}
        paths = {name: None if path is None else Path(path) for name, path in given.items()}
        check_files(paths, self._origin.inputs, has_timestamps=self.lines is not None)
        writers = self._writers()
        with ExitStack() as files:
            for name, path in paths.items():
                if path:
                    writers[name](files.enter_context(replacing(path)))

    def _writers(self) -> dict[str, Callable[[Path], None]]:
        origin, trace, video, lines = self._origin, self.trace, self.video, self.lines
        line_s = video.line_s if video else None
        shown = (each for each in self.segments if video and each.line_hz == video.line_hz)
        from_s = next((each.start_s for each in shown), 0.0)
        if self.genlock and self.genlock.lock_time_s:
            rises_s = trace["gen_locked"].rises_s
            from_s = float(next(iter(rises_s[rises_s > from_s]), rises_s[0]))
        writers: dict[str, Callable[[Path], None]] = {
            "events": lambda path: edges.write_events(path, trace),
            "vcd": lambda path: edges.write_vcd(path, trace, origin.playback),
            "plot": lambda path: write_plot(
                path,
                origin.playback,
                trace,
                line_s=line_s,
                title=origin.title,
                threshold_v=origin.threshold_v,
                from_s=from_s,
            ),
            "picture": lambda path: write_picture(
                path,
                origin.playback,
                trace,
                line_s=line_s,
                interlaced=bool(video and video.interlaced),
                timestamps_s=lines.time_s if lines else None,
                from_s=from_s,
            ),
        }
        if lines:
            writers["lines"] = lambda path: write_lines(path, lines)
        return writers
