"""`syncsep generate`"""

from dataclasses import replace
from pathlib import Path

import click
import cloup

from .data import data_to_send, send_options
from .ignored import warn, warn_of_ignored
from .options import OUTPUT, RAW_FORMAT, SAMPLE_FORMAT
from .units import HERTZ, SECONDS, si
from .writing import STANDARD_OUTPUT, name_of, writing


@cloup.command()
@click.argument("standard")
@click.option(
    "-o", "--output", type=OUTPUT, required=True, help="A file, or - for standard output."
)
@click.option("--rate", type=HERTZ, default="27M", show_default=True)
@click.option(
    "--format",
    type=SAMPLE_FORMAT,
    help="hex is text for $readmemh.  [default: the file's suffix if that is raw, or else s16]",
)
@click.option(
    "--bits", type=click.IntRange(6, 16), default=10, show_default=True, help="Of a hex sample."
)
@click.option("--duration", type=SECONDS, help="[default: a little over two fields, or all data]")
@click.option(
    "--picture",
    default="bars",
    help="bars, black, white, ramp, stripes, blocks or flash; or an image, such as F.png.",
)
@click.option("--setup", is_flag=True, help="Put black 7.5 IRE above blanking, as US NTSC does.")
@click.option("--line-rate", type=HERTZ, help="Scale the standard to this line rate.")
@send_options
@click.option(
    "--impair",
    multiple=True,
    metavar="NAME[:N,...]",
    help="Such as noise:14, hum or lost-lines:64,0.01. Repeat it to combine them.",
)
@click.option("--seed", type=click.IntRange(0), default=0, help="For the random impairments.")
def generate(
    standard: str,
    output: Path,
    rate: float,
    format: str | None,
    bits: int,
    duration: float | None,
    picture: str,
    setup: bool,
    line_rate: float | None,
    captions: str | None,
    wss: str | None,
    teletext: Path | None,
    impair: tuple[str, ...],
    seed: int,
) -> None:
    """Write a test signal as raw samples, or as hex for a Verilog bench.

    STANDARD is ntsc (or 480i), pal (or 576i), secam, 240p, 288p, vga, 800x600@60, a quoted
    modeline or another; a wrong name lists them.
    """
    from syncsep.host.files import check_outputs
    from syncsep.host.units import missing_mega
    from syncsep.standards.colour import SETUP
    from syncsep_sim import Adc, Video
    from syncsep_sim.captures.hex import HEX_SUFFIXES
    from syncsep_sim.formats import standard_named
    from syncsep_sim.impairments import impairment_named
    from syncsep_sim.outputs.samples import write_hex, write_raw

    image = Path(picture) if Path(picture).suffix else None
    inputs = [each for each in (teletext, image) if each]
    check_outputs([output] if output != STANDARD_OUTPUT else [], inputs)
    suffix = output.suffix[1:].lower()
    if suffix in ("wav", "flac", "csv", "txt", "npy", "vcd", "sr", "tbc", "sigmf"):
        raise click.ClickException(
            f"generate writes raw samples, not {suffix}; name it .s16 or .raw"
        )
    format = format or (suffix if suffix in RAW_FORMAT.choices else "s16")
    chosen = standard_named(standard)
    chosen = chosen.at_line_rate(line_rate) if line_rate else chosen
    chosen = replace(chosen, setup=SETUP) if setup else chosen
    data = data_to_send(chosen, rate, captions, wss, teletext)
    video = Video(
        chosen,
        sample_rate_hz=rate,
        duration_s=duration,
        picture=image or picture,
        data=data,
        impairments=[impairment_named(text) for text in impair],
        seed=seed,
    )
    if rate * video.standard.line_s < 32 or not len(video):
        raise click.ClickException(
            "that is too few samples; raise --rate or --duration" + missing_mega("--rate", rate)
        )
    with writing(output) as path:
        if format == "hex":
            write_hex(path, video.chunks(), adc := Adc(bits=bits))
            volts_per_unit = adc.code_v
        else:
            volts_per_unit = write_raw(path, video.chunks(), format)
    usage = f"--format {format} --rate {rate:.10g} --volts-per-unit {volts_per_unit:.6g}"
    if format == "hex":
        memory = f"reg [{bits - 1}:0] video [0:{len(video) - 1}]"
        usage = f"$readmemh into {memory}\nor with {usage}"
    else:
        warn_of_ignored(["--bits"], f"the format is {format}")
        if suffix in HEX_SUFFIXES:
            warn(f"{output} holds binary {format}; for $readmemh, add --format hex")
    if not impair:
        warn_of_ignored(["--seed"], "there is no --impair")
    click.echo(
        f"Wrote {si(video.duration_s, 's')} of {video.standard.name} to {name_of(output)}. "
        f"Read it with {usage}",
        err=output == STANDARD_OUTPUT or output.is_char_device() or output.is_fifo(),
    )
