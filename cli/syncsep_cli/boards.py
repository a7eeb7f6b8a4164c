"""`syncsep boards`"""

import click

from .printing import print_rows
from .units import si


@click.command()
def boards() -> None:
    """List the boards that `build` knows by name."""
    from syncsep_boards.catalogue import BOARDS, platform_boards

    for heading, found in (
        ("With all their pins chosen:", BOARDS.values()),
        ("\nFrom amaranth-boards; give their pins with --pin:", platform_boards()),
    ):
        click.echo(heading)
        print_rows(
            (
                f"  {board.name}",
                str(board.fpga),
                si(board.clock_hz, "Hz") if board.clock_hz else "internal oscillator",
                "serial port" * ("uart_tx" in board.pins),
            )
            for board in found
        )
