"""`syncsep run`"""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
from cloup import command, option, option_group

from .data import warn_of_empty
from .digitizer import tell_of
from .ignored import ADC_OPTIONS, warn, warn_of_format, warn_of_ignored, warn_of_suffix
from .options import OUTPUT, TUNING_OPTIONS, core_option, settings_for, suggesting_rset
from .parts import DATA, DIGITIZER, GENLOCK, chosen_parts, part_options
from .printing import print_rows
from .progress import progress_bar
from .reading import SIGNAL_OPTIONS, capture_options, reading, span_options
from .report import report_rows
from .writing import STANDARD_OUTPUT, name_of

if TYPE_CHECKING:
    from syncsep_sim.engines import EngineName
    from syncsep_sim.run import CoreName

SAVED = ("events", "lines", "vcd", "plot", "picture")
KINDS = {"video": "Y4M", "captions": "SCC", "captions_field2": "SCC", "teletext": "T42"}


@command()
@capture_options(
    *SIGNAL_OPTIONS, *span_options("Skip so much. Times are then from there.", "Play only so much.")
)
@option_group(
    "Either core",
    core_option,
    option("--bits", type=click.IntRange(6, 16), default=12, show_default=True),
    option("--engine", type=click.Choice(["compiled", "amaranth"])),
    option("--json", "as_json", is_flag=True, help="Print the report as JSON."),
    option("--events", type=OUTPUT, metavar="F.csv", help="Save every edge."),
    option("--vcd", type=OUTPUT, metavar="F", help="Save the waveforms."),
    option("--plot", type=OUTPUT, metavar="F.png", help="Draw a vertical interval."),
    option("--picture", type=OUTPUT, metavar="F.png", help="Draw a frame."),
)
@option_group("LM1881", *TUNING_OPTIONS)
@option_group(
    "Auto core", option("--lines", type=OUTPUT, metavar="F.csv", help="Save each line's timestamp.")
)
@part_options("run")
def run(
    file: Path,
    format: str | None,
    rate: float | None,
    channel: str | None,
    hsync: str | None,
    vsync: str | None,
    tiny_vga: str | None,
    signed: bool,
    volts_per_unit: float | None,
    invert: bool,
    start: float | None,
    duration: float | None,
    core: "CoreName",
    bits: int,
    as_json: bool,
    engine: "EngineName | None",
    **options: Any,
) -> int:
    """Play a capture through the gateware, and report what it found.

    FILE is a scope's text export, raw samples, hex words, a board's snapshot, NPY, WAV, FLAC,
    SigMF, TBC, a sigrok session, an edge list or VCD; or - for standard input. With no --channel,
    the likeliest is taken, or separate H and V if there is no composite sync.
    """
    from syncsep_sim import analyse
    from syncsep_sim.captures import files_of
    from syncsep_sim.data.files import DATA_FILES
    from syncsep_sim.outputs.checks import check_files

    chosen = chosen_parts(core, options)
    genlock: Any = chosen.get(GENLOCK, False)
    digitizer, data = chosen.get(DIGITIZER, {}), chosen.get(DATA, {})
    video = digitizer.get("video")
    outputs = {name: options.pop(name) for name in SAVED} | {n: data.get(n) for n in DATA_FILES}
    streams = {name: outputs[name] for name in DATA_FILES}
    for name, path in streams.items():
        if path == STANDARD_OUTPUT:
            flag = name.replace("_", "-")
            raise click.ClickException(f"the report takes standard output; give --{flag} a name")
    if is_piped := video == STANDARD_OUTPUT:
        if sys.stdout.isatty():
            raise click.ClickException("--video - would fill the terminal; pipe it to a player")
        digitizer["video"] = sys.stdout.buffer
    else:
        streams["video"] = video
    check_files(outputs | streams, files_of(file), has_timestamps=core == "auto")
    with reading(file), suggesting_rset(options):
        with progress_bar("Simulating") as progress:
            report = analyse(
                file,
                core=core,
                format=format,
                rate_hz=rate,
                channel=channel,
                hsync=hsync,
                vsync=vsync,
                tiny_vga=tiny_vga,
                signed=signed,
                volts_per_unit=volts_per_unit,
                invert=invert,
                start_s=start or 0.0,
                duration_s=duration,
                bits=bits,
                genlock=genlock,
                must_read=[service for name, service in DATA_FILES.items() if outputs[name]],
                engine=engine,
                progress=progress,
                **digitizer,
                **settings_for(core, options),
            )
        report.save(**outputs)

    warn_of_format(report.read_as)
    if report.input.logic:
        warn_of_ignored(ADC_OPTIONS, "the channel is a logic signal")
    for name, path in streams.items():
        if path:
            warn_of_suffix(path, KINDS[name])
    if STANDARD_OUTPUT in outputs.values():
        warn("wrote a file named -, since the report takes standard output")
    if video and report.footage:
        tell_of(report.footage, name_of(video), colour=report.colour is not None)
    warn_of_empty(report.data, outputs)
    if as_json:
        click.echo(report.to_json(), err=is_piped)
    else:
        print_rows(report_rows(report), err=is_piped)
    return int(report.video is None)
