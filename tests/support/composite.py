"""Runs the check of composite video on samples."""

from syncsep_sim.captures import Channel
from syncsep_sim.conformance.composite import check_composite
from syncsep_sim.formats import format_named
from syncsep_sim.scaling import ScaledChannel


def scaled(values, rate_hz, volts_per_unit=1.0):
    channel = Channel(
        name="video",
        samples=len(values),
        fetch=lambda start, count: values[start : start + count],
        is_logic=values.dtype == bool,
    )
    return ScaledChannel.of(channel, rate_hz, bits=12, volts_per_unit=volts_per_unit)


def judged(values, rate_hz, *, volts_per_unit=1.0, expect=None):
    """The format's name, and the items by theirs."""
    limits = expect and format_named(expect).limits
    name, items, _ = check_composite(scaled(values, rate_hz, volts_per_unit), limits)
    assert len({each.name for each in items}) == len(items)
    assert all(bool(each.message) == (each.verdict != "ok") for each in items)
    return name, {each.name: each for each in items}


def named(items, *verdicts):
    return {name for name, each in items.items() if each.verdict in verdicts}


def complaints(items):
    """About the signal, so not that another format would look the same."""
    return named(items, "caution", "fail") - {"format"}
