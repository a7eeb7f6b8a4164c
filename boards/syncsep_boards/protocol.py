"""The serial port's language, for the gateware and for the host."""

import re
from dataclasses import dataclass

BAUD = 115200
REPORT_S = 0.1
RSET_KOHMS = range(22, 4096)
LINES = range(2047)

# A snapshot is the mark, plus 1 if a vertical triggered it, and then blocks. A block is its
# samples, as a byte each or two with the low one first, and the CRC-16/XMODEM since the last CRC.
SNAPSHOT_MARK = 0xF0
BLOCK_SAMPLES = 1024

_STATUS = re.compile(
    rb"syncsep (?P<core>lm1881|auto) sync=(?P<sync>[01]) hz=(?P<line_hz>\d{6})"
    rb" frame=(?P<frame>\d{4})(?P<scan>[pi]) line=(?P<line>\d{4})"
    rb"(?: rset=(?P<rset_kohms>\d{4})k)?(?: threshold=(?P<threshold>\d{3}))?"
    rb"(?: snapshot=(?P<snapshot_samples>\d+) rate=(?P<rate_hz>\d+))?"
    rb"(?: jumper=(?P<jumper>[01]) test=(?P<test>wait|pass|fail))?"
    rb"(?: bits=(?P<bits>\d\d) min=(?P<least>\d+) max=(?P<greatest>\d+) still=(?P<still>\d+))?"
    rb"\r\n$"
)


@dataclass(frozen=True)
class StatusLine:
    """One status line. What a build does not report is None."""

    core: str
    sync: int
    line_hz: int
    frame: int
    scan: str
    line: int
    rset_kohms: int | None
    threshold: int | None
    jumper: int | None
    test: str | None
    bits: int | None = None  # the ADC's
    least: int | None = None  # of its codes
    greatest: int | None = None
    still: int | None = None  # a 1 for each of its bits that never changed
    snapshot_samples: int | None = None
    rate_hz: int | None = None

    @classmethod
    def parse(cls, line: bytes) -> "StatusLine | None":
        """None unless `line` ends with a whole, well-formed status."""
        if not (match := _STATUS.search(line)):
            return None
        texts = {name: text and text.decode() for name, text in match.groupdict().items()}
        return cls(**{name: int(t) if t and t.isdigit() else t for name, t in texts.items()})  # type: ignore[arg-type]


def command(letter: str, number: int) -> bytes:
    """The first return ends whatever noise the board has heard so far."""
    return f"\r{letter}{number}\r".encode()
