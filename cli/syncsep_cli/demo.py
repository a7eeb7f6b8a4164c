"""`syncsep demo`"""

from pathlib import Path

import click

from .options import FOLDER
from .printing import print_rows
from .units import si

RATE_HZ = 27e6
LIMITS_S = {
    "vertical width": (190e-6, 230e-6, 300e-6),
    "burst gate width": (2.5e-6, 4e-6, 4.7e-6),
    "default vertical delay": (32e-6, 65e-6, 90e-6),
}


@click.command()
@click.option("-o", "--output", type=FOLDER, default="build", show_default=True, metavar="DIR")
def demo(output: Path) -> int:
    """Run NTSC through the LM1881 gateware, and draw the result."""
    from syncsep import LM1881
    from syncsep.host.files import replacing
    from syncsep_sim import Adc, Video, simulate
    from syncsep_sim.run.drawing.plot import write_plot
    from syncsep_sim.run.grading.pins import pin_timings
    from syncsep_sim.scaling import ScaledChannel
    from syncsep_sim.spool import Spool

    output.mkdir(parents=True, exist_ok=True)
    # Short signals, so that the demo also finishes where there is no C++ compiler.
    videos = [
        Video(name, sample_rate_hz=RATE_HZ, start_line=-8.3, duration_s=1.6e-3)
        for name in ("ntsc", "unserrated")
    ]
    ntsc, unserrated = (
        simulate(LM1881(sample_rate_hz=RATE_HZ), Adc().convert(video.volts)) for video in videos
    )
    measured = [
        pin_timings(ntsc)["vertical_width_s"],
        pin_timings(ntsc)["burst_width_s"],
        pin_timings(unserrated)["vertical_delay_s"],
    ]

    click.echo("LM1881 gateware: RSET 680 kΩ, 10 bits, 27 MS/s\n")
    rows = [["", "measured", "min", "typical", "max", ""]]
    for (name, limits), value in zip(LIMITS_S.items(), measured, strict=True):
        verdict = "ok" if value and limits[0] <= value <= limits[2] else "OUT OF LIMITS"
        rows.append([name, *(si(seconds, "s") for seconds in (value, *limits)), verdict])
    print_rows(rows)

    with replacing(plot := output / "demo.png") as path:
        title = "NTSC colour bars through the LM1881 gateware"
        scaled = ScaledChannel.of_volts(videos[0].volts, RATE_HZ)
        write_plot(path, scaled, Spool([ntsc]), line_s=videos[0].standard.line_s, title=title)
    click.echo(f"\nThe default delay is from an unserrated vertical. Wrote {plot}")
    return int(any(row[-1] != "ok" for row in rows[1:]))
