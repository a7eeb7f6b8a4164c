"""The chip and nothing else, on the smallest iCE40, from a board file."""

from pathlib import Path

import numpy as np

from syncsep_sim import Video
from tests.bitstreams import checks, ice40
from tests.bitstreams.bench import SYNC_SOURCE, Bench
from tests.bitstreams.boards import build
from tests.bitstreams.wiring import Wiring

OUTPUTS = {"csync_n": "2", "vsync_n": "5", "burst_n": "6", "odd_even": "7"}
PINS = {"clk": "29", "sync_in_n": "1", **OUTPUTS}
BOARD_FILE = """
family = "ice40"
device = "iCE40LP384"
package = "QN32"
clock = "12M"

[pins]
""" + "".join(f'{port} = "{pin}"\n' for port, pin in PINS.items())


def test_an_lm1881_in_100_cells(tmp_path: Path) -> None:
    board = tmp_path / "tiny.toml"
    board.write_text(BOARD_FILE, encoding="utf-8")
    rows = build(tmp_path, str(board), "--bare")
    used, available = map(int, rows["cells"].split(" of "))
    assert used <= 100
    assert available == 384

    chip, wiring = ice40.unpack(Path(rows["bitstream"]), "qn32"), Wiring(PINS, 12e6, led_on=1)
    bench = Bench(
        chip, wiring, tmp_path, source=SYNC_SOURCE, inputs=["sync_in_n"], outputs=list(OUTPUTS)
    )
    video = Video(sample_rate_hz=12e6, duration_s=0.1)
    trace = bench.run(video.sync_n)
    checks.lm1881_edges(trace, video, delay_s=checks.LOGIC_DELAY_S)
    checks.lm1881_widths(trace)

    # A vertical with no serrations gets the default delay.
    time_s = np.arange(0, 2e-3, 1 / 12e6)
    unserrated = bench.run((time_s < 1e-3) | (time_s > 1.19e-3))
    checks.within_limits(unserrated["vsync_n"].falls_s - 1e-3, checks.DEFAULT_DELAY_S)
