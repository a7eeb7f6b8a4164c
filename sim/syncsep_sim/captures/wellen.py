"""FST, through pywellen."""

import json
import os
import subprocess
import sys
import warnings
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from syncsep.host.temporary import NO_ROOM, temporary_folder

from .capture import CaptureError
from .change_store import CHANGE, PART_CHANGES
from .dump import CUT_SHORT, Wanted, declared
from .dump_capture import DumpCapture, from_dump
from .dump_recorder import DumpRecorder

FST_START = b"\0" + (329).to_bytes(8, "big")  # the header block's type and length
_CODED_CHANGE = np.dtype([("code", "i8"), ("change", CHANGE)])


def has_wellen() -> bool:
    return find_spec("pywellen") is not None


def read_fst(path: Path, rate_hz: float | None, wanted: Wanted | None = None) -> DumpCapture:
    if not has_wellen():
        raise CaptureError("FST needs pywellen, which is not installed; convert it with fst2vcd")
    with temporary_folder() as scratch:
        output = scratch / "output"
        _run_worker(path, output, None)
        unit_s, codes, declarations = json.loads(output.read_bytes())
        variables = [variable for each in declarations if (variable := declared(*each))]
        recorder = DumpRecorder(variables, codes, wanted, unit_s=unit_s)
        _run_worker(path, output, np.flatnonzero(recorder.is_kept).tolist())
        if (ends := _header_ends(path)) == [0, 0]:  # they are filled in when the file is closed
            ends = []
            warnings.warn(CUT_SHORT, stacklevel=2)
        with output.open("rb") as file:
            while len(rows := np.fromfile(file, _CODED_CHANGE, PART_CHANGES)):
                ticks = [*ends, *rows["change"]["tick"][[0, -1]].tolist()]
                ends = [min(ticks), max(ticks)]
                recorder.add(rows["code"], rows["change"], ends[0])
    return from_dump("FST", recorder.finish(*(ends or [0, 0])), rate_hz)


def _header_ends(path: Path) -> list[int]:
    """The first and last ticks, unless the header is packed along with the rest."""
    with path.open("rb") as file:
        head = file.read(25)
    return [int.from_bytes(head[at : at + 8], "big") for at in (9, 17)] * head.startswith(FST_START)


def _run_worker(path: Path, output: Path, codes: list[int] | None) -> None:
    worker = Path(__file__).with_name("wellen_worker.py")
    command = [sys.executable, "-P", str(worker), str(path.absolute()), str(output)]
    request = json.dumps(codes).encode()
    done = subprocess.run(command, input=request, capture_output=True, check=False)
    if full := next((each for each in NO_ROOM if b"[Errno %d]" % each in done.stderr), None):
        raise OSError(full, os.strerror(full), str(output))
    if done.returncode:
        raise CaptureError(
            "it is not valid FST, or is cut short; export again. A killed simulator's is read "
            "up to its last $dumpflush, if its .fst.hier is beside it"
        )
