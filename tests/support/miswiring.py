"""Seeded random captures from an ADC, sound or with one planted fault.

``python -m tests.support.miswiring 100`` prints how often each is named, missed and mistaken.
"""

import sys
from collections import Counter

import numpy as np

from syncsep_sim import Video
from syncsep_sim import impairments as bad
from syncsep_sim.captures import Channel
from syncsep_sim.measure.adc_faults import adc_fault

FAULTS = ["reversed", "stuck", "swapped", "sign", "inverted", "bottom", "top", "faint"]
FAULTS += ["glitches", "dead"]
STANDARDS = ["ntsc", "ntsc", "pal", "pal", "secam", "240p", "nes", "pal-m", "vga", "unserrated"]
PICTURES = ["bars", "bars", "bars", "ramp", "blocks", "stripes", "black", "white"]


def channel_of(words, bits=None):
    return Channel(name="1", samples=len(words), fetch=lambda at, n: words[at : at + n], bits=bits)


def reverse(codes, bits):
    return sum((codes >> n & 1) << bits - 1 - n for n in range(bits))


def swap(codes, a, b):
    return codes & ~(1 << a | 1 << b) | (codes >> a & 1) << b | (codes >> b & 1) << a


def mix(codes, old_bits):
    """Each word, with `old_bits` still from the one before."""
    return codes & ~old_bits | np.roll(codes, 1) & old_bits


def source(random, *, rough):
    rate_hz = random.choice([5e6, 8e6, 12e6, 13.5e6, 14.318e6, 24e6, 24e6, 27e6, 27e6, 48e6])
    faults = [bad.Bandwidth(random.uniform(3e6, 8e6))] * (random.random() < 0.5)
    if random.random() < 0.3:
        faults.append(bad.Hum(random.uniform(0.02, 0.2)))
    if rough and random.random() < 0.4:
        choices = [bad.Wander(), bad.LineJitter(), bad.Echo(), bad.Clicks(3000)]
        faults.append(choices[random.integers(4)])
    if random.random() < 0.75:
        faults.append(bad.Noise(random.uniform(14 if rough else 32, 56)))
    video = Video(
        str(random.choice(STANDARDS)),
        sample_rate_hz=rate_hz,
        duration_s=0.3e-3 * (5 / 0.3) ** random.random(),
        start_line=random.uniform(-20, 240),
        picture=str(random.choice(PICTURES)),
        impairments=faults,
        seed=int(random.integers(1 << 30)),
    )
    return video.volts.astype(float), rate_hz


def capture(fault, seed):
    """A channel, its rate, and the members of the `AdcFault` that was planted."""
    random = np.random.default_rng([seed, *fault.encode()])
    volts, rate_hz = source(random, rough=fault == "sound")
    bits = int(random.choice([6, 7, 8, 8, 8, 8, 10, 10, 12, 12, 14, 16]))
    top, (low, high) = 2**bits - 1, np.percentile(volts, [0, 100])
    gain = top / max(high - low, 1.3) * random.uniform(0.45, 0.95)
    if bits >= 8 and random.random() < 0.25:
        gain = 2**bits / 10  # the ±5 V module
    if fault == "faint":
        gain = random.uniform(4, 11)
    spare = top - gain * (high - low)
    analog = (volts - low) * gain + spare * random.uniform(0.05, 0.95)
    if fault == "bottom":
        analog = (volts + random.uniform(-0.05, 0.15)) * gain
    elif fault == "top":
        analog = top + (volts - high + random.uniform(0.2, 0.45) * (high - low)) * gain
    elif fault == "dead":
        analog = top * random.random() + random.normal(0, random.choice([0, 0.4, 2]), len(volts))
    codes = np.rint(analog).clip(0, top).astype(np.int64)

    pad = int(random.choice([0, 0, -bits % 8]))
    reached = int(np.bitwise_or.reduce(codes ^ codes[0])).bit_length()
    planted = {"kind": fault}
    if fault == "reversed":
        codes = reverse(codes, bits)
    elif fault == "stuck":
        bit, level = int(random.integers(1, reached)), int(random.integers(2))
        codes = codes & ~(1 << bit) | level << bit
        planted |= {"bits": (bit + pad,), "high": (bool(level),)}
    elif fault == "swapped":
        a, b = sorted(map(int, random.choice(reached, 2, replace=False)))
        codes = swap(codes, a, b)
        planted["bits"] = (a + pad, b + pad)
    elif fault == "sign":
        middle = np.rint((codes.min() + codes.max()) / 2).astype(int)
        codes = (codes - middle) & top
    elif fault == "inverted":
        codes = top - codes
    elif fault == "glitches":
        late = random.random(bits) ** random.choice([0.3, 1, 3])  # each bit's chance
        late = (late > np.median(late)) * 1.0 if random.random() < 0.3 else late
        codes = mix(codes, (random.random((len(codes), bits)) < late) @ (1 << np.arange(bits)))
    elif fault in ("bottom", "top"):
        planted = {"kind": "clipped", "ends": (fault,)}
    elif fault == "dead":
        planted["kind"] = "noise" if np.ptp(codes) else "constant"

    words = (codes << pad).astype("u1" if bits <= 8 else "<u2")
    if fault == "sound" and random.random() < 0.25:
        words = (codes - 2 ** (bits - 1) << pad).astype("i1" if bits <= 8 else "<i2")
    is_snapshot = words.dtype.kind == "u" and not pad and random.random() < 0.5
    return channel_of(words, bits if is_snapshot else None), rate_hz, planted


def verdict(fault, seed):
    channel, rate_hz, planted = capture(fault, seed)
    return judged(fault, planted, adc_fault(channel, rate_hz))


def judged(fault, planted, found):
    if found is None:
        return "right" if fault == "sound" else "missed"
    for each in filter(None, [found, found.or_else]):
        if all(getattr(each, name) == value for name, value in planted.items()):
            return "right"
    is_vague = found.kind == "disordered" and fault in ("reversed", "swapped", "sign")
    return "vague" if is_vague else "wrong"


if __name__ == "__main__":
    for fault in ["sound", *FAULTS]:
        count = int(sys.argv[1]) * (5 if fault == "sound" else 1)
        print(fault, dict(Counter(verdict(fault, 10_000 + seed) for seed in range(count))))
