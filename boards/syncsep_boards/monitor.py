"""Reads a board's serial port."""

from collections.abc import Iterator
from contextlib import contextmanager

import serial

from .protocol import BAUD, StatusLine

_LONGEST_LINE = 256


class PortError(OSError):
    """The port cannot be opened, has gone away, or says nothing that makes sense."""


class Link:
    """An open port."""

    def __init__(self, port: serial.Serial) -> None:
        self._port, self.name = port, port.name
        self.pending = b""  # heard, but not yet used

    @classmethod
    @contextmanager
    def to(cls, name: str) -> Iterator["Link"]:
        try:
            port = serial.Serial(name, BAUD, timeout=0.1, write_timeout=3.0)
        except (serial.SerialException, ValueError) as error:
            message = f"{error}; check the port's name and your permission to use it"
            raise PortError(message) from None
        with port:
            yield cls(port)

    def send(self, data: bytes) -> None:
        with self._plugged_in():
            self._port.write(data)

    def listen(self) -> None:
        """Adds to `pending` what has come, or comes in a moment."""
        with self._plugged_in():
            self.pending += self._port.read(max(1, self._port.in_waiting))

    def statuses(self, patience_s: float, *, in_all: bool = False) -> Iterator[StatusLine]:
        """Each whole status line. Damaged ones are passed over.

        It is an error if none comes for `patience_s`, unless that is the time to listen `in_all`
        and one has come.
        """
        deadline, heard = serial.Timeout(patience_s), False
        while b"\n" in self.pending or not deadline.expired():
            line, ended, rest = self.pending.partition(b"\n")
            if not ended:
                self.pending = line[-_LONGEST_LINE:]
                self.listen()
                continue
            self.pending = rest
            if status := StatusLine.parse(line + ended):
                yield status
                heard = True
                if not in_all:
                    deadline.restart(patience_s)
        if not (in_all and heard):
            raise PortError(
                f"no status line on {self.name} for {patience_s:g} s; load a syncsep bitstream, "
                "or try the board's other port"
            )

    @contextmanager
    def _plugged_in(self) -> Iterator[None]:
        try:
            yield
        except OSError:
            raise PortError(f"{self.name} has gone away; plug the board in again") from None


def statuses(
    port: str, *, send: bytes = b"", patience_s: float = 3.0, for_s: float | None = None
) -> Iterator[StatusLine]:
    """`Link.statuses`, after sending a command. Given `for_s`, it listens for that long in all."""
    with Link.to(port) as link:
        if send:
            link.send(send)
        yield from link.statuses(for_s or patience_s, in_all=bool(for_s))
