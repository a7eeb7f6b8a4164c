"""Saves a design's frames, and compares them with those that it should have."""

import re
import warnings
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice, repeat
from pathlib import Path

import numpy as np

from syncsep import ParameterError
from syncsep.host.files import check_outputs, replacing

from .item import Item

DIMMED = 4  # the pixels that match are drawn so many times darker
DIFFERENT = (255, 0, 255)
SHORTEST_GIF_MS = 20  # browsers play a shorter frame slowly
_NUMBER = re.compile(r"%(0\d)?d")


@dataclass(frozen=True)
class Frames:
    """Each of `draws` gives a whole frame's rows of bytes. They are called in order.

    `main` is the one that is taken if only one is wanted.
    """

    draws: Sequence[Callable[[], np.ndarray]]
    frame_s: float = 0.0
    main: int = 0


class PictureFiles:
    """The files of `--picture` and `--match`. Neither may destroy one of `others`."""

    def __init__(self, picture: Path | None, match: Path | None, others: Sequence[Path]) -> None:
        if picture and picture.suffix.lower() not in ("", ".png", ".gif"):
            raise ParameterError(f"cannot draw {picture}; end its name in .png or .gif")
        self._picture, self._match, self._others = picture, match, others
        self._check([0])
        if match:
            next(_read(_numbered(match, 0), SHORTEST_GIF_MS))  # refused before the capture is read

    def take(self, frames: Frames | None) -> Item | None:
        """Writes the pictures, and gives the item of any match."""
        frames, picture, match = frames or Frames([]), self._picture, self._match
        frame_ms = max(SHORTEST_GIF_MS, 10 * round(100 * frames.frame_s))
        every = range(len(frames.draws))
        main = every[frames.main : frames.main + 1]
        saved = () if not picture else every if _takes_all(picture) else main
        matched, references = self._references(every, main, frame_ms)
        self._check(every)

        found, animation = list[Item](), list[np.ndarray]()
        for number in sorted({*saved, *matched}):
            frame = frames.draws[number]()
            if picture and number in saved:
                if _is_gif(picture):
                    animation.append(frame)
                else:
                    _write(_numbered(picture, number), [frame])
            if number in matched:
                item, difference = _compare(frame[..., :3], next(references), number, len(matched))
                found.append(item)
                if picture and difference is not None:
                    _write(self._difference(number), [difference])
        if picture and animation:
            _write(picture, animation, frame_ms)
        return _summed(found) if match else None

    def _references(
        self, every: range, main: range, frame_ms: int
    ) -> tuple[range, Iterator[np.ndarray | str]]:
        """The frames that are matched; and for each its picture, or why there is none."""
        if not (match := self._match):
            return range(0), iter(())
        if _NUMBER.search(match.name):
            paths = (_numbered(match, number) for number in every)
            return every, (
                next(_read(p, frame_ms)) if p.exists() else f"{p} is missing" for p in paths
            )
        stored = _read(match, frame_ms)
        firsts = list(islice(stored, 2))
        return every if firsts[1:] else main, chain(firsts, stored, repeat(f"{match} has ended"))

    def _difference(self, number: int) -> Path:
        assert self._picture and self._match
        path = _numbered(self._picture, number)
        is_shared = path == self._picture and _takes_all(self._match) and number > 0
        return path.with_name(f"{path.stem}{f'-{number}' * is_shared}-diff.png")

    def _check(self, numbers: Sequence[int]) -> None:
        picture, match = self._picture, self._match
        outputs = [_numbered(picture, n) for n in numbers] if picture else []
        outputs += [self._difference(n) for n in numbers] if picture and match else []
        inputs = [_numbered(match, n) for n in numbers] if match else []
        check_outputs([*dict.fromkeys(outputs)], [*self._others, *dict.fromkeys(inputs)])


def first_picture(picture: Path) -> Path:
    return _numbered(picture, 0)


def _numbered(path: Path, number: int) -> Path:
    return path.with_name(_NUMBER.sub(lambda found: found[0] % number, path.name))


def _is_gif(path: Path) -> bool:
    return path.suffix.lower() == ".gif" and not _NUMBER.search(path.name)


def _takes_all(path: Path) -> bool:
    return _is_gif(path) or bool(_NUMBER.search(path.name))


def _read(path: Path, frame_ms: int) -> Iterator[np.ndarray]:
    """A GIF shows frames that are alike as one, for longer."""
    from PIL.Image import DecompressionBombError, DecompressionBombWarning
    from PIL.Image import open as open_image

    with path.open("rb") as file:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("error", DecompressionBombWarning)
                image = open_image(file, formats=["PNG", "BMP", "GIF", "PPM"])
            for number in range(getattr(image, "n_frames", 1) if _is_gif(path) else 1):
                image.seek(number)
                frame = np.asarray(image.convert("RGBA"))[..., :3]
                times, spare = divmod(int(image.info.get("duration", 0)), frame_ms)
                yield from repeat(frame, times if times and not spare and _is_gif(path) else 1)
        except (OSError, SyntaxError, ValueError, EOFError, Warning, DecompressionBombError):
            raise ParameterError(f"{path} is not a picture that can be read; give a PNG") from None


def _write(path: Path, frames: list[np.ndarray], frame_ms: int = SHORTEST_GIF_MS) -> None:
    from PIL import Image

    with replacing(path) as scratch:
        if path.suffix.lower() != ".gif":
            Image.fromarray(frames[0]).save(scratch, "PNG")
            return
        # A capture that starts just before a vertical lacks the first frame's top rows.
        rows = max(map(len, frames))
        whole = (np.pad(each[..., :3], [(rows - len(each), 0), (0, 0), (0, 0)]) for each in frames)
        first, *rest = map(Image.fromarray, whole)
        first.save(scratch, "GIF", save_all=True, append_images=rest, duration=frame_ms, loop=0)


def _failure(measured: str, message: str, pixels: int | None = None) -> Item:
    return Item(
        name="picture",
        verdict="fail",
        measured=measured,
        limits="the same",
        message=message,
        value=pixels,
        unit="pixels" * (pixels is not None),
    )


def _compare(
    picture: np.ndarray, wanted: np.ndarray | str, number: int, among: int
) -> tuple[Item, np.ndarray | None]:
    """The item of frame `number`, and a picture of any pixels that differ."""
    which = f"in frame {number}, " * (among > 1)
    if isinstance(wanted, str):
        return _failure("not compared", f"frame {number} has nothing to match: {wanted}"), None
    if picture.shape != wanted.shape:
        size, other = (f"{each.shape[1]} x {each.shape[0]}" for each in (picture, wanted))
        return _failure(
            size, f"{which}the picture is {size}, and the one to match is {other}"
        ), None
    differs = (picture != wanted).any(axis=2)
    if not (pixels := int(differs.sum())):
        return Item(name="picture", verdict="ok", measured="the same", limits="the same"), None
    ys, xs = np.nonzero(differs)
    found, meant = (bytes(each[ys[0], xs[0]]).hex() for each in (picture, wanted))
    message = f"{which}the pixel at x {xs[0]}, y {ys[0]} is #{found}, and should be #{meant}"
    if pixels > 1:
        message += f"; all lie in x {xs.min()} to {xs.max()}, y {ys.min()} to {ys.max()}"
    measured = f"{pixels} pixels differ" if pixels > 1 else "1 pixel differs"
    difference = np.where(differs[..., None], np.array(DIFFERENT, np.uint8), picture // DIMMED)
    return _failure(measured, message, pixels), difference


def _summed(items: list[Item]) -> Item:
    """The first that fails, if any does."""
    if not items:
        return _failure("none", "there is no whole frame to compare")
    wrong = [each for each in items if each.is_finding]
    if len(items) == 1:
        return items[0]
    if not wrong:
        return replace(items[0], measured=f"the same in {len(items)} frames")
    return replace(
        wrong[0], message=f"{wrong[0].message}; {len(wrong)} of {len(items)} frames differ"
    )
