"""`syncsep rset`"""

import click

from .ignored import warn
from .printing import ohms_range, print_rows
from .units import OHMS, missing_prefix, si


@click.command()
@click.argument("ohms", type=OHMS, required=False)
@click.option("--standard", help="Also give the range of RSET that suits this signal.")
def rset(ohms: float | None, standard: str | None) -> int:
    """Show the timings that a resistor gives, or the resistors that suit a signal."""
    from syncsep import Timings
    from syncsep_sim.formats import standard_named
    from syncsep_sim.run.grading.rset import rset_for_standard

    rows = []
    if ohms or not standard:
        timings = Timings.from_rset(ohms or 680e3)
        rows += [
            ("RSET", si(ohms or 680e3, "Ω")),
            ("vertical width", si(timings.vertical_s, "s")),
            ("default vertical delay (V2)", si(timings.v2_s, "s")),
            ("shortest broad pulse (V1)", si(timings.v1_s, "s")),
            ("burst gate", si(timings.burst_s, "s")),
            ("odd/even gap", si(timings.gap_s, "s")),
        ]
    suits = True
    if standard:
        signal = standard_named(standard)
        ranges = rset_for_standard(signal)
        rows.append((f"one vertical a field on {signal.name}", ohms_range(ranges.vertical)))
        if signal.interlaced:
            rows.append(("and odd/even too", ohms_range(ranges.odd_even)))
        if ohms:
            suits = bool(ranges.vertical and ranges.vertical[0] <= ohms <= ranges.vertical[1])
            rows.append((f"{si(ohms, 'Ω')} suits it", "yes" if suits else "no"))
    print_rows(rows)
    if suggestion := missing_prefix(ohms, flag=""):
        warn(f"{si(ohms, 'Ω')} is far less than the chip takes{suggestion}")
    return int(not suits)
