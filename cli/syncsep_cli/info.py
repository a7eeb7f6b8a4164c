"""`syncsep info`"""

import json
from pathlib import Path
from typing import TYPE_CHECKING, TypedDict

import click
import cloup

from .ignored import warn_of_format
from .printing import print_rows
from .reading import capture_options, reading
from .units import si

if TYPE_CHECKING:
    from syncsep_sim.captures import Capture
    from syncsep_sim.source.expression import Expression

LISTED_RANGES = 16  # each takes a pass over the file


class Range(TypedDict):
    min: float
    max: float
    unit: str | None
    channel: str


@cloup.command()
@capture_options()
@click.option("--json", "as_json", is_flag=True, help="Print it as JSON.")
def info(
    file: Path,
    rate: float | None,
    format: str | None,
    channel: str | None,
    signed: bool,
    as_json: bool,
) -> None:
    """Say how a capture is read, and the range of each channel or of the one that is named."""
    from syncsep_sim.captures import open_capture
    from syncsep_sim.source.expression import Expression

    with reading(file):
        capture = open_capture(file, format=format, rate_hz=rate, signed=signed)
        names = [each.name for each in capture.channels]
        listed = [channel] if channel else names[:LISTED_RANGES]
        shown = [Expression.parse(name, capture) for name in listed]
        if channel:
            capture = capture.focused(shown[0].names, as_bus=shown[0].is_sum)
        ranges = [_range_of(capture, each) for each in shown]
    warn_of_format(capture.kind)
    samples = shown[0].channel(capture).samples
    if as_json:
        facts = {"samples": samples, "rate_hz": capture.rate_hz, **ranges[0]}
        more = {"channels": names, "ranges": ranges, "kind": capture.kind}
        click.echo(json.dumps(facts | more, indent=2))
        return
    length = f", {si(samples / capture.rate_hz, 's')}" if capture.rate_hz else ""
    rows = [
        ("read as", capture.kind),
        ("channels", ", ".join(names)),
        ("samples", f"{samples}{length}"),
        ("rate", si(capture.rate_hz, "S/s", 7) if capture.rate_hz else "unknown; give --rate"),
    ]
    for each in ranges:
        span = f"{each['min']:.6g} to {each['max']:.6g} {each['unit'] or 'units'}"
        rows.append(("range", f"{span}, on channel {each['channel']}"))
    if not channel and len(names) > len(shown):
        rows.append(("range", f"for the other {len(names) - len(shown)}, give --channel"))
    print_rows(rows)


def _range_of(capture: "Capture", expression: "Expression") -> Range:
    channel = expression.channel(capture)
    low, high = (end * (channel.volts_per_unit or 1) for end in expression.extremes(capture))
    unit = "V" if channel.volts_per_unit else None
    return Range(min=low, max=high, unit=unit, channel=channel.name)
