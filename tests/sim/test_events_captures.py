"""The CSV of `run --events`, as a spreadsheet may save it."""

import pytest

from syncsep_sim.captures import CaptureError, open_capture

ROWS = [(0, "h", 1), (0, "v", 0), (2, "h", 0), (3, "v", 1), (4, "h", 1)]
FORMS = {
    "as written": ("time_s,signal,level", "0.00000{},{},{}"),
    "decimal commas": ("sep=;\ntime_s;signal;level", "0,00000{};{};{}"),
    "a title, and quotes": ('My edges\n\n"Time (s)","Signal","Level"', '"{}e-6","{}","{}"'),
    "other columns": ("level\tnote\tsignal\ttime_s", "{2}.0\tx\t{1}\t{0}e-6"),
    "spaces and empty rows": ("time_s, signal, level,", "{}e-6, {} , {},\n,,,"),
}


def read(tmp_path, text):
    (tmp_path / "e.csv").write_text(text, encoding="utf-8")
    capture = open_capture(tmp_path / "e.csv", rate_hz=1e6)
    return {each.name: each.read(0, 9).tolist() for each in capture.channels}


@pytest.mark.parametrize("form", FORMS)
def test_each_signal_keeps_its_own_edges(tmp_path, form):
    header, row = FORMS[form]
    text = "\n".join([header, *(row.format(*each) for each in ROWS), ""])
    assert read(tmp_path, text) == {"h": [1, 1, 0, 0, 1], "v": [0, 0, 0, 1, 1]}


@pytest.mark.parametrize("row", ["1e-6,,1", "1e-6,h,2", "1e-6,h", "1e-6,h,1,0"])
def test_a_bad_row_is_named(tmp_path, row):
    with pytest.raises(CaptureError, match="row 3 is not a time"):
        read(tmp_path, f"time_s,signal,level\n0,h,0\n{row}\n")


def test_channels_that_only_have_those_names(tmp_path):
    text = "time,signal,level\n" + "".join(f"{n}e-6,{n % 3}.5,{-n}\n" for n in range(4))
    assert read(tmp_path, text) == {"signal": [0.5, 1.5, 2.5, 0.5], "level": [0, -1, -2, -3]}
