"""Unbounded proofs, for any input whatever. Timings are scaled down where induction needs it."""

import pytest
from amaranth.hdl import Cat, Mux, Signal

from syncsep import LM1881, AutoSeparator
from syncsep.auto.field.integrator import VerticalIntegrator
from syncsep.auto.line.gates import Gate
from syncsep.auto.line.phase_detector import PhaseDetector
from syncsep.auto.sizes import Sizes
from syncsep.bus.axi_lite import AxiLiteBridge
from syncsep.bus.wishbone import WishboneBridge
from syncsep.lm1881 import vertical
from syncsep.lm1881.clamp import Clamp
from syncsep.lm1881.timing import ClampRates
from tests.formal.prover import Proof

PASSED = ["PASS", "PASS"]
V1, V2, OSCILLATOR, BURST = 3, 7, 3, 2


def lm1881_proof():
    times = {"v1_s": V1, "v2_s": V2, "vertical_s": 8 * OSCILLATOR, "burst_s": BURST, "gap_s": 5}
    core = LM1881(sample_rate_hz=1, input="logic", **times)
    proof = Proof(core)
    falls = proof.past(core.vsync_n, init=1) & ~core.vsync_n
    rises = ~proof.past(core.vsync_n, init=1) & core.vsync_n

    vertical_clocks = proof.run_length(~core.vsync_n, 8 * OSCILLATOR + 1)
    proof.always(vertical_clocks <= 8 * OSCILLATOR)
    proof.always(vertical_clocks == 8 * OSCILLATOR, when=rises)

    pulse = proof.run_length(~core.csync_n, V2 + 1)
    by_v1, by_v2 = proof.past(core.csync_n & (pulse >= V1)), proof.past(pulse == V2)
    proof.always(by_v1 | by_v2, when=falls)
    proof.always(~core.vsync_n, when=(by_v1 | by_v2) & proof.past(core.vsync_n))

    burst_clocks = proof.run_length(~core.burst_n, BURST + 1)
    proof.always(burst_clocks <= BURST)
    proof.always(core.burst_n | core.csync_n)
    proof.always(core.odd_even == proof.past(core.odd_even), when=~falls)

    for event in (rises, falls & ~by_v1, falls & ~by_v2, burst_clocks == BURST):
        proof.reachable(event)
    proof.reachable(proof.past(core.odd_even) & ~core.odd_even)
    return proof


def test_lm1881(tmp_path):
    assert lm1881_proof().run(tmp_path, depth=40, cover_depth=50) == PASSED


def test_the_flow_catches_a_divide_by_seven(tmp_path, monkeypatch):
    monkeypatch.setattr(vertical, "OSCILLATOR_CYCLES", 7)
    assert lm1881_proof().run(tmp_path, depth=40, tasks=["prove"]) == ["FAIL"]


@pytest.mark.parametrize("registers", [False, True])
def test_lm1881_timers_never_wrap(tmp_path, registers):
    """At real timings, and with any values in the registers."""
    proof = Proof(LM1881(sample_rate_hz=27e6, input="logic", registers=registers))
    for block, ramp in (("edges", "ramp"), ("vertical", "oscillator")):
        elapsed, restart = proof.inner(f"{block}.{ramp}.elapsed"), proof.inner(f"{block}.restart")
        proof.always(elapsed >= proof.past(elapsed), when=~proof.past(restart))
    proof.reachable(proof.inner("edges.ramp.elapsed") == 3)
    assert proof.run(tmp_path, depth=3, cover_depth=12) == PASSED


def test_clamp_never_wraps(tmp_path):
    rates = ClampRates(step=3, beat_samples=2, beats_per_leak=2, warm_up_leaks=1)
    clamp = Clamp(bits=6, rates=rates)
    proof = Proof(clamp)
    charge = proof.inner("charge")
    proof.always((charge > -rates.step) & (charge < 64 + rates.step))
    proof.always(abs(charge - proof.past(charge)) <= rates.step, when=proof.past(clamp.ready))
    for name in ("beat", "leak"):
        proof.always(proof.inner(f"{name}_last") == proof.inner(f"{name}_count"))
    proof.reachable(charge > 64)
    assert proof.run(tmp_path, depth=12) == PASSED


def test_auto_core_keeps_its_pulses_apart_and_its_counts_from_wrapping(tmp_path):
    """The whole core, at real timings."""
    core = AutoSeparator(sample_rate_hz=2e6, input="logic")
    proof = Proof(core)
    falls = proof.past(core.hsync_n, init=1) & ~core.hsync_n
    since = Signal(6, init=32)
    with proof.m.If(falls):
        proof.m.d.sync += since.eq(1)
    with proof.m.Elif(since < 32):
        proof.m.d.sync += since.eq(since + 1)
    proof.always(since >= 32, when=falls)
    rested, rest = (proof.inner(f"loop.hsync_gate.{name}") for name in ("rested", "rest"))
    proof.always(falls | (since >= rest) & (since > 0) & (rest < 31), when=~rested)
    proof.always(~falls & (since >= 31), when=rested)
    proof.always(~rested & (rest == 0), when=falls)

    for count in (core.coasted_lines, core.lock_losses):
        proof.always(count >= proof.past(count))
    starts = proof.inner("acquisition.frequency.starts")
    stopped = proof.inner("acquisition.frequency.stopped")
    elapsed = proof.inner("acquisition.frequency.samples")
    proof.always(elapsed >= proof.past(elapsed), when=~proof.past(starts | stopped))
    proof.reachable(proof.past(starts))
    assert proof.run(tmp_path, depth=4, cover_depth=14) == PASSED


def test_the_vertical_integral_never_wraps(tmp_path):
    """It stops at the period, whatever that does meanwhile."""
    integrator = VerticalIntegrator(Sizes(2e6, 1))
    proof = Proof(integrator)
    integral = proof.inner("integral")
    was = proof.past(integral)
    proof.always(integral <= was + 1)
    proof.always(integral <= was, when=was >= proof.past(integrator.period))
    proof.reachable((integral == 3) & (was == 3) & proof.past(integrator.low))
    assert proof.run(tmp_path, depth=8) == PASSED


def test_the_phase_error_is_bounded(tmp_path):
    """By how far an edge may be from its place, and what one edge may ask for by itself."""
    detector = PhaseDetector(Sizes(27e6, 10))
    proof = Proof(detector)
    period, learning = detector.period, detector.mode.learning
    inputs = Cat(period, learning, detector.edges.lead, detector.edges.trail)
    settled = proof.run_length(inputs == proof.past(inputs), 6) == 6
    rounding = 3
    most = Mux(learning, period // 32, period // 128) + period // 512 + rounding
    proof.always(abs(detector.error) <= proof.past(most), when=settled)
    proof.reachable(settled & ~learning & (detector.error > period // 128 + rounding))
    assert proof.run(tmp_path, depth=10, cover_depth=12) == PASSED


def test_pulses_can_come_at_the_least_spacing(tmp_path):
    """Lock takes a thousand clocks, too deep for a cover, so this one is of the gate alone."""
    gate = Gate(32)
    proof = Proof(gate)
    falls = proof.past(gate.gate_n, init=1) & ~gate.gate_n
    proof.reachable(falls & proof.past(falls, 32))
    assert proof.run(tmp_path, depth=40, tasks=["cover"]) == ["PASS"]


def test_wishbone_answers_every_request_once(tmp_path):
    bridge = WishboneBridge()
    proof = Proof(bridge)
    request = bridge.wb_cyc & bridge.wb_stb
    waiting = proof.past(request & ~bridge.wb_ack)
    proof.always(bridge.wb_ack == (request & waiting))
    writes = bridge.wb_ack & bridge.wb_we
    proof.always(bridge.access.write_bytes == bridge.wb_sel & writes.replicate(4))
    proof.always(bridge.wb_dat_r == proof.past(bridge.access.read_data), when=bridge.wb_ack)
    proof.reachable(writes & proof.past(bridge.wb_ack & ~bridge.wb_we, 2))
    assert proof.run(tmp_path, depth=6) == PASSED


def test_axi_lite_answers_every_request_once(tmp_path):
    bridge = AxiLiteBridge()
    proof = Proof(bridge)

    def port(name):
        return getattr(bridge, f"s_axi_{name}")

    def taken(channel):
        return port(f"{channel}valid") & port(f"{channel}ready")

    write_offered = port("awvalid") & port("wvalid")
    proof.always(port("awready") == port("wready"))
    for offered, ready, answer in (
        (write_offered, "awready", "b"),
        (port("arvalid"), "arready", "r"),
    ):
        owed, valid = Signal(2), port(f"{answer}valid")
        proof.m.d.sync += owed.eq(owed + (offered & port(ready)) - taken(answer))
        proof.always(owed == valid)
        proof.always(~(valid & port(ready)))
        proof.always(proof.run_length(offered & ~port(ready) & ~valid, 2) < 2)
        proof.reachable(taken(answer) & proof.past(valid, 2))
    writes = write_offered & port("awready")
    proof.always(bridge.access.write_bytes == port("wstrb") & writes.replicate(4))
    stalled = proof.past(port("rvalid") & ~port("rready"))
    proof.always(port("rdata") == proof.past(port("rdata")), when=stalled)
    assert proof.run(tmp_path, depth=8) == PASSED
