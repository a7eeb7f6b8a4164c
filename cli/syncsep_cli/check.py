"""`syncsep check`"""

from pathlib import Path
from typing import Any

import click
from cloup import command, option, option_group

from .ignored import warn, warn_of_format, warn_of_ignored
from .options import OUTPUT
from .printing import print_rows
from .reading import SIGNAL_OPTIONS, capture_options, reading, span_options
from .writing import STANDARD_OUTPUT


@command()
@capture_options(
    *SIGNAL_OPTIONS,
    option("--csync", metavar="NAME", help="Composite sync, on a pin beside --rgb."),
    option("--rgb", metavar="R,G,B", help="Three buses, slices or {high,low} bits; or one bus."),
    option("--de", metavar="NAME", help="The data enable, high in the picture; or ~blank."),
    option("--tmds", metavar="B,G,R", help="DVI's three lanes, as 10-bit symbols."),
    *span_options("Skip so much, such as a long reset.", "Judge only so much."),
)
@option_group(
    "Verdict",
    option(
        "--expect",
        metavar="FORMAT",
        help="Such as pal, 800x600@60 or a quoted X11 modeline.  [default: the nearest]",
    ),
    option("--strict", is_flag=True, help="Fail on a caution too."),
    option(
        "--allow",
        metavar="ITEM",
        multiple=True,
        help="Show this item, such as 'V phase', but do not fail on it. Repeat it for more.",
    ),
    option(
        "--match",
        type=click.Path(dir_okay=False, path_type=Path),
        metavar="F.png",
        help="Fail unless the picture is this one. It takes %d or .gif, as --picture does.",
    ),
)
@option_group(
    "Output",
    option(
        "--picture",
        type=OUTPUT,
        metavar="F.png",
        help="Draw a frame; or each, with %d in the name or as a .gif.",
    ),
    option("--json", "as_json", is_flag=True, help="Print the result as JSON."),
    option("--junit", type=OUTPUT, metavar="F.xml", help="Save the result as JUnit XML."),
)
def check(
    file: Path,
    rate: float | None,
    start: float | None,
    duration: float | None,
    as_json: bool,
    **options: Any,
) -> int:
    """Judge a design's video against its standard.

    FILE is a simulator's VCD or FST, or any capture that `run` reads. Each item is ok, caution,
    fail or not measured. The exit status is 1 if any fails, or if there is no video.
    """
    import syncsep_sim
    from syncsep_sim.conformance.pictures import first_picture

    for name in ("picture", "junit"):
        if options[name] == STANDARD_OUTPUT:
            raise click.ClickException(f"the result takes standard output; give --{name} a name")
    drawn = _identity(picture := options["picture"] and first_picture(options["picture"]))
    with reading(file):
        result = syncsep_sim.check(
            file, rate_hz=rate, start_s=start or 0.0, duration_s=duration, **options
        )

    warn_of_format(result.read_as)
    if result.signals and "channel" not in result.signals:
        warn_of_ignored(["--volts-per-unit", "--signed"], "H and V are logic signals")
    if picture and _identity(picture) == drawn and not picture.is_char_device():
        warn(f"{picture} was not written, since there is no whole frame")
    if as_json:
        click.echo(result.to_json())
        return int(not result.passed)
    if result.signals:
        print_rows([[", ".join(f"{job} {name}" for job, name in result.signals.items())], [""]])
    rows = [("item", "measured", "limits", "verdict")]
    for item in result.items:
        why = f": {item.message}" * (item.verdict == "not measured" and bool(item.message))
        why += ", allowed" * (item.is_finding and item.name in result.allowed)
        rows.append((item.name, item.measured or "-", item.limits or "-", item.verdict + why))
    print_rows(rows)
    if result.modeline:
        print_rows([[""], [f"measured: {result.modeline}"]])
    print_rows([[""], *([line] for line in str(result).split("\n"))])
    return int(not result.passed)


def _identity(path: Path | None) -> tuple[int, int] | None:
    """It changes when the file is replaced."""
    return (path.stat().st_ino, path.stat().st_mtime_ns) if path and path.exists() else None
