"""The display's options."""

from ..options import Option, Options

OPTIONS = Options(
    part="display",
    component="Display",
    needs_auto=True,
    switches=(
        Option(
            "--display",
            "flag",
            "Add 480p or 576p, as RGB and DVI; with --digitize.",
            None,
            "export",
        ),
    ),
)
