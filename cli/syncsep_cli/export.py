"""`syncsep export`"""

import shlex
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import click
from cloup import command, option, option_group

from .ignored import ADC_OPTIONS, warn, warn_of_ignored, warn_of_suffix
from .options import OUTPUT, TUNING_OPTIONS, core_option, make_core
from .parts import DIGITIZER, DISPLAY, GENLOCK, chosen_parts, part_options
from .units import HERTZ, VOLTS
from .writing import STANDARD_OUTPUT, name_of, writing


@command()
@option_group(
    "Either core",
    core_option,
    option("--clock", type=HERTZ, required=True, help="The rate of valid samples."),
    option(
        "--input",
        type=click.Choice(["adc", "logic", "hv"]),
        default="adc",
        show_default=True,
        help="Samples, composite sync on one pin, or H and V on two.",
    ),
    option("--bits", type=click.IntRange(6, 16), default=10, show_default=True),
    option("--signed", is_flag=True, help="The samples are two's complement."),
    option("--name", default="syncsep", show_default=True, metavar="MODULE"),
    option("--flat", is_flag=True, help="Write one module, not one for each block."),
    option("--vhdl", type=OUTPUT, metavar="F.vhd", help="Also write its component, for VHDL."),
    option(
        "-o",
        "--output",
        type=OUTPUT,
        required=True,
        metavar="F.v",
        help="Or - for standard output.",
    ),
)
@option_group(
    "LM1881",
    *TUNING_OPTIONS,
    option("--full-scale", type=VOLTS, help="The ADC's span.  [default: 2V]"),
    option("--active-high", is_flag=True, help="The logic input is high during sync."),
    option("--registers", is_flag=True, help="Make the settings input ports."),
)
@option_group(
    "Line selector and bus",
    option("--line-select", is_flag=True, help="Add the line selector."),
    option("--line-rate", type=HERTZ, help="For the selector behind an LM1881.  [default: SD]"),
    option("--restore", is_flag=True, help="Add the selector and black-level restoration."),
    option(
        "--bus", type=click.Choice(["wishbone", "axi-lite"]), help="Add the selector and registers."
    ),
    option("--bus-clock", is_flag=True, help="Run the bus on its own bus_clk and bus_rst."),
    option("--header", type=OUTPUT, metavar="F.h", help="Also write the register map for C."),
)
@part_options("export")
def export(
    core: str,
    clock: float,
    input: str,
    bits: int,
    signed: bool,
    full_scale: float | None,
    active_high: bool,
    registers: bool,
    line_select: bool,
    line_rate: float | None,
    restore: bool,
    bus: Any,
    bus_clock: bool,
    header: Path | None,
    vhdl: Path | None,
    name: str,
    flat: bool,
    output: Path,
    **options: Any,
) -> None:
    """Write a core as one Verilog-2005 file.

    Its top module is MODULE, and each block in it is a module named MODULE_block.
    """
    import syncsep
    from syncsep import ParameterError, Peripheral, SyncCombiner, to_verilog
    from syncsep.host.files import check_outputs
    from syncsep.host.register_header import c_header
    from syncsep.host.units import missing_mega
    from syncsep.host.vhdl import vhdl_package
    from syncsep.hv.wrapper import WithCombiner
    from syncsep.timing.line_timer import SD_LINE_HZ

    check_outputs([path for path in (output, header, vhdl) if path != STANDARD_OUTPUT], [])
    if [output, header, vhdl].count(STANDARD_OUTPUT) > 1:
        other = "--header" if header == STANDARD_OUTPUT else "--vhdl"
        raise click.ClickException(f"standard output takes one file; give {other} a name")
    if bus_clock and not bus:
        raise click.ClickException("--bus-clock needs a bus; add --bus wishbone or --bus axi-lite")
    if core == "auto" and (full_scale or active_high or line_rate):
        raise click.ClickException(
            "the auto core needs no --full-scale, --active-high or --line-rate; leave them out"
        )
    if active_high and input == "adc":
        raise click.ClickException("--active-high is for the logic input; add --input logic")
    if active_high and input == "hv":
        raise click.ClickException("--input hv takes either polarity; leave out --active-high")
    has_selector = bool(line_select or restore or bus)
    chosen = chosen_parts(core, options)
    if DIGITIZER in chosen and input != "adc":
        raise click.ClickException(f"--digitize needs samples; leave out --input {input}")
    if DISPLAY in chosen and DIGITIZER not in chosen:
        raise click.ClickException("--display shows the digitizer's pixels; add --digitize")
    try:
        component = separator = make_core(
            core,
            options,
            sample_rate_hz=clock,
            input="logic" if input == "hv" else input,
            bits=bits,
            signed=signed,
            full_scale_v=full_scale or 2.0,
            active_high=active_high,
            registers=registers or bool(bus),
        )
        if input == "hv" and (genlock := chosen.get(GENLOCK)) is not None:
            genlock["input_delay"] = genlock.get("input_delay", 0) + SyncCombiner.latency_at(clock)
        made: dict[object, Any] = {}
        for part, given in chosen.items():
            sources = [separator, made[DIGITIZER]] if part is DISPLAY else [separator]
            made[part] = getattr(syncsep, part.component)(*sources, **given)
        parts = list(made.values())
        if has_selector or parts:
            component = Peripheral(
                separator,
                line_hz=line_rate or SD_LINE_HZ,
                restore=restore,
                bus=bus,
                bus_clock=bus_clock,
                parts=parts,
                line_select=has_selector,
            )
        if input == "hv":
            component = WithCombiner(component)
    except ParameterError as error:
        raise ParameterError(f"{error}{missing_mega('--clock', clock)}") from None

    comment = f"Made by: {_command()} -o {name}.v\n\n{separator.latency_note}"
    if isinstance(component, WithCombiner):
        comment += f"\nThe combiner adds {component.combiner.latency} samples to each of those."
    texts = {output: to_verilog(component, name=name, comment=comment, flat=flat)}
    if header:
        texts[header] = c_header(separator, parts)
    if vhdl:
        texts[vhdl] = vhdl_package(component, name)
    with ExitStack() as files:
        for path, text in texts.items():
            files.enter_context(writing(path)).write_text(text, encoding="utf-8", newline="\n")

    warn_of_suffix(output, "Verilog")
    if vhdl:
        warn_of_suffix(vhdl, "VHDL")
    if header:
        warn_of_suffix(header, "C")
        if not bus:
            warn("the header describes registers that this export lacks; add --bus")
    if core == "auto":
        warn_of_ignored(["--registers"], "the auto core has no settings")
    if input != "adc":
        warn_of_ignored(ADC_OPTIONS, "the input is logic")
    if not has_selector:
        warn_of_ignored(["--line-rate"], "there is no --line-select, --restore or --bus")
    click.echo(f"Wrote module {name} to {name_of(output)}", err=True)


def _command() -> str:
    """This command again, from the values it understood, and with no paths."""
    context = click.get_current_context()
    words = ["syncsep export"]
    for each in context.command.params:
        value, flag = context.params.get(each.name or ""), each.opts[-1]
        if value is True:
            words.append(flag)
        elif isinstance(value, float):
            short = f"{value:.10g}"
            words.append(f"{flag} {short if float(short) == value else value}")
        elif value is not None and value is not False and not isinstance(value, Path):
            words.append(f"{flag} {shlex.quote(str(value))}")
    return " ".join(words)
