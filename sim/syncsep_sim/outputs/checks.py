"""Refuses output files that cannot be made, before any work is done."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from syncsep import ParameterError
from syncsep.host.files import check_outputs

_IMAGE_SUFFIXES = ("", ".png", ".jpg", ".jpeg", ".svg", ".pdf")


def check_files(
    outputs: Mapping[str, Path | None], inputs: Sequence[Path], *, has_timestamps: bool
) -> None:
    """`outputs` has the arguments of `Report.save`, and any other file of the same run."""
    check_outputs(list(outputs.values()), inputs)
    if outputs["lines"] and not has_timestamps:
        raise ParameterError("only the auto core has timestamps; add --core auto")
    for path in filter(None, (outputs["plot"], outputs["picture"])):
        if path.suffix.lower() not in _IMAGE_SUFFIXES:
            raise ParameterError(f"cannot draw {path}; end its name in .png, .jpg, .svg or .pdf")
