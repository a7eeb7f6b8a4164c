"""Oscilloscope text exports, recognised by their layout."""

import re
import warnings
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path

import numpy as np

from syncsep.host.temporary import temporary_folder

from ..arrays import Floats
from .binary import Table
from .capture import Capture, CaptureError, Channel
from .changes import check_edge_count, from_changes, from_sample_numbers
from .layout import Column, Layout, find_layout, is_number
from .lines import blocks
from .resample import first_backwards, has_adaptive_steps, is_on_a_grid, names_a_node, resampled
from .respell import find_respelling
from .sideways import turn_upright
from .time_axis import UnevenTime, even_step, simplest

HEAD_LINES = 1000

# A comment counts as blank, and a spreadsheet's error such as #DIV/0! does not.
_BLANK_ROW = re.compile(r'^(?:[ \t,;|"\x1a]*|#(?![A-Z/0]+[!?]|N/A).*)$', re.MULTILINE)


def read_table(path: Path, encoding: str, rate_hz: float | None) -> Capture:
    with temporary_folder() as scratch:
        if turn_upright(path, encoding, copy := scratch / "table"):
            try:
                capture = _read_columns(copy, "utf-8", rate_hz)
            except CaptureError as error:
                raise CaptureError(f"with its rows read as columns, {error}") from None
            return replace(capture, kind=f"{capture.kind}, a row for each channel")
        if not (respelling := find_respelling(_head(path, encoding))):
            return _read_columns(path, encoding, rate_hz)
        with copy.open("w", encoding="utf-8", newline="\n") as file:
            file.writelines(respelling.rewrite(blocks(path, encoding)))
        return _read_columns(copy, "utf-8", rate_hz, in_seconds=respelling.gives_seconds)


def _head(path: Path, encoding: str) -> list[str]:
    """The first lines. Empty ones do not count towards their number."""
    text = next(blocks(path, encoding), "")
    last = next(islice(re.finditer(r".+", text), HEAD_LINES - 1, None), None)
    return text[: last.end() if last else None].split("\n")


def _read_columns(
    path: Path, encoding: str, rate_hz: float | None, *, in_seconds: bool = False
) -> Capture:
    layout = find_layout(_head(path, encoding))
    if in_seconds:
        columns = [
            replace(each, labels=["Time (s)"]) if each.names_time else each
            for each in layout.columns
        ]
        layout = replace(layout, columns=columns)
    table = Table.scratch("f8", columns=len(layout.columns))
    for first_row, text in _body(path, encoding, layout):
        table.append(_parse(text, first_row, layout))
        _check_no_more_columns(text, first_row, layout)
    if len(table) < (layout.stated_samples or 0):
        raise CaptureError(
            f"it is cut short, with {len(table)} of the {layout.stated_samples:.0f} samples that "
            "its header promises; export it again, or delete that line of the header"
        )

    if not len(table):
        raise CaptureError("it has no rows of numbers; export it again")
    axes = _axes(table, layout)
    if len(layout.columns) == 1 and layout.columns[0].names_time and _only_climbs(table):
        raise CaptureError("it has a column of times and no signal; export it again with a channel")
    channels = _channels(table, layout, axes)
    found_hz = layout.stated_rate_hz
    if axes and len(table) > 1:
        times, axis = table.channel(axes[0], "time"), layout.columns[axes[0]]
        if _counts_down(table, axes[0]):
            # Owon numbers its rows in true order. With no such numbers, either order may be meant.
            if len(axes) == 1:
                raise CaptureError(
                    f"time runs backwards in column {axis.position + 1}; sort the rows by time, "
                    "or if they are in order delete that column and give --rate"
                )
            times = times.inverted()
        is_logic = all(each.is_logic for each in channels)
        if is_logic and _numbers_samples(times, axis):
            return _edge_list(path, encoding, layout, times, axis, channels, rate_hz)
        has_nodes = any(names_a_node(label) for each in layout.columns for label in each.labels)
        if has_nodes and not is_logic and not is_on_a_grid(times):
            return _simulation(path, encoding, layout, table, axes, channels, rate_hz)
        try:
            found_hz = _rate(times, axis, layout)
        except UnevenTime as uneven:
            if is_logic:
                return _edge_list(path, encoding, layout, times, axis, channels, rate_hz)
            if has_nodes or (not axis.names_index and has_adaptive_steps(times)):
                return _simulation(path, encoding, layout, table, axes, channels, rate_hz)
            row = _row_of(path, encoding, layout, uneven.index)
            raise CaptureError(
                f"row {row}: time steps by {uneven.step:.4g} where the usual step is "
                f"{uneven.usual:.4g}; export one unbroken record, with enough digits of time"
            ) from None
    return Capture(kind="text table", rate_hz=found_hz, channels=channels)


def _edge_list(
    path: Path,
    encoding: str,
    layout: Layout,
    times: Channel,
    axis: Column,
    channels: list[Channel],
    rate_hz: float | None,
) -> Capture:
    """A logic analyser's export, with a row for each change."""
    check_edge_count(times.samples * len(channels))
    times_s = times.read(0, times.samples) * (axis.scale("s") or 1)
    _check_order(path, encoding, layout, times)
    changes = {each.name: (times_s, each.read(0, times.samples) != 0) for each in channels}
    if _numbers_samples(times, axis):
        return from_sample_numbers(changes, rate_hz or layout.stated_rate_hz)
    return from_changes("edge list", changes, times_s[0], times_s[-1], rate_hz)


def _numbers_samples(times: Channel, axis: Column) -> bool:
    """Whether the axis holds sample numbers, with those at which nothing changed left out."""
    if axis.names_time or (axis.labels and not axis.names_index):
        return False
    if any(np.any(chunk % 1) for chunk in times.chunks()):
        return False
    span = times.read(times.samples - 1, 1)[0] - times.read(0, 1)[0]
    return bool(span >= times.samples) and (axis.names_index or not is_on_a_grid(times))


def _simulation(
    path: Path,
    encoding: str,
    layout: Layout,
    table: Table,
    axes: list[int],
    channels: list[Channel],
    rate_hz: float | None,
) -> Capture:
    times = table.channel(axes[0], "time")
    _check_order(path, encoding, layout, times)
    columns = (each for index, each in enumerate(layout.columns) if index not in axes)
    signals: list[Channel] = []
    for column, channel in zip(columns, channels, strict=True):
        if np.array_equal(channel.read(0, HEAD_LINES), times.read(0, HEAD_LINES)):
            continue  # ngspice repeats time before each signal
        if not column.labels:
            channel = replace(channel, name=str(len(signals) + 1))
        elif names_a_node(name := column.labels[0]):
            channel = replace(channel, name=name, volts_per_unit=1.0 if name[0] in "Vv" else None)
        signals.append(channel)
    unit_s = layout.columns[axes[0]].scale("s") or 1
    return resampled("text table", times, unit_s, signals, rate_hz)


def _check_order(path: Path, encoding: str, layout: Layout, times: Channel) -> None:
    if (sample := first_backwards(times)) is not None:
        row = _row_of(path, encoding, layout, sample)
        raise CaptureError(f"row {row}: time runs backwards; export again, in time order")


def _body(path: Path, encoding: str, layout: Layout) -> Iterator[tuple[int, str]]:
    """The blocks below the heading, each with the number of its first row."""
    row, before = 1, ""
    for text in blocks(path, encoding):
        if row == 1:
            row, text = layout.first_row + 1, text.split("\n", layout.first_row)[-1]
        text = layout.dialect.normalise(text)
        if not text.endswith("\n"):
            _check_last_row(text, before, row, layout)
        yield row, text
        row, before = row + text.count("\n"), text


def _check_last_row(last: str, before: str, row: int, layout: Layout) -> None:
    """Refuse an unended last row whose last number is the stump of one like those above it."""

    def tail(line: str) -> str:
        return re.sub(r"\d", "0", re.sub(r"^[+-]?\d*", "", layout.dialect.cells(line)[-1]))

    above = {tail(line) for line in before.rsplit("\n", 200)[1:] if line.strip()}
    if len(above) == 1 and re.search(r"[\d.eE+-]$", last):
        usual = above.pop()
        if usual != tail(last) and usual.startswith(tail(last)):
            raise CaptureError(f"row {row} is cut short; export again, or delete that row")


def _parse(text: str, first_row: int, layout: Layout) -> Floats:
    def load(text: str) -> Floats | None:
        try:
            with warnings.catch_warnings(action="ignore"):  # a block may be all blank
                rows = np.loadtxt(
                    text.split("\n"),
                    delimiter=layout.dialect.delimiter,
                    usecols=[column.position for column in layout.columns],
                    quotechar='"',
                    comments=None,
                    ndmin=2,
                )
        except ValueError:
            return None
        return rows if np.isfinite(rows).all() else None

    if (rows := load(text)) is not None:
        return rows
    # Slower: without blank rows, and without the quotes, which may stand after a space.
    text = re.sub(r'"([^",;\n]*)"', r"\1", _BLANK_ROW.sub("", text))
    if (rows := load(text)) is not None:
        return rows
    for row, line in enumerate(text.split("\n"), first_row):
        cells = layout.dialect.cells(line)
        for at in (column.position for column in layout.columns if line):
            cell = cells[at] if at < len(cells) else ""
            if not is_number(cell) or not np.isfinite(float(cell)):
                found = f"holds {cell[:30]!r}, not a number" if cell else "is missing"
                raise CaptureError(
                    f"row {row}: column {at + 1} {found}; mend that row, or export again"
                )
    raise CaptureError(f"the rows from {first_row} on have unbalanced quotes; export again")


def _check_no_more_columns(text: str, first_row: int, layout: Layout) -> None:
    """A number beyond the last column means that a row was split wrongly, as by a decimal comma."""
    delimiter, cells = layout.dialect.delimiter, layout.columns[-1].position + 1
    # Counting is far faster than matching, and nearly always enough.
    if delimiter is None or text.count(delimiter) <= (cells - 1) * text.count("\n"):
        return
    mark = re.escape(delimiter)
    if re.search(rf"{mark}[ \"]*$", text[: text.find("\n")]) and text.count(
        delimiter
    ) == cells * text.count("\n"):
        return
    pattern = rf'^(?:[^{mark}\n]*{mark}){{{cells}}}[ "]*[+-]?[\d.]+(e[+-]?\d+)?[ "]*$'
    for match in re.finditer(pattern, text, re.MULTILINE | re.IGNORECASE):
        if len(layout.dialect.cells(match[0])) > cells and (first_row, match.start()) != (
            layout.first_row + 1,
            0,
        ):
            row = first_row + text.count("\n", 0, match.start())
            raise CaptureError(f"row {row}: it has more numbers than the others; mend that row")


def _row_of(path: Path, encoding: str, layout: Layout, sample: int) -> int:
    rows = (
        row
        for first_row, text in _body(path, encoding, layout)
        for row, line in enumerate(_BLANK_ROW.sub("", text).split("\n"), first_row)
        if line
    )
    return next(islice(rows, sample, None))


def _axes(table: Table, layout: Layout) -> list[int]:
    """The columns that are time or an index rather than a channel, with time first."""
    columns = layout.columns
    climbing = []
    for index, column in enumerate(columns):
        head = table.column(index, 0, min(len(table), HEAD_LINES))
        steps = np.diff(head)
        named = column.names_time or column.names_index
        if np.sum(steps >= 0) >= 0.95 * len(steps) and column.scale("V") is None:
            # A slow channel can climb too, but an unnamed axis is first or is a straight line.
            straight = np.allclose(
                head, np.linspace(head[0], head[-1], len(head)), 0, np.ptp(head) / 500
            )
            if named or (np.sum(steps > 0) > 2 and (index == 0 or straight)):
                climbing.append(index)
        elif index == 0 and column.names_time:
            climbing.append(index)
        elif column.scale("V") is None and _counts_down(table, index):
            bare = index == 0 and not column.labels and np.ptp(steps) < -np.mean(steps) / 100
            if column.names_time or bare:
                climbing.append(index)
    # Time before an index, and a name before none.
    climbing.sort(key=lambda n: (not columns[n].names_time, _counts_rows(table, n)))
    axes = climbing[:1] + [n for n in climbing[1:] if _counts_rows(table, n)]
    return axes if len(axes) < len(columns) else axes[: len(columns) - 1]


def _only_climbs(table: Table) -> bool:
    steps = np.diff(table.column(0, 0, min(len(table), HEAD_LINES)))
    return bool(np.all(steps >= 0) and np.any(steps > 0))


def _counts_rows(table: Table, index: int) -> bool:
    return bool(np.all(np.diff(table.column(index, 0, min(len(table), 16))) == 1))


def _counts_down(table: Table, index: int) -> bool:
    steps = np.diff(table.column(index, 0, min(len(table), HEAD_LINES)))
    return bool(np.all(steps <= 0) and np.sum(steps < 0) > 2)


def _unit_by_division(channel: Channel, division_volts: float) -> float | None:
    """Hantek writes volts or millivolts. Its ADC has 25 steps a division, over ten divisions."""
    levels = np.unique(channel.read(0, 1 << 16)) / division_volts
    steps = np.diff(levels) if len(levels) > 1 else np.abs(levels)
    if steps.min() > 20:  # as volts, even one step would be off the screen
        return 1e-3
    return 1.0 if np.ptp(levels) <= 20 else None


def _channels(table: Table, layout: Layout, axes: list[int]) -> list[Channel]:
    channels: list[Channel] = []
    for index, column in enumerate(layout.columns):
        if index in axes:
            continue
        name = column.name or str(len(channels) + 1)
        if any(name == each.name for each in channels):
            name = f"{name}#{len(channels) + 1}"
        volts = column.scale("V") or layout.stated_scale("vertical units", "V")
        head = table.column(index, 0, min(len(table), HEAD_LINES))
        if volts == 1 and not column.scale("V") and np.all(head % 1 == 0) and np.ptp(head) > 10:
            volts = None  # the ADC's counts, under a note that describes the screen
        if not volts and (division_volts := layout.stated_volts_per_division):
            volts = _unit_by_division(table.channel(index, name), division_volts)
        channel = table.channel(index, name, volts)
        is_logic = not volts and all(((each == 0) | (each == 1)).all() for each in channel.chunks())
        channels.append(replace(channel, is_logic=is_logic))
    return channels


def _rate(times: Channel, axis: Column, layout: Layout) -> float | None:
    stated_hz = layout.stated_rate_hz
    step, uncertainty = even_step(times)
    if axis.scale("s") is None and abs(step - 1) < 1e-9 and not axis.names_time:
        return stated_hz  # an index
    rate_hz = 1 / (step * (axis.scale("s") or 1))
    if axis.scale("s") is None:  # bare times may be in ms or µs
        if stated_hz:
            rate_hz *= 1000 ** max(0, round(np.log10(stated_hz / rate_hz) / 3))
        elif rate_hz < 1e3:  # some makers' note gives the screen's unit, above times in seconds
            rate_hz /= layout.stated_scale("horizontal units", "s") or 1
    if stated_hz and abs(stated_hz / rate_hz - 1) < 3 * uncertainty:
        return simplest(stated_hz, 1e-12)
    return simplest(rate_hz, uncertainty)
