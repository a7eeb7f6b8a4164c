"""The errors that a user can cause and mend. Their text names the cause and the remedy."""

import math
from numbers import Real


class ParameterError(ValueError):
    """A parameter, or a combination of them, that cannot work."""


class ToolError(RuntimeError):
    """An outside tool is missing or has failed. `log` is all that it printed."""

    def __init__(self, message: str, log: str = "") -> None:
        super().__init__(message)
        self.log = log


def require_text(**parameters: object) -> None:
    """Refuse any of `parameters` that is given, but is not a string."""
    for name, value in parameters.items():
        if not isinstance(value, str | None):
            raise ParameterError(f"{name} must be a name, in quotes, not {value!r}")


def require_positive(**parameters: float | None) -> None:
    """Refuse any of `parameters` that is given, but is not a finite number above zero."""
    for name, value in parameters.items():
        if not isinstance(value, Real | None):
            raise ParameterError(f"{name} must be a number, such as 27e6 or 5e-3, not {value!r}")
        if value is not None and not 0 < value < math.inf:
            raise ParameterError(f"{name} must be above zero and finite, not {value:g}")
