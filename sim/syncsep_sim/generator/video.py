"""Composite video of one standard, with its true timing beside it."""

from collections.abc import Sequence

from ..arrays import Floats
from ..formats import standard_named
from ..formats.standards import Standard
from .data import Data, Inserter
from .impairment import Impairment
from .scan import PictureSource, Scan
from .source import Source, Truth


def lead_lines(field_lines: float) -> float:
    """How long a signal runs before its first vertical, for a separator to settle."""
    return min(60, field_lines // 3) + 0.3


class Video(Source):
    """A test signal: `volts` are its samples, with blanking at 0 V, and `truth` is its timing.

    Parameters
    ----------
    standard
        A `Standard`, or the name of one.
    duration_s
        By default, a little over two fields, or as long as it takes to send all `data`.
    start_line
        Where in the frame the first sample is: 4.5 is the middle of line 4. By default, 60 lines
        or a third of a field before field 1, whichever is less.
    picture
        ``bars``, ``black``, ``white``, ``ramp``, ``stripes``, ``blocks`` or ``flash``. Or an
        image: its `Path`, or its rows of 8-bit red, green and blue.
    data
        What the blanking lines carry.
    impairments
        Applied in order. Random ones draw on `seed`.
    """

    def __init__(
        self,
        standard: Standard | str = "ntsc",
        *,
        sample_rate_hz: float = 27e6,
        duration_s: float | None = None,
        start_line: float | None = None,
        picture: PictureSource = "bars",
        data: Sequence[Data] = (),
        impairments: Sequence[Impairment] = (),
        seed: int = 0,
    ) -> None:
        standard = standard_named(standard) if isinstance(standard, str) else standard
        if start_line is None:
            start_line = 1 - lead_lines(standard.field_lines)
        start_s = (start_line - 1) * standard.line_s
        self._inserters = [Inserter(each, standard, start_s) for each in data]
        if duration_s is None:
            sent_s = (each.all_sent_s - start_s for each in self._inserters)
            duration_s = max([2.4 * standard.field_s, *sent_s])
        super().__init__(
            [standard],
            sample_rate_hz=sample_rate_hz,
            start_s=start_s,
            duration_s=duration_s,
            impairments=impairments,
            seed=seed,
        )
        wobble = sum(each.wobble() for each in self.impairments)
        self._scan = Scan(standard, picture, self.impairments, (0, wobble))

    def _draw(self, source_s: Floats, time_s: Floats, sync_only: bool) -> Floats:
        if sync_only:
            return self._scan.sync(source_s)
        volts = self._scan.volts(source_s, time_s)
        for inserter in self._inserters:
            inserter.draw(volts, source_s)
        return volts

    def _timing(self, first_s: float, last_s: float) -> Truth:
        return self._scan.timing(first_s, last_s)
