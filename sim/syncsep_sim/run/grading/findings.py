"""All that is known of a signal after a run, as plain data. The names are the JSON's keys."""

from dataclasses import dataclass

from .rset import RsetRanges


@dataclass(frozen=True, kw_only=True)
class Input:
    channel: str
    logic: bool
    samples: int
    rate_hz: float
    volts_per_unit: float
    scale_assumed: bool


@dataclass(frozen=True, kw_only=True)
class Format:
    """What concerns the field is None when the signal is shorter than one."""

    format: str
    line_s: float
    line_hz: float
    field_hz: float | None
    lines: int | None  # in a frame
    interlaced: bool | None
    lines_in_turn: tuple[float, float] | None = None  # if fields of two lengths alternate
    vertical: str | None  # serrated, unserrated or XORed
    verticals_in: int | None  # None if the signal is too poor to count; the rest is then the core's
    verticals_out: int


@dataclass(frozen=True, kw_only=True)
class Segment:
    """A time of one format. It lasts until the next one starts."""

    start_s: float
    format: str
    line_hz: float
    lines: int | None
    interlaced: bool | None
    lines_in_turn: tuple[float, float] | None = None


@dataclass(frozen=True)
class Voltages:
    tip_v: float
    porch_v: float
    peak_v: float


@dataclass(frozen=True, kw_only=True)
class Width:
    measured_s: float  # at half height
    standard_s: float | None


@dataclass(frozen=True, kw_only=True)
class Fault:
    count: int
    times_s: tuple[float, ...]  # of the first ones


@dataclass(frozen=True, kw_only=True)
class Pins:
    vertical_width_s: float | None
    vertical_delay_s: float | None
    burst_width_s: float | None


@dataclass(frozen=True, kw_only=True)
class Tracking:
    lock_time_s: float | None
    lines: int
    coasted_lines: int
    lock_losses: int
    jitter_s: float | None
    tri_level: bool


@dataclass(frozen=True, kw_only=True)
class GenlockFindings:
    lock_time_s: float | None
    lock_losses: int
    holdovers: int


@dataclass(frozen=True, kw_only=True)
class Findings:
    """Those about video are None if there is none."""

    input: Input
    disagreements: tuple[str, ...] = ()  # of the core with the signal
    video: Format | None = None  # the format that fills the most time
    segments: tuple[Segment, ...] = ()
    levels: Voltages | None = None
    widths: dict[str, Width] | None = None  # those found of sync, equalizer and broad
    faults: dict[str, Fault] | None = None  # missing, extra, steps and odd_verticals
    rset_ohms: RsetRanges | None = None
    pins: Pins | None = None  # of the LM1881
    tracking: Tracking | None = None  # of the auto core
    genlock: GenlockFindings | None = None
    hints: tuple[str, ...] = ()
