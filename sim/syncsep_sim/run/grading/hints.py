"""What to try next."""

from collections.abc import Iterator

from ...measure.likeness import is_upside_down
from ...scaling import ScaledChannel
from .findings import Findings


def hints(findings: Findings, scaled: ScaledChannel) -> Iterator[str]:
    video, is_auto = findings.video, findings.tracking is not None
    may_be_inverted = not (findings.segments or (is_auto and scaled.channel.is_logic))
    if may_be_inverted and is_upside_down(scaled.channel, scaled.rate_hz):
        yield "the signal looks upside down; try it with --invert, or without if you gave that"
        return
    if not video:
        if is_auto and scaled.channel.samples < 3e-3 * scaled.rate_hz:
            yield "the auto core may need 3 ms to lock; take a longer capture, or try --core lm1881"
        elif not (is_auto or scaled.channel.is_logic) and scaled.adc.full_scale_v < 0.3:
            yield "it is under 0.15 V p-p; check the probe's ratio, or give --volts-per-unit"
        elif findings.segments:
            yield f"try --core {'lm1881' if is_auto else 'auto'}"
        else:
            yield "check the sample rate and the channel" + ", or try --core auto" * (not is_auto)
    elif not is_auto:
        pins = {sentence.split()[0] for sentence in findings.disagreements}
        if "vsync_n" in pins:
            # No resistor mends what the slicer gets wrong.
            suits = findings.rset_ohms and findings.rset_ohms.vertical and "csync_n" not in pins
            remedy = "another --rset" if suits else "--core auto"
            yield f"the LM1881 does not give one vertical a field here; try {remedy}"
        elif "odd_even" in pins:
            suits = findings.rset_ohms and findings.rset_ohms.odd_even and "csync_n" not in pins
            yield f"for the right odd/even, try {'another --rset' if suits else '--core auto'}"
        faults = findings.faults
        if not faults or "csync_n" in pins or faults["missing"].count or faults["extra"].count:
            yield "--core auto rides through missing and extra pulses"
