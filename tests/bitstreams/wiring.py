"""A board's pins as a user finds them: in docs/wiring.md, and not in the builder's pin map."""

import re
from dataclasses import dataclass

from tests.support.tools import ROOT

TITLES = {
    "icebreaker": "iCEBreaker",
    "icestick": "iCEstick",
    "ulx3s": "ULX3S",
    "tang-nano-9k": "Tang Nano 9K",
}
ONLY_BUILT = {"tang-nano-20k": "Tang Nano 20K", "icepi-zero": "Icepi Zero"}


@dataclass(frozen=True)
class Wiring:
    pins: dict[str, str]  # the FPGA pin of each signal
    oscillator_hz: float
    led_on: int  # the level that lights an LED

    @classmethod
    def of(cls, board: str) -> "Wiring":
        title = (TITLES | ONLY_BUILT)[board]
        rows = _table(title, "Signal")
        pins = {row["Signal"]: row["FPGA pin"] for row in rows}
        (row,) = (e for e in _table("Clock, serial port and LEDs", "Board") if e["Board"] == title)
        pins |= {name: row[name] for name in ("clk", "uart_rx", "uart_tx", "led_0", "led_1")}
        for socket in _table("The HDMI socket", "Board"):
            if socket["Board"] == title:
                for lane, pair in enumerate(("Blue", "Green", "Red", "Clock")):
                    sites = zip("pn", socket[pair].split(", "), strict=False)
                    pins |= {f"dvi_{side}[{lane}]": site for side, site in sites}
        megahertz = float(row["Oscillator"].removesuffix(" MHz"))
        return cls(pins, megahertz * 1e6, ["low", "high"].index(row["An LED is lit by"]))


def _table(heading: str, first_column: str) -> list[dict[str, str]]:
    """The rows of every table under `heading` that begins with that column."""
    sections = (ROOT / "docs/wiring.md").read_text("utf-8").split("\n## ")
    (section,) = (each for each in sections if each.startswith(f"{heading}\n"))
    found = []
    for table in re.findall(rf"^\| {first_column} \|.*(?:\n\|.*)*", section, re.MULTILINE):
        columns, _, *rows = (
            [cell.strip(" `") for cell in line.split("|")[1:-1]] for line in table.splitlines()
        )
        found += [dict(zip(columns, row, strict=True)) for row in rows]
    return found
