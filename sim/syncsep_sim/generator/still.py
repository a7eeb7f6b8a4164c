"""A photograph, or any other image, as the generator's picture."""

from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image, ImageOps
from scipy import ndimage, signal

from syncsep import ParameterError
from syncsep.standards.formats import format_like
from syncsep.standards.rasters import Window

from ..arrays import Floats
from ..formats.standards import Standard
from .pictures import luma_and_chroma

#: Bandwidths in cycles a pixel. At BT.601's 13.5 MHz they are 5.4 and 1.2 MHz.
LUMA_BAND, CHROMA_BAND = 5.4 / 13.5, 1.2 / 13.5
FILTER_TAPS = 41
OVERSAMPLING = 8  # a straight line between such points is right to 1 % at the top of the band


class Still:
    """An `image`, stretched over the window that the digitizer takes of a `standard`.

    The image is a file, or rows of 8-bit red, green and blue. `luma` and `chroma` are its pixels
    as they are sent, with their bandwidths limited.
    """

    def __init__(self, image: Path | np.ndarray, standard: Standard) -> None:
        self._standard, self._window = standard, _window_of(standard)
        self._fields = 1 + standard.interlaced
        size = self._window.width, self._window.height * self._fields
        luma, chroma = luma_and_chroma(np.asarray(_opened(image).resize(size)) / 255)
        self.luma, self.chroma = _limited(luma, LUMA_BAND), _limited(chroma, CHROMA_BAND)
        self._fine = [
            signal.resample_poly(each, OVERSAMPLING, 1, axis=1, window=("kaiser", 8))
            for each in (self.luma, self.chroma)
        ]

    def __call__(self, x: Floats, line: Floats, time_s: Floats) -> tuple[Floats, Any]:
        standard, window = self._standard, self._window
        start_s = standard.picture_start_s
        in_line_s = start_s + x * (standard.line_s - standard.front_porch_s - start_s)
        place = (in_line_s / standard.line_s * window.pixels - window.left) * OVERSAMPLING
        rows, columns = self._fine[0].shape
        row = np.clip(np.floor((line - window.top) * self._fields + 1e-6), 0, rows - 1).astype(int)
        column = np.clip(place, 0, columns - 2).astype(int)
        part = np.clip(place - column, 0, 1)
        luma, chroma = (
            each[row, column] * (1 - part) + each[row, column + 1] * part for each in self._fine
        )
        return luma, chroma


def _opened(image: Path | np.ndarray) -> Image.Image:
    if isinstance(image, np.ndarray):
        if image.dtype != np.uint8 or image.shape[2:] != (3,) or not image.size:
            raise ParameterError("an image must be rows of pixels, each three bytes: red to blue")
        return Image.fromarray(image)
    try:
        with Image.open(image) as opened:
            upright = ImageOps.exif_transpose(opened)
            if upright.mode.startswith("I;16"):  # Pillow would clip it, not scale it
                upright = Image.fromarray((np.asarray(upright) >> 8).astype(np.uint8))
            black = Image.new("RGBA", upright.size, "black")
            return Image.alpha_composite(black, upright.convert("RGBA")).convert("RGB")
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError) as error:
        cause = getattr(error, "strerror", None) or "it is damaged, or is not a PNG or a JPEG"
        raise ParameterError(f"cannot read the picture {image}: {cause}") from None


def _window_of(standard: Standard) -> Window:
    """The format's, or for a source of no format, 720 pixels across its own picture."""
    if raster := format_like(standard.line_s, round(2 * standard.field_lines), standard.sync_s):
        return raster.window
    width = 720
    pixel_s = (standard.line_s - standard.front_porch_s - standard.picture_start_s) / width
    return Window(
        pixels=round(standard.line_s / pixel_s),
        left=round(standard.picture_start_s / pixel_s),
        width=width,
        top=standard.blank_lines,
        height=max(1, int(standard.field_lines) - standard.blank_lines - standard.front_lines),
    )


def _limited(plane: Any, cycles_a_pixel: float) -> Any:
    return ndimage.convolve1d(plane, signal.firwin(FILTER_TAPS, cycles_a_pixel, fs=1), axis=1)
