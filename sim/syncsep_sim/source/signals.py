"""Which of a capture's signals carry the video, by their names."""

import re
from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from syncsep import ParameterError
from syncsep.errors import require_text

from ..captures import Capture
from ..captures.dump import Dump, Variable
from .expression import Expression

THREE_NAMES = "--rgb takes three names, such as r,g,b or 'rgb[7:5],rgb[4:2],rgb[1:0]'"
THREE_LANES = "--tmds takes three names: those of the lanes for blue, green and red"

_AXIS_WORDS = {"h": "h|horiz|horizontal|line", "v": "v|vert|vertical|field|frame"}
# Words of signals that pulse once a line or once a field, and are not sync.
_OTHER_WORDS = re.compile(
    r"[hvcn]?(blank|blnk|blk|active|act|cnt|count|counter|max|end|last|start)(ed|ing|n)?|[hv]?de|den"
    r"|en|enable|valid|visible|disp|display|carry|co|tc|wrap|ovf|tick|done|edge|rise|fall|strobe|stb"
    r"|irq|int|intr|nmi|rst|reset|clk|burst|clamp|porch|[hv]?[fb]p"
)


@dataclass(frozen=True, kw_only=True)
class Signals:
    """One `channel` of video; or H and V, or `csync`, with their picture; or DVI's three `lanes`.

    A colour may be bits that are joined, as ``{r1,r0}``. If H and V were found and not named, the
    others are the channels that were passed over.
    """

    channel: str | None = None
    hsync: str | None = None
    vsync: str | None = None
    csync: str | None = None
    lanes: tuple[str, ...] = ()
    de: str | None = None
    colours: tuple[str, ...] = ()
    other_hs: tuple[str, ...] = ()
    other_vs: tuple[str, ...] = ()

    @classmethod
    def named(
        cls,
        *,
        tiny_vga: str | None = None,
        rgb: str | Sequence[str] | None = None,
        tmds: str | Sequence[str] | None = None,
        **names: Any,
    ) -> "Signals":
        """From the user's options, which may name none."""
        require_text(tiny_vga=tiny_vga, **names)
        colours, lanes = _listed(rgb, (1, 3), THREE_NAMES), _listed(tmds, (3,), THREE_LANES)
        given = cls(colours=colours, lanes=lanes, **names)
        if tiny_vga is not None:
            if given.syncs:
                raise ParameterError("--tiny-vga names the syncs; leave out the other channels")
            if given.colours:
                raise ParameterError("--tiny-vga names the colours; leave out --rgb")
            return given.on_tiny_vga(tiny_vga)
        if lanes and (given.picture or len(given.syncs) > len(lanes)):
            raise ParameterError("--tmds has the syncs and the colours; leave out the other pins")
        if (given.channel or given.csync) and (given.hsync or given.vsync):
            option = "--channel" if given.channel else "--csync"
            raise ParameterError(f"give either {option}, or --hsync and --vsync")
        if (given.hsync is None) != (given.vsync is None):
            raise ParameterError("give both --hsync and --vsync, or neither to have them found")
        if given.channel and (given.picture or given.csync):
            raise ParameterError(
                "--rgb and --de go with --csync, or with --hsync and --vsync; leave out --channel"
            )
        return given

    @property
    def syncs(self) -> list[str]:
        """The names of all that carries sync. There are none if it is still to be found."""
        names = self.channel or None, self.hsync, self.vsync, self.csync, *self.lanes
        return [name for name in names if name is not None]

    @property
    def picture(self) -> list[str]:
        """Any DE, and the parts of any colours."""
        return [*filter(None, [self.de]), *(n for each in self.colours for n in joined_names(each))]

    def on_tiny_vga(self, bus: str) -> "Signals":
        """With the pins that `bus` has if it drives a TinyVGA Pmod."""
        colours = tuple(f"{{{bus}[{bit}],{bus}[{bit + 4}]}}" for bit in range(3))
        return replace(self, hsync=f"{bus}[7]", vsync=f"{bus}[3]", colours=self.colours or colours)

    def by_name(self, wires: Iterable[str]) -> "Signals":
        """With any H and V that are named so. Of several, the first: in a dump, the outermost."""
        names = list(wires)
        h, v = (next((n for n in names if is_sync_name(n, axis)), None) for axis in "hv")
        return replace(self, hsync=h, vsync=v) if h and v else self

    def resolved(self, capture: Capture) -> "Signals":
        """Checked against `capture`, and with one bus of colours as its thirds from the left."""
        for name in (*self.syncs, *self.picture):
            if name != self.channel and Expression.parse(name, capture).is_sum:
                raise ParameterError(f"{name} is a sum, which only --channel takes; name one pin")
        pair = (Expression.parse(name, capture).names[0] for name in self.syncs)
        if self.hsync and len({capture.channel(name).name for name in pair}) < 2:
            raise ParameterError("--hsync and --vsync are one channel; give it as --channel")
        if len(self.colours) != 1:
            return self
        return replace(self, colours=_thirds(self.colours[0], capture))


def _thirds(name: str, capture: Capture) -> tuple[str, ...]:
    """Of a bus or a slice, from the left."""
    first_name = joined_names(name)[0]
    term = Expression.parse(first_name, capture).terms[0]
    bits = capture.bits(term.name) if first_name == name else []
    if not bits or len(bits) % 3:
        raise ParameterError(f"{name} is not a whole bus of three equal colours; {THREE_NAMES}")
    stem = re.sub(rf" ?\[ ?{bits[0]} ?: ?{bits[-1]} ?\]$", "", term.name)
    bus, each = "~" * term.is_inverted + stem, len(bits) // 3
    return tuple(f"{bus}[{bits[first]}:{bits[first + each - 1]}]" for first in (0, each, 2 * each))


def variables_behind(name: str, dump: Dump) -> list[Variable]:
    """All that must be read of `dump` for a name that the user gave, whatever its form."""
    parsed = (Expression.parse(each, dump) for each in joined_names(name))
    return [dump.find(plain) for each in parsed for plain in each.names]


def joined_names(name: str) -> list[str]:
    """Itself, or those of a concatenation such as ``{r1,r0}``, with the highest bits first."""
    found = re.fullmatch(r"(~?)\{(.+)\}", name)
    return [found[1] + each.strip() for each in found[2].split(",")] if found else [name]


def is_sync_name(name: str, axis: str) -> bool | None:
    """For the axis "h" or "v", by its last part, such as ``oHSync``. None if it does not say."""
    last, kinds = re.split(r"[./](?=\w)", name)[-1], _AXIS_WORDS[axis]
    words = re.findall("[a-z]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", last).lower())
    if any(map(_OTHER_WORDS.fullmatch, words)):
        return False
    sync = rf"\b[nio]?(vga)?({kinds}) ?(s|syn|sync|synch|drive)(n|b|in|out)?\b|\bsync ({kinds})\b"
    text = " ".join(words)
    return bool(re.search(sync, text) or re.fullmatch(f"(vga )?({kinds})", text)) or None


def _listed(
    given: str | Sequence[str] | None, counts: Container[int], rule: str
) -> tuple[str, ...]:
    """Commas inside braces join bits, and do not part names."""
    if given is None:
        return ()
    names = re.split(r",(?![^{]*\})", given) if isinstance(given, str) else given
    is_text = isinstance(names, Sequence) and all(isinstance(n, str) and n.strip() for n in names)
    if not is_text or len(names) not in counts:
        raise ParameterError(rule)
    return tuple(name.strip() for name in names)
