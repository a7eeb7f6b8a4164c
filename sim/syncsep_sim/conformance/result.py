"""What a check found, as an object, as JSON and as JUnit XML."""

import json
from dataclasses import asdict, dataclass
from xml.etree import ElementTree

from syncsep.host.units import si

from .item import Item, Verdict


@dataclass(frozen=True, kw_only=True)
class Conformance:
    """The `items` that were judged against `format`, which is "" if there is no video to name.

    `nearest` if the format was chosen, not asked for. `signals` has the name of each pin that was
    read, by its job. With `strict`, a caution does not pass. The items that are `allowed` are
    shown, but do not count. `modeline` is the raster that was measured, if the capture shows it.
    """

    format: str
    nearest: bool
    signals: dict[str, str]
    items: tuple[Item, ...]
    strict: bool
    read_as: str
    capture: str = ""
    allowed: tuple[str, ...] = ()
    modeline: str | None = None

    def __getitem__(self, name: str) -> Item:
        """An item, by its name in any letter case."""
        for item in self.items:
            if item.name.casefold() == name.casefold():
                return item
        raise KeyError(f"no item {name!r}; there are {', '.join(i.name for i in self.items)}")

    def __bool__(self) -> bool:
        """So that ``assert check(...)`` cannot pass on video that fails."""
        return self.passed

    def __str__(self) -> str:
        """Each caution and failure, and then the `summary`."""
        findings = (each for each in self.items if each.is_finding)
        return "\n".join([*(f"{self._counts_as(f)}: {advice(f)}" for f in findings), self.summary])

    def _counts_as(self, item: Item) -> str:
        return "allowed" if item.is_finding and item.name in self.allowed else item.verdict

    @property
    def failures(self) -> tuple[Item, ...]:
        failing = ("fail", "caution") if self.strict else ("fail",)
        return tuple(each for each in self.items if self._counts_as(each) in failing)

    @property
    def passed(self) -> bool:
        return not self.failures

    @property
    def verdict(self) -> Verdict:
        if self.failures:
            return "fail"
        verdicts = set(map(self._counts_as, self.items))
        if "caution" in verdicts:
            return "caution"
        return "ok" if "ok" in verdicts else "not measured"

    @property
    def summary(self) -> str:
        """One line, such as ``fail: 640x480@60; 9 ok, 1 fail``."""
        verdicts = list(map(self._counts_as, self.items))
        kinds = ("ok", "allowed", "caution", "fail", "not measured")
        counts = ", ".join(f"{verdicts.count(kind)} {kind}" for kind in kinds if kind in verdicts)
        how = " (the nearest format; give --expect to be sure)" * self.nearest
        format = self.format + how if self.format else "no video"
        return f"{self.verdict}: {format}; {counts}"

    def assert_passed(self) -> None:
        """Raises `AssertionError` with what to change, even under ``python -O``."""
        __tracebackhide__ = True  # pytest then shows the caller's line
        if self.failures:
            raise AssertionError("\n".join([self.summary, *map(advice, self.failures)]))

    def to_json(self) -> str:
        facts = {"verdict": self.verdict, "passed": self.passed, **asdict(self)}
        return json.dumps(facts, indent=2)

    def to_junit(self, label: str = "") -> str:
        """A test case for each item. One that was not measured is skipped.

        Some tools keep only one case of a class and a name, so the class has the capture's name,
        the format and any `label`.
        """
        group = _printable(".".join(filter(None, ["syncsep", self.capture, self.format, label])))
        skipped = sum(each.verdict == "not measured" for each in self.items)
        counts = {"tests": len(self.items), "failures": len(self.failures), "errors": 0}
        totals = {name: str(count) for name, count in counts.items()}
        root = ElementTree.Element("testsuites", totals)
        name = _printable(f"syncsep check {self.format}".strip())
        suite = ElementTree.SubElement(root, "testsuite", totals, name=name, skipped=str(skipped))
        properties = ElementTree.SubElement(suite, "properties")
        for job, signal in self.signals.items():
            ElementTree.SubElement(properties, "property", name=job, value=_printable(signal))
        for item in self.items:
            case = ElementTree.SubElement(suite, "testcase", name=item.name, classname=group)
            message = _printable(advice(item))
            if item in self.failures:
                failure = ElementTree.SubElement(
                    case, "failure", type=item.verdict, message=message
                )
                failure.text = message
            elif item.verdict == "not measured":
                ElementTree.SubElement(case, "skipped").text = message
            facts = f"{self._counts_as(item)}: {item.measured or '-'}; limits: {item.limits or '-'}"
            ElementTree.SubElement(case, "system-out").text = _printable(
                f"{facts}. {message}"
            ).strip()
        ElementTree.indent(root)
        return f'<?xml version="1.0" encoding="utf-8"?>\n{ElementTree.tostring(root, "unicode")}\n'


def advice(item: Item) -> str:
    """Its message, with the time of the first fault."""
    return item.message + (f"; first at {si(item.time_s, 's', 8)}" * (item.time_s is not None))


def _printable(text: str) -> str:
    """XML cannot hold control characters, even escaped."""
    return "".join(each if each.isprintable() else "?" for each in text)
