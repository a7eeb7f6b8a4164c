"""`syncsep snapshot`"""

from pathlib import Path

import click

from .options import OUTPUT
from .printing import print_rows
from .progress import progress_bar
from .units import SECONDS, si


@click.command()
@click.argument("port")
@click.option("-o", "--output", type=OUTPUT, default="snapshot.hex", show_default=True)
@click.option("--duration", type=SECONDS, help="Fetch only so much, from the start.")
def snapshot(port: str, output: Path, duration: float | None) -> None:
    """Fetch what a board's ADC sees, as a file for `syncsep run`.

    The board needs a bitstream built with --input adc --snapshot. It records around a vertical
    if it finds any, and otherwise at once.
    """
    from syncsep.host.files import check_outputs
    from syncsep_boards.monitor import PortError
    from syncsep_boards.snapshot import fetch

    if output.resolve() == Path(port).resolve():
        raise click.ClickException(f"{output} is the port; choose another output")
    check_outputs([output], [])
    try:
        with progress_bar("Fetching") as progress:
            samples = fetch(port, duration_s=duration, progress=progress)
    except PortError as error:
        raise click.ClickException(str(error)) from None
    samples.save(output)
    codes, rate_hz = samples.codes, samples.rate_hz
    length = f"{si(len(codes) / rate_hz, 's')} at {si(rate_hz, 'S/s')}"
    print_rows(
        [
            ("samples", f"{len(codes)} of {samples.bits} bits, {length}"),
            ("trigger", "a vertical" if samples.has_vertical else "none: there was no vertical"),
            ("codes", f"{codes.min()} to {codes.max()}"),
            ("file", f"{output}; `syncsep run` will say what is in it"),
        ]
    )
