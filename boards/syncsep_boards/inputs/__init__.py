"""The ways in for video. A design has one."""

from ..gateware.feature import Input
from .adc import Adc
from .comparator import Comparator
from .logic import Logic, SeparateSyncs
from .self_test import SelfTest

INPUTS: dict[str, type[Input]] = {
    "selftest": SelfTest,
    "logic": Logic,
    "hv": SeparateSyncs,
    "comparator": Comparator,
    "adc": Adc,
}
