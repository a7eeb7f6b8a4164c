"""Video from hacktv, a generator that shares no code and no author with ours."""

import subprocess

import numpy as np

from .tools import require


def hacktv(options, samples, rate_hz):
    """Volts, from the start of line 1."""
    require("hacktv")
    # Its default output is a radio transmitter, so the file output must always be named.
    command = f"hacktv -o file:- -t int16 -s {rate_hz:.0f} {options} test:colourbars"
    with subprocess.Popen(command.split(), stdout=subprocess.PIPE) as process:
        try:
            data = process.stdout.read(2 * samples)
        finally:
            process.kill()  # it never ends by itself
    assert len(data) == 2 * samples
    return np.frombuffer(data, np.int16) / 32767
