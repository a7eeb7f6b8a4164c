"""What the ADC's fields of a status line mean."""

from typing import NamedTuple

from .protocol import StatusLine

#: Sync is 0.3 of the video, and needs a few codes to be sliced.
FEWEST_CODES = 16
_LOOK_CLOSER = "`syncsep snapshot` shows more"


class StatusHint(NamedTuple):
    kind: str
    message: str


def status_hint(status: StatusLine) -> StatusHint | None:
    """The likeliest thing wrong, if the least code, the greatest and the still bits show any."""
    bits, least, greatest, still = status.bits, status.least, status.greatest, status.still
    if bits is None or least is None or greatest is None or still is None:
        return None
    if least == greatest:
        return StatusHint(
            "dead",
            f"every sample is {least}, so no bit ever changed; "
            "check the ADC's supply, its clock on aux, and its output enable",
        )
    # To go from the least code to the greatest, video must change each bit below their first
    # difference. A higher bit may rightly be still, and so may a low one if there is no noise.
    spanned = (least ^ greatest).bit_length()
    if greatest - least < FEWEST_CODES:
        return StatusHint(
            "few",
            f"only codes {least} to {greatest} are in use; "
            "check that video reaches the module, or raise its gain",
        )
    if stuck := [bit for bit in range(spanned) if still >> bit & 1]:
        names = ", ".join(map(str, stuck))
        which = f"bits {names}" if stuck[1:] else f"bit {names}"
        return StatusHint(
            "stuck",
            f"{which} never changed, though higher bits did; "
            f"check the wiring of adc_d, and whether it needs --reverse-bits; {_LOOK_CLOSER}",
        )
    if least == 0 and greatest == 2**bits - 1:
        return StatusHint(
            "ends",
            "the codes reach both ends of the range; the video is too large, "
            f"or the bits are in the wrong order; {_LOOK_CLOSER}",
        )
    if least == 0 or greatest == 2**bits - 1:
        end = "bottom" if least == 0 else "top"
        return StatusHint(
            "clipped",
            f"the codes reach the {end} of the range, so the video may be clipped; "
            "check its 75 ohm termination, and the module's offset",
        )
    if not status.sync:
        return StatusHint(
            "no sync",
            "the codes move, but hold no sync; the module may need --invert, --reverse-bits "
            f"or --full-scale; {_LOOK_CLOSER}",
        )
    return None
