"""What the report says of the data. The names are the JSON's keys."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

from syncsep.data.services import SERVICES

from .packets import Packet
from .payloads import aspect_of


@dataclass(frozen=True, kw_only=True)
class Carried:
    service: str
    lines: tuple[int, ...]
    packets: int  # one for each time that one of the lines had it
    failed: int  # packets with a byte that failed its check


@dataclass(frozen=True, kw_only=True)
class Aspect:
    start_s: float
    aspect_ratio: str


@dataclass(frozen=True, kw_only=True)
class DataFindings:
    services: tuple[Carried, ...]
    aspect_ratio: str | None  # the commonest
    aspect_changes: tuple[Aspect, ...]  # each in turn, from the first
    unread: tuple[str, ...]  # services that the sample rate is too low for

    @classmethod
    def of(cls, packets: Sequence[Packet], unread: Sequence[str] = ()) -> "DataFindings":
        by_service = {name: [p for p in packets if p.service == name] for name in SERVICES}
        aspects = [
            Aspect(start_s=each.time_s, aspect_ratio=aspect_of(each.payload))
            for each in by_service["wss"]
            if all(each.good)
        ]
        counts = Counter(each.aspect_ratio for each in aspects)
        runs = groupby(aspects, key=lambda each: each.aspect_ratio)
        return cls(
            services=tuple(
                Carried(
                    service=name,
                    lines=tuple(sorted({each.line for each in found})),
                    packets=len(found),
                    failed=sum(not all(each.good) for each in found),
                )
                for name, found in by_service.items()
                if found
            ),
            aspect_ratio=counts.most_common(1)[0][0] if counts else None,
            aspect_changes=tuple(next(run) for _, run in runs),
            unread=tuple(unread),
        )
