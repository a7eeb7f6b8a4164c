"""Where each released module is now. A folder whose modules went several ways has no new path."""


def _within(old: str, new: str, names: str) -> dict[str, str]:
    return {f"{old}.{name}": f"{new}.{name}" for name in names.split()}


MOVED = {
    **_within("syncsep", "syncsep.host", "files verilog yowasp"),
    **_within("syncsep", "syncsep.lib", "compare delay divider fixed synchronizer"),
    **_within("syncsep", "syncsep.parts", "data digitizer genlock part"),
    "syncsep.applications": "syncsep.parts",
    "syncsep.applications.black_level": "syncsep.parts.black_level.restorer",
    "syncsep.applications.line_counter": "syncsep.timing.line_counter",
    "syncsep.applications.line_selector": "syncsep.parts.line_select.selector",
    "syncsep.data.services": "syncsep.standards.services",
    # `from syncsep.data import services` looks under the folder's new name.
    "syncsep.parts.data.services": "syncsep.standards.services",
    "syncsep.parts.line_counter": "syncsep.timing.line_counter",
    "syncsep.parts.line_selector": "syncsep.parts.line_select.selector",
    "syncsep.rasters": "syncsep.standards.rasters",
    "syncsep.standards.composite": "syncsep_sim.formats.limits",
    "syncsep_boards.boards": "syncsep_boards.catalogue",
    **{
        f"syncsep_boards.{folder}.{board}": "syncsep_boards.catalogue"
        for folder in ("boards", "catalogue")
        for board in ("icebreaker", "icestick", "tang_nano_9k", "ulx3s")
    },
    "syncsep_boards.gateware.top": "syncsep_boards.top",
    "syncsep_boards.io_registers": "syncsep_boards.families",
    **_within("syncsep_sim", "syncsep_sim.generator", "frame impairment impairments pictures"),
    **_within("syncsep_sim", "syncsep_sim.run", "pairing playback report"),
    "syncsep_sim.analysis": "",
    **_within(
        "syncsep_sim.analysis",
        "syncsep_sim.measure",
        "decimation fields levels pulse_train pulses quality runs scan_timing section slicing "
        "structure",
    ),
    **_within(
        "syncsep_sim.analysis",
        "syncsep_sim.run.grading",
        "disagreements findings hints lines pins rset summary",
    ),
    **_within("syncsep_sim.analysis", "syncsep_sim.run.parts", "colour picture_area"),
    "syncsep_sim.analysis.measure": "syncsep_sim.run.grading.assessment",
    "syncsep_sim.analysis.polarity": "syncsep_sim.measure.likeness",
    "syncsep_sim.analysis.score": "syncsep_sim.generator.score",
    "syncsep_sim.analysis.video_score": "syncsep_sim.measure.likeness",
    **_within(
        "syncsep_sim.conformance.composite",
        "syncsep_sim.measure.composite",
        "carrier edges sliced stretch subcarrier survey",
    ),
    "syncsep_sim.conformance.composite.excerpt": "syncsep_sim.measure.excerpt",
    **_within("syncsep_sim.conformance.logic", "syncsep_sim.formats", "catalogue mode"),
    "syncsep_sim.conformance.logic.pixel_clock": "syncsep_sim.measure.pixel_clock",
    "syncsep_sim.conformance.logic.scan": "syncsep_sim.measure.scan",
    "syncsep_sim.conformance.logic.screen": "syncsep_sim.measure.area",
    "syncsep_sim.conformance.pins": "syncsep_sim.captures.pin",
    "syncsep_sim.conformance.signals": "syncsep_sim.source.signals",
    "syncsep_sim.data.reading": "syncsep_sim.run.parts.data",
    "syncsep_sim.digitizing": "syncsep_sim.outputs.pixel_stream",
    "syncsep_sim.generator.standards": "syncsep_sim.formats",
    "syncsep_sim.genlocking": "syncsep_sim.run.parts.genlock",
    "syncsep_sim.outputs.lines": "syncsep_sim.run.grading.lines",
    **_within("syncsep_sim.outputs", "syncsep_sim.run.drawing", "picture plot"),
    "syncsep_sim.run.candidates": "syncsep_sim.measure.candidates",
    "syncsep_sim.run.selection": "syncsep_sim.source.clip",
    "syncsep_sim.selection": "syncsep_sim.source.clip",
    "syncsep_sim.standards": "syncsep_sim.formats",
}
