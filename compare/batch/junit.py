"""A result as JUnit XML, which CI servers show: a suite for each case, a test for each probe, field and baseline."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from compare.output import expected
from compare.output.files import printable, write_bytes

Result = Mapping[str, Any]
Test = tuple[str, str | None, str]
"""A name; the element that says how it did not pass, if so; and the message."""

_ELEMENTS = {"agree": None, "disagree": "failure", "inconclusive": "error", None: "skipped"}
_COUNTS = {"failures": "failure", "errors": "error", "skipped": "skipped"}


def write_junit(path: Path, result: Result, *, require_expected: bool) -> None:
    """A disagreement is a failure, and so is a missed outside value that is required; one that is not is skipped.

    What is inconclusive, or has no result, is an error.
    """
    missed = "failure" if require_expected else "skipped"
    suites = [
        (e["name"], list(_tests(e, missed)), sum(s["seconds"] for s in e["solvers"].values())) for e in result["cases"]
    ]
    suites += [(failure["name"], [("case", "error", failure["message"])], 0.0) for failure in result["failures"]]
    if baseline := result.get("baseline"):
        held = [(name, "failure" if faults else None, "\n".join(faults)) for name, faults in baseline["cases"].items()]
        suites.append(("baseline", held, 0.0))
    root = ElementTree.Element("testsuites", _counted([t for _, tests, _ in suites for t in tests]), name="ritzfem")
    for title, tests, seconds in suites:
        suite = ElementTree.SubElement(root, "testsuite", _counted(tests), name=title, time=f"{seconds:.3f}")
        for name, element, message in tests:
            test = ElementTree.SubElement(suite, "testcase", classname=title, name=printable(name))
            if element:
                text = printable(message)
                ElementTree.SubElement(test, element, message=text.partition("\n")[0]).text = text
    ElementTree.indent(root)
    write_bytes(path, ElementTree.tostring(root, encoding="utf-8", xml_declaration=True) + b"\n")


def _counted(tests: list[Test]) -> dict[str, str]:
    elements = [element for _, element, _ in tests]
    return {"tests": str(len(tests))} | {key: str(elements.count(element)) for key, element in _COUNTS.items()}


def _tests(entry: Result, missed: str) -> Iterator[Test]:
    misses = expected.misses(entry)
    for name, probe in entry["probes"].items():
        sides = [f"{side} {probe[side]['value']}" for side in ("semi_analytic", "fem", "outside") if side in probe]
        yield name, _ELEMENTS[probe["verdict"]], _message(probe, probe, sides)
        if "expected" in probe:
            yield f"{name} expected", missed if name in misses else None, misses.get(name, "")
    for name, field in entry["fields"].items():
        yield f"{name} field", _ELEMENTS[field["verdict"]], _message(field, field["maximum"], [])
    for name, coverage in entry.get("coverage", {}).items():
        if coverage["lacking"]:
            yield f"{name} coverage", "error", f"inconclusive: {coverage['lacking']}"
    for side, solver in entry["solvers"].items():
        if (balance := solver["balance"]) and not max(balance["force"], balance["moment"]) <= entry["tolerance"]:
            yield f"{side} balance", "error", "inconclusive: the reactions do not balance the loads"
    if entry["verdict"] == "inconclusive" and not any(p["verdict"] for p in entry["probes"].values()):
        yield "case", "error", "inconclusive: no probe has a value on both sides"


def _message(item: Result, sizes: Result, sides: list[str]) -> str:
    amounts = [f"{key} {sizes[key]:.3g}" for key in ("discrepancy", "allowance") if sizes[key] is not None]
    return f"{item['verdict'] or 'skipped'}: " + "; ".join(filter(None, [", ".join(sides + amounts), item["note"]]))
