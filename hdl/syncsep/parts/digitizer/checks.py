"""The combinations of the digitizer's options that cannot work."""

import math

from ...errors import ParameterError
from .dimensions import LEAST_WHITE
from .notch import SUBCARRIERS_HZ

LOWEST_TRAP_HZ = 1e6


def check_picture(
    channels: int, ypbpr: bool, white: int | None, notch: str | None, bits: int
) -> None:
    if channels not in (1, 3):
        raise ParameterError(f"channels must be 1 or 3, not {channels}")
    if ypbpr and channels != 3:
        raise ParameterError("YPbPr needs 3 channels")
    if white is not None and not (isinstance(white, int) and LEAST_WHITE <= white < 2**bits):
        raise ParameterError(
            f"white must be from {LEAST_WHITE} to {2**bits - 1} codes, not {white}"
        )
    if notch is not None and notch not in SUBCARRIERS_HZ:
        raise ParameterError(f"notch must be 'ntsc' or 'pal', not {notch!r}")
    if notch and channels != 1:
        raise ParameterError("the notch is for composite video, on 1 channel")


def check_colour(
    channels: int, notch: str | None, colour: str | None, setup: bool, trap_hz: float | None
) -> None:
    if channels != 1 and (colour or setup or trap_hz):
        name = "colour" if colour else "the set-up" if setup else "the trap"
        raise ParameterError(f"{name} is for composite video, on 1 channel")
    if colour and notch:
        raise ParameterError(
            "the colour decoder takes the subcarrier out itself; leave out the notch"
        )
    if trap_hz is not None and not LOWEST_TRAP_HZ <= trap_hz < math.inf:
        raise ParameterError(
            f"the trap must be at {LOWEST_TRAP_HZ / 1e6:g} MHz or more, not {trap_hz:g} Hz"
        )


def check_tint(colour: str | None, hue: float, saturation: float) -> None:
    if not colour and (hue, saturation) != (0, 1):
        raise ParameterError(f"{'hue' if hue else 'saturation'} is a setting of colour; add that")
    if not -360 <= hue <= 360:
        raise ParameterError(f"hue must be from -360 to 360 degrees, not {hue:g}")
    if not 0 <= saturation <= 2:
        raise ParameterError(f"saturation must be from 0 to 2, not {saturation:g}")
