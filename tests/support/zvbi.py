"""libzvbi, which draws and decodes the data services, and shares no code or author with ours."""

import ctypes
import ctypes.util
import os
from ctypes import byref, c_int, c_uint

import numpy as np
import pytest

IDS = {
    ("teletext", 625): 0x03,
    ("captions", 625): 0x18,
    ("captions", 525): 0x60,
    ("wss", 625): 0x400,
}
LENGTHS = {"teletext": 42, "captions": 2, "wss": 2}
# It takes only 8 bits. These leave room for noise, and suit the slicing level that it starts at.
BLANKING, CODES_PER_V = 100, 100
FIRST_S, LAST_S = 8.5e-6, 63.2e-6  # the part of a line that it is given


class Decoder(ctypes.Structure):
    """`vbi_raw_decoder`, whose public part is `vbi_sampling_par`."""

    _fields_ = (
        *((name, c_int) for name in ("scanning", "format", "rate", "samples", "offset")),
        *((name, c_int * 2) for name in ("start", "count")),
        *((name, c_int) for name in ("interlaced", "synchronous")),
        ("private", ctypes.c_uint64 * 512),
    )


class Sliced(ctypes.Structure):
    _fields_ = (("id", c_uint), ("line", c_uint), ("data", ctypes.c_uint8 * 56))


def require_zvbi():
    if not ctypes.util.find_library("zvbi"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("libzvbi is not installed")


class Zvbi:
    """For one service on one `line` of field 1. It always works on a line of each field."""

    def __init__(self, service, system, line, rate_hz):
        require_zvbi()
        self._library = library = ctypes.CDLL(ctypes.util.find_library("zvbi"))
        self._id, self._length, self._line = IDS[service, system], LENGTHS[service], line
        self.offset, self.samples = round(FIRST_S * rate_hz), round((LAST_S - FIRST_S) * rate_hz)
        self._decoder = decoder = Decoder()
        library.vbi_raw_decoder_init(byref(decoder))
        decoder.scanning, decoder.format, decoder.rate = system, 1, round(rate_hz)  # luma bytes
        decoder.samples, decoder.offset, decoder.synchronous = self.samples, self.offset, 1
        decoder.start[:], decoder.count[:] = (line, line + system // 2 + 1), (1, 1)
        assert library.vbi_raw_decoder_add_services(byref(decoder), self._id, 0)

    def draw(self, payload, samples):
        """A line of so many `samples`, in volts above blanking."""
        sliced = Sliced(self._id, self._line)
        sliced.data[: self._length] = payload
        raw = np.zeros((2, self.samples), np.uint8)
        arguments = (raw.ctypes, ctypes.c_ulong(raw.size), byref(self._decoder))
        blanking, white = 40, 240
        assert self._library.vbi_raw_vbi_image(*arguments, blanking, white, 0, byref(sliced), 1)
        volts = (raw[0].astype(float) - blanking) * 0.7 / (white - blanking)
        return np.pad(volts, (self.offset, samples - self.offset - self.samples))

    def decode(self, volts):
        """The payload or None, from the volts that start with a line."""
        raw = np.full((2, self.samples), BLANKING, np.uint8)
        wanted = volts[self.offset :][: self.samples]
        raw[0] = np.clip(np.round(BLANKING + CODES_PER_V * wanted), 0, 255)
        sliced = (Sliced * 2)()
        found = self._library.vbi_raw_decode(byref(self._decoder), raw.ctypes, sliced)
        if not found:
            return None
        payload = bytes(sliced[0].data[: self._length])
        return payload[:1] + bytes([payload[1] & 0x3F]) if self._id == 0x400 else payload
