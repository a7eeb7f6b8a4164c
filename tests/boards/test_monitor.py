"""`syncsep monitor`, over a pseudo-terminal, on bytes from the simulated board."""

import re
import time
from contextlib import ExitStack

import numpy as np
import pytest

from syncsep_boards import monitor
from syncsep_boards.protocol import StatusLine
from syncsep_boards.top import Design, Top
from syncsep_sim import simulate
from tests.support.serial import decode, fake_port


@pytest.fixture(scope="module")
def lines():
    trace = simulate(Top(Design(), clock_hz=12e6), np.ones(round(0.41 * 12e6), np.uint8))
    return decode(trace["uart_tx"]).splitlines(keepends=True)


@pytest.fixture
def board():
    """Starts a board that says its bytes once its port is open. Gives that, and what it hears."""
    with ExitStack() as ports:
        yield lambda data, unplug=False: ports.enter_context(fake_port(data, unplug=unplug))


def test_shows_each_report_and_sends_settings(syncsep, lines):
    with fake_port(b"".join(lines)) as (port, heard):
        status, out, _ = syncsep(f"monitor {port} --line 7 --rset 1M --count 4")
    assert status == 0
    assert out.splitlines()[1].startswith("lm1881: 15.6")
    assert out.splitlines()[1].endswith("625i, line 21 selected, RSET 680 kΩ, self-test wait")
    assert out.splitlines()[3].endswith("self-test pass")
    assert heard == b"\rl7\r\rr1000\r"


def test_passes_over_noise(syncsep, board, lines):
    noise = np.random.default_rng(0).bytes(900)
    damaged = [lines[0][20:], noise, lines[1].replace(b"frame", b"fr\xffme"), lines[2][:30]]
    port, _ = board(b"".join([*damaged, lines[3]]))
    status, out, _ = syncsep(f"monitor {port} --line 7 --count 1")
    assert (status, out.count("\n")) == (0, 1)
    assert "self-test pass" in out


def test_a_failed_self_test_is_exit_1(syncsep, board, lines):
    port, _ = board(lines[3].replace(b"pass", b"fail"))
    assert syncsep(f"monitor {port} --line 7 --count 1")[0] == 1


def test_count_does_not_wait_for_the_verdict(syncsep, board, lines):
    status, out, _ = syncsep(f"monitor {board(lines[0])[0]} --count 1")
    assert (status, out.endswith("self-test wait\n")) == (0, True)


@pytest.mark.parametrize(("verdict", "wanted"), [("pass", 0), ("fail", 1)])
def test_waits_for_the_verdict_and_no_longer(syncsep, board, lines, verdict, wanted):
    port, _ = board(b"".join([*lines[:3], lines[3].replace(b"pass", verdict.encode()), lines[0]]))
    status, out, error = syncsep(f"monitor {port} --verdict")
    assert (status, error) == (wanted, "")
    assert [line.split()[-1] for line in out.splitlines()] == ["wait"] * 3 + [verdict]


@pytest.mark.parametrize(
    ("reports", "wanted", "cause"),
    [(2, 1, "no verdict after 0.5 s"), (0, 2, "no status line on .* for 0.5 s")],
)
def test_the_wait_for_a_verdict_ends(syncsep, board, lines, reports, wanted, cause):
    port, _ = board(b"".join(lines[:reports]))
    status, out, error = syncsep(f"monitor {port} --verdict --timeout 500ms")
    assert (status, out.count("\n"), error.count("\n")) == (wanted, reports, 1)
    assert re.search(cause, error)


def test_reports_do_not_put_off_the_time_out(board, lines):
    reports = monitor.statuses(board(lines[0])[0], for_s=1)
    next(reports)
    time.sleep(1)
    started = time.monotonic()
    list(reports)
    assert time.monotonic() - started < 0.9


def test_an_interrupted_wait_is_not_a_pass(syncsep, lines, monkeypatch):
    def interrupted(*_, **__):
        yield StatusLine.parse(lines[0])
        raise KeyboardInterrupt

    monkeypatch.setattr(monitor, "statuses", interrupted)
    assert [syncsep(f"monitor port {more}")[0] for more in ("--verdict", "")] == [130, 0]


@pytest.mark.parametrize(
    ("arguments", "remedy"),
    [
        ("--verdict", "--input selftest"),
        ("--timeout 1", "add --verdict"),
        ("--verdict --count 2", "give only one"),
        ("--verdict --rset 1M", "leave out --rset"),
    ],
)
def test_a_wait_that_cannot_work_is_refused(syncsep, board, arguments, remedy):
    port, _ = board(b"syncsep auto sync=1 hz=015730 frame=0525i line=0021\r\n")
    status, out, error = syncsep(f"monitor {port} {arguments}")
    assert (status, out, error.count("\n")) == (2, "", 1)
    assert remedy in error


@pytest.mark.parametrize(("unplug", "cause"), [(True, "has gone away"), (False, "no status line")])
def test_unplugging_and_silence(syncsep, board, lines, unplug, cause):
    port, _ = board(lines[0] + lines[1][:30], unplug)
    status, out, error = syncsep(f"monitor {port} --line 7")
    assert (status, out.count("\n"), error.count("\n")) == (2, 1, 1)
    assert cause in error


def test_a_port_that_is_not_there(syncsep):
    status, _, error = syncsep("monitor no-such-port")
    assert status == 2
    assert "check the port's name" in error


def test_an_rset_for_the_auto_core_gets_one_warning(syncsep, board):
    port, _ = board(b"syncsep auto sync=1 hz=015730 frame=0525i line=0021\r\n" * 3)
    status, _, error = syncsep(f"monitor {port} --rset 1M --count 2")
    assert (status, error.count("warning: --rset is ignored")) == (0, 1)
