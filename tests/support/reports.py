"""`analyse`, on a signal from the generator."""

from syncsep_sim import analyse
from syncsep_sim.captures import Capture, Channel


def report_on(source, *, logic=False, kind="generated", **options):
    values = source.sync_n if logic else source.volts
    channel = Channel(
        name="1",
        samples=len(values),
        fetch=lambda at, n: values[at : at + n],
        volts_per_unit=None if logic else 1.0,
        is_logic=logic,
    )
    return analyse(Capture(kind=kind, rate_hz=source.sample_rate_hz, channels=[channel]), **options)
