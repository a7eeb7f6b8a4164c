"""Keeps the C++ of the package's own designs, since elaborating can take longer than playing."""

import gzip
import hashlib
import zlib
from collections.abc import Iterator
from contextlib import suppress

from amaranth.hdl import Elaboratable

from syncsep.host.files import replacing

from .cache import KEY_DIGITS, cache_folder, prune
from .harness import Harness
from .recipes import recipe_of, source_digest


def translated(harness: Harness) -> str:
    """A design that has no recipe is translated every time."""
    if not (key := _key(harness)):
        return _translate(harness)
    path = cache_folder() / f"{key}.cppz"
    try:
        text = gzip.decompress(path.read_bytes()).decode()  # which checks it too
    except (OSError, EOFError, zlib.error):
        text = ""
    if text:
        for block in _blocks(harness, set()):
            block._MustUse__used = True  # or Amaranth would warn that it was never elaborated
        with suppress(OSError):  # it may be another user's
            path.touch()
        return text
    text = _translate(harness)
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(path) as scratch:
            scratch.write_bytes(gzip.compress(text.encode(), compresslevel=1))
        prune(path.parent, keep=key)
    return text


def _translate(harness: Harness) -> str:
    from .direct.design import translate

    return translate(harness, busy_input="video")


def _key(harness: Harness) -> str | None:
    if not (recipe := recipe_of(harness.core)):
        return None
    blocks = list(_blocks(harness.core, set()))
    tapped = [
        (place, name)
        for place, block in enumerate(blocks)
        for name, member in vars(block).items()
        if harness.stream and member is harness.stream
    ]
    source = source_digest(map(type, blocks))
    if not source or (harness.stream and not tapped):
        return None
    facts = source, recipe, sorted(harness.unwatched), tapped, harness.clocks
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:KEY_DIGITS]


def _blocks(holder: object, seen: set[int]) -> Iterator[Elaboratable]:
    """`holder`, if it is a block, and those that its constructor made."""
    if isinstance(holder, Elaboratable) and id(holder) not in seen:
        seen.add(id(holder))
        yield holder
        holder = list(vars(holder).values())
    if isinstance(holder, list | tuple):
        for each in holder:
            yield from _blocks(each, seen)
