"""Plays a scaled channel through the gateware, a chunk at a time."""

from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np
from amaranth.lib import wiring

from syncsep import LM1881, AutoSeparator

from ..arrays import Ints
from ..engines import EngineName, Simulation
from ..scaling import ScaledChannel
from ..spool import Spool
from ..threads import ahead
from ..trace import Trace

TAP_SAMPLES = 1 << 16  # in a piece: well under a field, so that its trace describes it


@dataclass(frozen=True, kw_only=True)
class Tap:
    """Reads a part's `stream`, which is too much to keep: `take` gets each piece with its trace."""

    stream: Any
    take: Callable[[Ints, Trace], None]
    clocks_per_sample: int = 1


@dataclass(frozen=True)
class Playback:
    """A core, and the signal to play through it. That is `input_delay` samples late already."""

    core: LM1881 | AutoSeparator
    scaled: ScaledChannel
    engine: EngineName | None = None
    progress: Callable[[int, int], object] = lambda played, samples: None
    input_delay: int = 0

    def play(
        self,
        design: wiring.Component | None = None,
        *,
        unwatched: Collection[str] = (),
        tap: Tap | None = None,
        more: Iterable[np.ndarray] = (),
        unrecorded: Iterable[np.ndarray] = (),
    ) -> Spool:
        """The outputs of the core, or of a `design` that holds it.

        `more` values follow the channel's own. Then come the `unrecorded`, for the `tap` alone.
        """
        channel, to_codes = self.scaled.channel, self.scaled.codes
        self.progress(0, channel.samples)
        simulation = Simulation(
            design or self.core,
            engine=self.engine,
            unwatched=unwatched,
            stream=tap and tap.stream,
            clocks_per_sample=tap.clocks_per_sample if tap else 1,
        )
        if isinstance(self.core, LM1881):
            # A chip would have been powered before the capture began, and short ones need that.
            count = self.core.warm_up_samples
            simulation.lead_in(np.resize(to_codes(channel.read(0, count)), count))

        def traces(chunks: Iterable[Ints]) -> Iterator[Trace]:
            played = 0
            for codes in chunks:
                cuts = range(TAP_SAMPLES, len(codes), TAP_SAMPLES) if tap else 1
                for piece in np.split(codes, cuts):
                    yield (trace := simulation.feed(piece))
                    if tap:
                        tap.take(simulation.take(), trace)
                played += len(codes)
                self.progress(played, max(played, channel.samples))

        # A stream may keep its reader waiting for ever, so it is not read in another thread.
        with ahead(map(to_codes, channel.chunks())) as chunks:
            outputs = Spool(traces(chain(chunks, map(to_codes, more))))
        for _ in traces(map(to_codes, unrecorded)):
            pass
        return outputs
