"""The ways in for video. A design has one."""

from ..feature import VideoInput
from .adc import ParallelAdc
from .comparator import AnalogComparator
from .logic import CompositeSync, SeparateSyncs
from .self_test import SelfTest

INPUTS: dict[str, type[VideoInput]] = {
    "selftest": SelfTest,
    "logic": CompositeSync,
    "hv": SeparateSyncs,
    "comparator": AnalogComparator,
    "adc": ParallelAdc,
}
