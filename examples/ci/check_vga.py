"""Fails unless the report of `syncsep run --json`, on standard input, is of clean 640 x 480."""

import json
import sys

report = json.load(sys.stdin)
video = report["video"]
assert (video["lines"], video["interlaced"]) == (525, False), video
assert abs(video["line_hz"] / 31_469 - 1) < 0.01, video
assert not any(fault["count"] for fault in report["faults"].values()), report["faults"]
