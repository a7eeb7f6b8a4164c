"""What to do about a fault in an ADC's codes."""

from ...measure.adc_faults import AdcFault

_IN_BUILD = "to `syncsep build`, or leave it out if you gave it"
_DEAD = "check the source, its cable, and the ADC's power and clock"
_CLIPPED: dict[tuple[str, ...], str] = {
    ("bottom",): "the bottom of the ADC's range; raise its offset or lower its gain",
    ("top",): "the top of the ADC's range; lower its offset or its gain",
    ("bottom", "top"): "the bottom and the top of the ADC's range; lower its gain",
}


def adc_hint(fault: AdcFault) -> str:
    """One sentence: the fault, and its remedy."""
    if fault.or_else:
        return f"{adc_hint(fault)}. If that is sound, {adc_hint(fault.or_else)}"
    match fault.kind:
        case "constant":
            return f"the input is dead: every sample is {fault.code}; {_DEAD}"
        case "noise":
            return f"the input is dead: it has only noise; {_DEAD}"
        case "reversed":
            return f"the ADC's bits are in reverse order; add --reverse-bits {_IN_BUILD}"
        case "swapped":
            low, high = fault.bits
            return f"bit {low} and bit {high} are swapped; exchange their wires or their pins"
        case "disordered":
            return (
                "the ADC's bits seem out of order or out of step; check each data wire and its pin"
            )
        case "sign":
            return (
                "the top bit is inverted, as when two's complement is taken for straight binary; "
                "check the ADC's output format, or --format and --signed"
            )
        case "stuck":
            each = zip(fault.bits, fault.high, strict=True)
            bits = [f"bit {bit} is stuck {'high' if high else 'low'}" for bit, high in each]
            wires = "their wires and pins" if len(bits) > 1 else "its wire and its pin"
            return f"{' and '.join(bits)}; check {wires}"
        case "glitches":
            return (
                "the codes glitch at carries, so the data is taken as it changes; "
                "give `syncsep build` the other --adc-edge"
            )
        case "clipped":
            return f"the signal is clipped at {_CLIPPED[fault.ends]}"
        case "inverted":
            return f"the signal looks upside down; add --invert here or {_IN_BUILD}"
        case "faint":
            return (
                f"too few codes are in use, only {fault.code}; "
                "amplify the signal, or narrow the ADC's range"
            )
