"""The digitizer's options."""

from ...standards.colour import COLOUR_STANDARDS
from ..options import Option, Options

_WHITE = "Fix the gain: white is so far above blanking."
_BOTH, _ALL = "export run", "export build run"

OPTIONS = Options(
    part="digitizer",
    component="Digitizer",
    needs_auto=True,
    switches=(
        Option("--digitize", "flag", "Add line-locked pixels, on AXI4-Stream.", None, "export"),
        Option(
            "--video",
            "file",
            "Save the pixels, or with - pipe them. Grey, without --colour.",
            "F.y4m",
            "run",
        ),
        Option("--display", "flag", "Show the picture on the HDMI socket.", None, "build"),
    ),
    settings=(
        Option(
            "--channels",
            "number",
            "Luma from the sync's channel, or RGB beside it.  [default: 1]",
            "1|3",
            "export",
        ),
        Option("--ypbpr", "flag", "The three channels are YPbPr.", None, "export"),
        Option("--white", "number", _WHITE, "CODES", "export"),
        Option("--white", "volts", _WHITE, None, "run", parameter="white_v"),
        Option(
            "--colour",
            ("auto", *COLOUR_STANDARDS),
            "Decode colour, to YCbCr 4:2:2. auto finds the standard.",
            None,
            _ALL,
            other_spellings=("--color",),
        ),
        Option("--setup", "flag", "With 525 lines, black is 7.5 IRE above blanking.", None, _ALL),
        Option("--hue", "real", "Turn the colours, from blue towards red.", "DEGREES", _ALL),
        Option("--saturation", "real", "Scale the colours.  [default: 1]", "FACTOR", _ALL),
        Option("--trap", "hertz", "Take out a sound carrier, such as 4.5M.", None, _ALL, "trap_hz"),
        Option("--keep-time", "flag", "Put black frames where the signal is lost.", None, "run"),
        Option(
            "--notch",
            ("ntsc", "pal"),
            "Take this colour subcarrier out of a grey picture.",
            None,
            _BOTH,
        ),
        Option(
            "--width",
            "number",
            "Pixels across the picture.  [default: the format's]",
            "N",
            _BOTH,
            parameter="pixels",
        ),
        Option("--top", "number", "From vertical sync to the picture.", "LINES", _ALL),
        Option("--height", "number", "Of the picture in each field.", "LINES", _ALL),
        Option("--left", "number", "From the line's start to the picture.", "PIXELS", _ALL),
    ),
)
