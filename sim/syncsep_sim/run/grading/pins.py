"""The timings that the datasheet specifies, as measured on the pins."""

import numpy as np

from ...measure.pulses import median
from ...trace import Trace


def pin_timings(trace: Trace) -> dict[str, float | None]:
    """Medians, in seconds. The delay is from the start of the pulse that set vertical off."""
    leading_s, verticals_s = trace["csync_n"].falls_s, trace["vsync_n"].falls_s
    causes = np.searchsorted(leading_s, verticals_s) - 1
    return {
        "vertical_width_s": median(trace["vsync_n"].pulses()[1]),
        "vertical_delay_s": median(verticals_s[causes >= 0] - leading_s[causes[causes >= 0]]),
        "burst_width_s": median(trace["burst_n"].pulses()[1]),
    }
