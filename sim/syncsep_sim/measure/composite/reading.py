"""What every measurement of composite video gives."""

from typing import NamedTuple

from numpy.typing import ArrayLike

#: Standard deviations of noise that are allowed for: in one reading of many thousands, and a mean.
SIGMAS_OF_ONE, SIGMAS_OF_MEAN = 6, 4


class Readings(NamedTuple):
    """Some `values` of the figure called `name`; or only the times of some events.

    `bias` bounds the error that no mean removes, and `noise` is the RMS of the rest.
    """

    name: str
    times_s: ArrayLike
    values: ArrayLike = 0.0
    bias: ArrayLike = 0.0
    noise: ArrayLike = 0.0
